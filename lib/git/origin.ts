/** Fetching from and pushing to the checkout's origin. */

import { code, codeList } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { detail, message } from "../wording.ts";
import { GitError, tokenSettings } from "./git.ts";
import { isMadeFor } from "./history.ts";
import { sureMergeBase } from "./merge_base.ts";
import { type NewCommit, Publisher, REJECTED } from "./publisher.ts";
import type { Signer } from "./signing.ts";
import type { Base, Store } from "./store.ts";

export type { Base };

export interface Remote {
  readonly url: string | undefined;
  readonly token: string;
  /** How long the origin may stay silent. */
  readonly timeoutMs: number;
  /** This job's token is the one that will push. */
  readonly pushes?: boolean;
  /** Absent if no commit is to be signed. */
  readonly signer?: Signer;
  /** The names of the repository's rules that are sure to refuse a push to the branch. */
  readonly refusingRules?: (branch: string, exists: boolean) => Promise<readonly string[]>;
}

/** The last is git's own way to say "all of it". */
const DEPTHS = [50, 1000, 2147483647];
const COMMIT_ID = /^[0-9a-f]{40}$/;
const MISSING = /couldn't find remote ref|not our ref|unadvertised object/i;
const MAY_NOT_PUSH = /Permission to \S+ denied|Write access to repository not granted|repository was archived/i;

export class Origin {
  /** Git locks the `shallow` file, so fetches take turns. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The deepest fetch so far. A shallower one would cut off history that is needed. */
  #depth = 0;

  constructor(readonly store: Store, private readonly remote: Remote) {}

