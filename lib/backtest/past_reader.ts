/** Reads for one replay after another. What is costly to work out is carried over, and holds nothing from a later time. */

import type { Thread } from "../dry_run/github/model/state.ts";
import type { Client } from "../github/client.ts";
import type { Issue } from "../github/model.ts";
import type { Listing } from "../github/paging.ts";
import { Reader } from "../github/reader.ts";
import type { PastGitHub } from "./past_github.ts";

/** Training takes most of a triage's time, so the labeler learns again only once the history has grown by this much. */
const GROWTH_TO_RETRAIN = 1.1;

/** Today's code holds the fixes, so it would flatter the likely files. */
const NO_CODE = { files: [], whole: true };

function looksOf({ title, state, labels, assignees, comments }: Thread): string {
  return JSON.stringify([title, state, labels, assignees, comments.length]);
}

export class Carryover {
  readonly values = new Map<string, unknown>([["tree files", NO_CODE]]);
  readonly #issues = new Map<number, { looks: string; issue: Issue }>();
  #sizeWhenTrained = 0;

  constructor(private readonly github: PastGitHub) {}

  /** Call it at each new moment, oldest first, so that the labeler has never seen a later issue. */
  advance(): void {
    const size = this.github.threads.length;
    if (size < this.#sizeWhenTrained * GROWTH_TO_RETRAIN) return;
    this.values.delete("labeler");
    this.#sizeWhenTrained = size;
  }

  /** An issue that has not changed stays the same object, so that its words are not read again. */
  issues(): Issue[] {
    return this.github.threads.filter(({ pull }) => !pull).sort((a, b) => b.number - a.number).map((thread) => {
      const looks = looksOf(thread);
      const known = this.#issues.get(thread.number);
      if (known?.looks === looks) return known.issue;
      const issue = this.github.issueOf(thread);
      this.#issues.set(thread.number, { looks, issue });
      return issue;
    });
  }
}

export class PastReader extends Reader {
  constructor(client: Client, defaultBranch: string | undefined, private readonly carried: Carryover) {
    super(client, defaultBranch);
  }

  override async cached<T>(name: string, read: () => Promise<T>): Promise<T> {
    const { values } = this.carried;
    if (values.has(name)) return values.get(name) as T;
    const value = await super.cached(name, read);
    if (name === "labeler") values.set(name, value);
    return value;
  }

  override history(): Promise<Listing<Issue>> {
    return this.cached("history", () => Promise.resolve({ items: this.carried.issues(), whole: true }));
  }
}
