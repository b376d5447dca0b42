/** Sets up the fixture GitHub: one repository, with a real git origin. Dry runs and the end-to-end tests run on it. */

import type { Role, State } from "./model/state.ts";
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

export function emptyState(repository: string, defaultBranch: string): State {
  const [owner, name] = repository.split("/");
  return {
    owner,
    name,
    defaultBranch,
    botLogin: "github-actions[bot]",
    pushedAt: timestamp("2020-01-01"),
    people: {},
    teams: [],
    labels: [],
    threads: [],
    checks: [],
    rules: [],
  };
}

export async function createStore(options: FixtureOptions, origin: Origin, urls: Store["urls"]): Promise<Store> {
  const { files = {}, people = {}, teams = [], labels = [] } = options;
  const { defaultBranch } = origin;
  const state = { ...emptyState(options.repository, defaultBranch), people: { ...people }, teams: [...teams] };
  const store = new Store(state, origin, urls);
  for (const label of labels) createLabel(store, label);
  const firstCommit = { parents: [], author: state.owner, at: state.pushedAt, message: "Initial commit", files };
  origin.setBranch(defaultBranch, await origin.commit(firstCommit));
  return store;
}