  #transfer(command: string, flags: readonly string[], refspecs: readonly string[]): Promise<string> {
    const { url, token, timeoutMs } = this.remote;
    if (!url) throw new GitError("The checkout has no remote named origin.");
    const settings = {
      ...tokenSettings(token),
      "http.lowSpeedLimit": "1",
      "http.lowSpeedTime": String(Math.ceil(timeoutMs * 2 / 1000)),
    };
    const attempt = (): Promise<string> =>
      this.store.text([command, "--quiet", ...flags, "--", url, ...refspecs], {
        settings,
        timeoutMs: Math.max(timeoutMs * 40, 60_000),
      });
    const result = this.#queue.then(attempt).catch(async (error) => {
      if (!(error instanceof GitError) || MISSING.test(error.report) || REJECTED.test(error.report)) throw error;
      await new Promise((resolve) => setTimeout(resolve, timeoutMs / 30));
      return attempt();
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Fetches refs or commit ids, and gives their commits; `undefined` if one does not exist. */
  async #fetch(sources: readonly string[], depth: number): Promise<string[] | undefined> {
    this.#depth = Math.max(this.#depth, depth);
    const names = sources.map(() => `refs/fetched/${crypto.randomUUID()}`);
    try {
      await this.#transfer(
        "fetch",
        ["--no-tags", "--no-recurse-submodules", `--depth=${this.#depth}`],
        sources.map((source, index) => `${source}:${names[index]}`),
      );
    } catch (error) {
      if (error instanceof GitError && MISSING.test(error.report)) return undefined;
      throw error;
    }
    return (await this.store.text(["rev-parse", ...names])).split("\n");
  }

  /** The branch's newest commit, or `undefined` if there is no such branch. */
  async tip(branch: string): Promise<string | undefined> {
    return (await this.#fetch([`refs/heads/${branch}`], DEPTHS[0]))?.[0];
  }

  async existingTip(branch: string): Promise<string> {
    const tip = await this.tip(branch);
    if (!tip) throw new GitError(`The origin has no branch named ${branch}.`);
    return tip;
  }

  /** Gets one commit, by way of the ref that led to it or else by its id. False if the origin no longer has it. */
  async obtain(commit: string, ref: string): Promise<boolean> {
    if (!COMMIT_ID.test(commit)) return false;
    for (const source of [ref, commit]) {
      if (await this.store.has(commit)) return true;
      await this.#fetch([source], DEPTHS[0]);
    }
    return await this.store.has(commit);
  }

  /** Fetches ever more history, until it is sure where the two commits that `pick` names have parted. */
  async #fetchToMergeBase(
    refs: readonly string[],
    pick: (tips: readonly string[]) => Promise<readonly [string, string]> | readonly [string, string],
  ): Promise<{ head: string; commit: string; mergeBase: string } | undefined> {
    for (const depth of DEPTHS) {
      const tips = await this.#fetch(refs, depth);
      if (!tips) return undefined;
      const [head, commit] = await pick(tips);
      const mergeBase = depth === DEPTHS.at(-1)
        ? await this.store.ask(["merge-base", head, commit])
        : await sureMergeBase(this.store, head, commit);
      if (mergeBase) return { head, commit, mergeBase };
    }
    return undefined;
  }

  /** The wanted commit, with its history, even if its branch was rewritten since. Failing that, the branch's tip. */
  async #pinned(wanted: string, tip: string): Promise<string> {
    if (wanted === tip || !COMMIT_ID.test(wanted)) return tip;
    const isFetched = await this.store.isAncestor(wanted, tip) || await this.#fetch([wanted], DEPTHS[0]) ||
      await this.store.has(wanted);
    return isFetched ? wanted : tip;
  }

  /** Fetches a pull request by number, since its branch may exist only in a fork, back to where it left its base. */
  async pullRequest(
    number: number,
    baseBranch: string,
    pinned: string,
  ): Promise<{ head: string; base: string; target: Base }> {
    const found = await this.#fetchToMergeBase(
      [`refs/pull/${number}/head`, `refs/heads/${baseBranch}`],
      async ([tip, base]) => [await this.#pinned(pinned, tip), base],
    );
    if (!found) {
      throw new GitError(`Pull request #${number} could not be fetched, or shares no history with ${baseBranch}.`);
    }
    const { head, commit, mergeBase } = found;
    return { head, base: mergeBase, target: { branch: baseBranch, commit, mergeBase } };
  }

  /**
   * Fetches a branch and its base back to where they parted. `undefined` if they share no history.
   * @param pinned a commit of the base, to be taken in place of its tip
   */
  async baseOf(head: string, ref: string, branch: string, pinned?: string): Promise<Base | undefined> {
    const found = await this.#fetchToMergeBase(
      [`refs/heads/${branch}`, ref],
      async ([tip]) => [head, await this.#pinned(pinned ?? tip, tip)],
    );
    return found && { branch, commit: found.commit, mergeBase: found.mergeBase };
  }

  /** Throws if this job's token is the one that will push, and may not. */
  async requireWriteAccess(ref: string): Promise<void> {
    if (!this.remote.pushes) return;
    await this.#transfer("push", ["--dry-run", "--no-verify"], [`${this.store.head}:${ref}`]).catch((error) => {
      if (!(error instanceof GitError) || !MAY_NOT_PUSH.test(error.report)) return;
      throw new Failure(message("errors.cannot_push", { detail_markdown: detail(error.report) }));
    });
  }

  /** The names of the refs in a folder, such as `refs/ozma/digest/`. */
  async refsIn(folder: string): Promise<string[]> {
    const listing = await this.#transfer("ls-remote", [], [`${folder}*`]);
    return listing.split("\n").flatMap((line) => line.split(`\t${folder}`)[1] ?? []);
  }

  /** Makes this the folder's only ref. Its name is the record: it points to a commit that holds nothing. */
  async recordIn(folder: string, name: string): Promise<void> {
    const earlier = await this.refsIn(folder);
    if (earlier.includes(name)) return;
    const tree = await this.store.text(["mktree"], { input: "" });
    const commit = await this.store.text(["commit-tree", "-m", name, tree], {
      settings: { "user.name": "Ozma", "user.email": "ozma@invalid" },
    });
    const removals = earlier.map((old) => `:${folder}${old}`);
    await this.#transfer("push", ["--no-verify"], [`${commit}:${folder}${name}`, ...removals]);
  }

  /** Throws if a push to the branch is sure to be refused. Nothing is written, and no answer is no objection. */
  async requirePushable(branch: string, exists: boolean): Promise<void> {
    await this.requireWriteAccess(`refs/heads/${branch}`);
    const rules = await this.remote.refusingRules?.(branch, exists) ?? [];
    if (rules.length) {
      throw new Failure(message("errors.branch_rules", { branch: code(branch), items: codeList(rules) }));
    }
    if (exists) return;
    const listing = await this.#transfer("ls-remote", ["--heads"], []).catch(() => "");
    const taken = listing.split("\n").map((line) => line.split("\trefs/heads/")[1])
      .filter((name) => name && (branch.startsWith(`${name}/`) || name.startsWith(`${branch}/`)));
    if (taken.length) {
      throw new Failure(message("errors.branch_name_taken", { branch: code(branch), items: codeList(taken) }));
    }
  }

  /** Whether a commit that was fetched is one that Ozma made for this request. */
  isMadeFor(commit: string, key: string): Promise<boolean> {
    return isMadeFor(this.store, commit, key);
  }

  /** Commits, and moves the branch there fast-forward. */
  publish(branch: string, wanted: NewCommit): Promise<void> {
    return new Publisher(this.store, branch, {
      signer: this.remote.signer,
      tip: () => this.tip(branch),
      baseOf: (commit, base) => this.baseOf(commit, commit, base),
      push: (commit) => this.#transfer("push", ["--no-verify"], [`${commit}:refs/heads/${branch}`]),
    }).publish(wanted);
  }
}
