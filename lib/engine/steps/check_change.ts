/** Checking the agent's patch, against its checkout or against that checkout's merge with the base. */

import { GitError } from "../../git/git.ts";
import { checkMerge, mergeBaseInto } from "../../git/merge.ts";
import type { Omissions } from "../../git/omissions.ts";
import type { Origin } from "../../git/origin.ts";
import { type Change, checkPatch, type PatchRules } from "../../git/patch.ts";
import { Failure } from "../../stops.ts";
import { message } from "../../wording.ts";
import type { Checkout } from "../workflow.ts";

const lost = (commit: string): GitError =>
  new GitError(`The origin no longer has ${commit}, on which the change was made.`);

/** Throws if the files are not the ones that the agent was to build on. */
export function requireSameStart({ leftTheBranch, merge }: Omissions = {}): void {
  if (leftTheBranch) throw new Failure(message("errors.left_the_branch"));
  if (merge) throw new Failure(message(merge === "unasked" ? "errors.merge_unasked" : "errors.merge_abandoned"));
}

/** `undefined` if there is nothing to push. */
export async function checkChange(
  git: Origin,
  checkout: Checkout,
  patch: Uint8Array,
  rules: PatchRules,
): Promise<Change | undefined> {
  const { commit, ref, base, merges, leftBehind } = checkout;
  for (const needed of [checkout, ...leftBehind ? [leftBehind] : []]) {
    if (!await git.obtain(needed.commit, needed.ref)) throw lost(needed.commit);
  }
  if (!merges || !base) return await checkPatch(git.store, commit, patch, rules);

  // The merge is made again here, since nothing that comes from the agent's job is believed.
  const fetched = await git.baseOf(commit, ref, base.branch, base.commit);
  if (fetched?.commit !== base.commit) throw lost(base.commit);
  return await checkMerge(git.store, await mergeBaseInto(git.store, commit, base), patch, rules);
}
