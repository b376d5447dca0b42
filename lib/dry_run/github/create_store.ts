/** Sets up the fixture GitHub: one repository, with a real git origin. Dry runs and the end-to-end tests run on it. */

import type { Role } from "./model/state.ts";
import { Store, timestamp } from "./model/store.ts";
import { createLabel, type NewLabel } from "./model/threads.ts";
import type { Files } from "./origin/fast_import.ts";
import type { Origin } from "./origin/origin.ts";

export interface FixtureOptions {
  /** `owner/name`. */
  readonly repository: string;
  readonly defaultBranch?: string;
  /** The first commit of the default branch. */
  readonly files?: Files;
  /** Anyone else who acts is an outsider. */
  readonly people?: Readonly<Record<string, Role>>;
  readonly teams?: readonly string[];
  readonly labels?: readonly NewLabel[];
}

export async function createStore(options: FixtureOptions, origin: Origin, urls: Store["urls"]): Promise<Store> {
  const { files = {}, people = {}, teams = [], labels = [] } = options;
  const { defaultBranch } = origin;
  const [owner, name] = options.repository.split("/");
  const pushedAt = timestamp("2020-01-01");
  const state = {
    owner,
    name,
    defaultBranch,
    botLogin: "github-actions[bot]",
    pushedAt,
    people: { ...people },
    teams: [...teams],
    labels: [],
    threads: [],
    checks: [],
    rules: [],
  };
  const store = new Store(state, origin, urls);
  for (const label of labels) createLabel(store, label);
  const firstCommit = { parents: [], author: owner, at: pushedAt, message: "Initial commit", files };
  origin.setBranch(defaultBranch, await origin.commit(firstCommit));
  return store;
}
