/** Fetching from and pushing to the checkout's origin. */

import { Failure } from "../stops.ts";
import { code, codeList } from "../markdown/parts.ts";
import { detail, message } from "../wording.ts";
import { GitError, tokenSettings } from "./git.ts";
import type { Store } from "./store.ts";

export interface Remote {
  readonly url: string | undefined;
  readonly token: string;
  /** How long the origin may stay silent. */
  readonly timeoutMs: number;
  /** This job's token is the one that will push. */
  readonly pushes?: boolean;
}

/** The branch that some work is to be merged into. */
export interface Base {
  readonly branch: string;
  readonly commit: string;
  /** Where the work left it. */
  readonly mergeBase: string;
}

export interface NewCommit {
  readonly parents: readonly string[];
  readonly tree: string;
  /** Ends in its trailers, or else in a blank line. */
  readonly message: string;
  /** The key of the request that it answers. */
  readonly request?: string;
  readonly author: { readonly name: string; readonly email: string };
  /** Fixed for a request, so that publishing the same patch again makes the same commit. */
  readonly date: string;
  /** The branch onto whose tip the commit may be moved, should GitHub refuse it for its older workflow files. */
  readonly base?: string;
}

/** A commit names the request that it answers, so that a later run can tell how far an interrupted one got. */
const REQUEST_TRAILER = "Ozma-Request: ";

/** The last is git's own way to say "all of it". */
const DEPTHS = [50, 1000, 2147483647];
const MISSING = /couldn't find remote ref|not our ref|unadvertised object/i;
const REJECTED = /\[(remote )?rejected\]|error: 403|denied/i;
const MAY_NOT_PUSH = /Permission to \S+ denied|Write access to repository not granted|repository was archived/i;
const WORKFLOW_REFUSAL = /refusing to allow .* workflow/i;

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
    if (!/^[0-9a-f]{40}$/.test(commit)) return false;
    for (const source of [ref, commit]) {
      if (await this.store.has(commit)) return true;
      await this.#fetch([source], DEPTHS[0]);
    }
    return await this.store.has(commit);
  }

  /** Fetches a pull request by number, since its branch may exist only in a fork, back to where it left its base. */
  async pullRequest(
    number: number,
    baseBranch: string,
    pinned: string,
  ): Promise<{ head: string; base: string; target: Base }> {
    for (const depth of DEPTHS) {
      const tips = await this.#fetch([`refs/pull/${number}/head`, `refs/heads/${baseBranch}`], depth);
      if (!tips) break;
      const head = tips[0] === pinned || await this.obtain(pinned, pinned) ? pinned : tips[0];
      const base = await this.store.ask(["merge-base", head, tips[1]]);
      if (base) return { head, base, target: { branch: baseBranch, commit: tips[1], mergeBase: base } };
    }
    throw new GitError(`Pull request #${number} could not be fetched, or shares no history with ${baseBranch}.`);
  }

  /** Fetches a branch and its base back to where they parted. `undefined` if they share no history. */
  async baseOf(head: string, ref: string, branch: string): Promise<Base | undefined> {
    for (const depth of DEPTHS) {
      const [commit] = await this.#fetch([`refs/heads/${branch}`, ref], depth) ?? [];
      if (!commit) return undefined;
      const mergeBase = await this.store.ask(["merge-base", head, commit]);
      if (mergeBase) return { branch, commit, mergeBase };
    }
    return undefined;
  }

  /** Throws if a push to the branch is sure to be refused. Nothing is written, and no answer is no objection. */
  async requirePushable(branch: string, exists: boolean): Promise<void> {
    const ref = `refs/heads/${branch}`;
    if (this.remote.pushes) {
      await this.#transfer("push", ["--dry-run", "--no-verify"], [`${this.store.head}:${ref}`]).catch((error) => {
        if (!(error instanceof GitError) || !MAY_NOT_PUSH.test(error.report)) return;
        throw new Failure(message("errors.cannot_push", { detail_markdown: detail(error.report) }));
      });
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
  async isMadeFor(commit: string, key: string): Promise<boolean> {
    return (await this.store.text(["cat-file", "commit", commit])).split("\n").includes(REQUEST_TRAILER + key);
  }

  #commit({ parents, tree, message: text, request, author, date }: NewCommit): Promise<string> {
    const env = Object.fromEntries(["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, author.name],
      [`GIT_${role}_EMAIL`, author.email],
      [`GIT_${role}_DATE`, date],
    ]));
    return this.store.text(["commit-tree", ...parents.flatMap((parent) => ["-p", parent]), tree], {
      input: request ? `${text}${REQUEST_TRAILER}${request}\n` : text,
      env,
    });
  }

  /** The same change on the base's present tip, which earlier work is merged with. `undefined` if they conflict. */
  async #ontoBase(wanted: NewCommit): Promise<NewCommit | undefined> {
    const [start, ...others] = wanted.parents;
    const base = wanted.base ? await this.baseOf(start, start, wanted.base) : undefined;
    if (!base || base.commit === base.mergeBase) return undefined;
    const change = await this.#commit({ ...wanted, parents: [start] });
    const tree = await this.store.ask(["merge-tree", "--write-tree", change, base.commit]);
    if (!tree) return undefined;
    const parents = base.mergeBase === start ? [base.commit, ...others] : [change, base.commit];
    const text = parents[0] === change ? `Merge ${base.branch}\n\n` : wanted.message;
    return { ...wanted, base: undefined, tree, parents, message: text };
  }

  /** The push may have been stored all the same, or an earlier attempt's may have been moved or built on since. */
  async #hasArrived(branch: string, commit: string, { request, date, parents, base }: NewCommit): Promise<boolean> {
    const tip = await this.tip(branch).catch(() => undefined);
    if (!tip) return false;
    if (await this.store.isAncestor(commit, tip)) return true;
    if (!base || !request || parents.includes(tip) || !await this.isMadeFor(tip, request)) return false;
    const [time, firstParent] = (await this.store.text(["log", "-1", "--format=%at %P", tip])).split(" ");
    return firstParent !== parents[0] && Number(time) === Math.floor(Date.parse(date) / 1000);
  }

  /** Commits and pushes, fast-forward only. */
  async publish(branch: string, wanted: NewCommit): Promise<void> {
    const commit = await this.#commit(wanted);
    try {
      await this.#transfer("push", ["--no-verify"], [`${commit}:refs/heads/${branch}`]);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (await this.#hasArrived(branch, commit, wanted)) return;
      const values = { branch: code(branch), detail_markdown: detail(error.report) };
      if (!WORKFLOW_REFUSAL.test(error.report)) {
        throw new Failure(
          message(REJECTED.test(error.report) ? "errors.push_refused" : "errors.push_unconfirmed", values),
        );
      }
      const moved = await this.#ontoBase(wanted);
      if (!moved) throw new Failure(message("errors.push_outdated", values));
      await this.publish(branch, moved);
    }
  }
}
