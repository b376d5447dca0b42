/** When a pull request's code may run, and what an agent that runs it is shown. */

import { Skip } from "../stops.ts";
import { type Diff, readDiff } from "../git/read_diff.ts";
import { isAfter, type Pull } from "../github/model.ts";
import { message } from "../wording.ts";
import type { Request } from "../engine/request.ts";
import type { Checkout, Context } from "../engine/workflow.ts";

/**
 * A fork's code runs only in a job without the token, and only as the maintainer saw it. A commit's date is whatever its
 * author says, so GitHub's own record of the last push decides.
 */
export async function checkOutToRun(
  context: Context,
  pull: Pull,
  { at, cause }: Request,
): Promise<{ checkout: Checkout; diff: Diff }> {
  if (pull.forkDeleted) throw new Skip(message("skipped.fork_deleted"), "asked");
  if (pull.fork && !context.inThreeJobs) throw new Skip(message("skipped.fork_needs_three_jobs"), "asked");
  const askedAt = at ??
    (pull.fork && cause === "manual" ? await context.github.runStartedAt(context.runId) : undefined);
  const pushed = new Skip(message("skipped.fork_pushed"), "asked");
  if (pull.fork && (!pull.pushedAt || !askedAt || isAfter(pull.pushedAt, askedAt))) throw pushed;

  const git = await context.git();
  const { head, base, target } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
  if (pull.fork && head !== pull.head) throw pushed;
  return {
    checkout: { commit: head, ref: `refs/pull/${pull.number}/head`, untrusted: true, base: target },
    diff: await readDiff(git.store, base, head),
  };
}
