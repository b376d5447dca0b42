/** Making a commit and getting it onto a branch: by a push, or through GitHub where it has to be signed. */

import { code } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { detail, message } from "../wording.ts";
import { GitError } from "./git.ts";
import { isMadeFor, REQUEST_TRAILER } from "./history.ts";
import { recreate, type Setback, type Signer } from "./signing.ts";
import type { Base, Store } from "./store.ts";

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
  /** The branch that it is to be merged into, whose rules may demand a signature. */
  readonly base?: string;
  /** It is not to be moved onto the base's tip, even if GitHub refuses it for its older workflow files. */
  readonly staysInPlace?: boolean;
}

/** The origin, as far as one branch goes. */
export interface RemoteBranch {
  readonly signer?: Signer;
  tip(): Promise<string | undefined>;
  baseOf(commit: string, base: string): Promise<Base | undefined>;
  push(commit: string): Promise<unknown>;
}

export const REJECTED = /\[(remote )?rejected\]|error: 403|denied/i;
const WORKFLOW_REFUSAL = /refusing to allow .* workflow/i;
const SIGNATURE_REFUSAL = /verified signature|must be signed|signed commits/i;

export class Publisher {
  /** The commits that were made here. */
  readonly #unsent = new Set<string>();

  constructor(private readonly store: Store, private readonly branch: string, private readonly remote: RemoteBranch) {}

  async publish(wanted: NewCommit): Promise<void> {
    const commit = await this.#commit(wanted);
    const setback = await this.#send(commit, wanted);
    if (!setback || await this.#hasArrived(commit, wanted)) return;
    const values = { branch: code(this.branch), detail_markdown: detail(setback.report) };
    if (!WORKFLOW_REFUSAL.test(setback.report)) {
      throw new Failure(message(setback.isRefusal ? "errors.push_refused" : "errors.push_unconfirmed", values));
    }
    const moved = await this.#ontoBase(wanted);
    if (!moved) throw new Failure(message("errors.push_outdated", values));
    await this.publish(moved);
  }

  async #commit({ parents, tree, message: text, request, author, date }: NewCommit): Promise<string> {
    const env = Object.fromEntries(["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, author.name],
      [`GIT_${role}_EMAIL`, author.email],
      [`GIT_${role}_DATE`, date],
    ]));
    const commit = await this.store.text(["commit-tree", ...parents.flatMap((parent) => ["-p", parent]), tree], {
      input: request ? `${text}${REQUEST_TRAILER}${request}\n` : text,
      env,
    });
    this.#unsent.add(commit);
    return commit;
  }

  async #send(commit: string, { base }: NewCommit): Promise<Setback | undefined> {
    const { signer } = this.remote;
    if (await signer?.isNeeded(base ? [this.branch, base] : [this.branch])) return this.#sign(signer!, commit);
    try {
      await this.remote.push(commit);
      return undefined;
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      // Classic branch protection shows itself only by refusing.
      if (signer && SIGNATURE_REFUSAL.test(error.report)) return this.#sign(signer, commit);
      return { report: error.report, isRefusal: REJECTED.test(error.report) };
    }
  }

  async #sign(signer: Signer, commit: string): Promise<Setback | undefined> {
    const signed = await recreate(this.store, signer, commit, this.#unsent);
    return signer.moveBranch(this.branch, signed, await this.remote.tip() !== undefined);
  }

  /** The same change on the base's present tip, which earlier work is merged with. `undefined` if they conflict. */
  async #ontoBase(wanted: NewCommit): Promise<NewCommit | undefined> {
    const [start, ...others] = wanted.parents;
    const base = wanted.base && !wanted.staysInPlace ? await this.remote.baseOf(start, wanted.base) : undefined;
    if (!base || base.commit === base.mergeBase) return undefined;
    const change = await this.#commit({ ...wanted, parents: [start] });
    const tree = await this.store.ask(["merge-tree", "--write-tree", change, base.commit]);
    if (!tree) return undefined;
    const parents = base.mergeBase === start ? [base.commit, ...others] : [change, base.commit];
    const text = parents[0] === change ? `Merge ${base.branch}\n\n` : wanted.message;
    return { ...wanted, staysInPlace: true, tree, parents, message: text };
  }

  /**
   * It may have been stored all the same. Or an earlier attempt got there, whose commit has another id if it was signed
   * or moved onto the base, and may have been built on since.
   */
  async #hasArrived(commit: string, { request, parents, tree, staysInPlace }: NewCommit): Promise<boolean> {
    const tip = await this.remote.tip().catch(() => undefined);
    if (!tip) return false;
    if (await this.store.isAncestor(commit, tip)) return true;
    if (!request) return false;
    const search = ["--fixed-strings", `--grep=${REQUEST_TRAILER}${request}`];
    const since = await this.store.text(["log", "--format=%H %T %P", ...search, tip, "--not", ...parents]);
    for (const line of since.split("\n").filter(Boolean)) {
      const [earlier, itsTree, itsParent] = line.split(" ");
      const wasMoved = !staysInPlace && itsParent !== parents[0];
      if ((itsTree === tree || wasMoved) && await isMadeFor(this.store, earlier, request)) return true;
    }
    return false;
  }
}
