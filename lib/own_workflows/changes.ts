/** Dividing the agent's change between the pull request's branch and the workflow's own pull request. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import type { Context, Result } from "../engine/workflow.ts";
import { GitError } from "../git/git.ts";
import { keepPaths, moveChange, type Part, patchBetween } from "../git/keep_paths.ts";
import type { Facts } from "./gather.ts";
import { pathMatcher } from "./path_matcher.ts";

type Change = NonNullable<Result<unknown>["change"]>;

/** Each one's patch holds its own paths alone. */
export interface Changes {
  readonly push?: Change;
  /** Made on the destination's commit. */
  readonly proposal?: Change;
  /** The proposal's paths, if it cannot be made there. */
  readonly conflicting?: readonly string[];
}

/** A path that both lists name is pushed. */
export async function divide(context: Context, own: OwnWorkflow, facts: Facts, change?: Change): Promise<Changes> {
  const { checkout, destination } = facts;
  if (!change?.paths.length || !checkout) return {};
  const git = await context.git();
  const partOf = async (parent: string, { tree, paths }: Part): Promise<Change | undefined> =>
    paths.length ? { ...change, tree, paths, patch: await patchBetween(git.store, parent, tree) } : undefined;
  if (own.subject !== "pull_request") return { proposal: await partOf(checkout.commit, change) };

  const isPushed = pathMatcher(own.writes.push);
  const pushed = await keepPaths(git.store, checkout.commit, change.tree, isPushed);
  const push = await partOf(checkout.commit, pushed);
  if (!pushed.dropped.length || !destination) return { push };

  // The agent worked on the pull request's head, whose commits must stay out of the workflow's own pull request.
  const { commit, ref, leftBehind } = destination.checkout;
  for (const needed of [{ commit, ref }, ...leftBehind ? [leftBehind] : []]) {
    if (!await git.obtain(needed.commit, needed.ref)) throw new GitError(`The origin no longer has ${needed.commit}.`);
  }
  const rest = await keepPaths(git.store, checkout.commit, change.tree, (path) => !isPushed(path));
  const moved = await moveChange(git.store, checkout.commit, rest.tree, commit);
  if (!moved) return { push, conflicting: rest.paths };
  return { push, proposal: await partOf(commit, moved) };
}
