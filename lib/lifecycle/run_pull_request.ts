/** When a pull request's code may run, and what an agent that runs it is shown. */

import { Skip } from "../stops.ts";
import { type Diff, readDiff } from "../git/read_diff.ts";
import type { Base } from "../git/store.ts";
import { tolerate } from "../github/client.ts";
import { isAfter, type Pull, sameName } from "../github/model.ts";
import { message } from "../wording.ts";
import type { Request } from "../engine/request.ts";
import type { Checkout, Context } from "../engine/workflow.ts";
import { EDITED_SINCE, titleAt } from "./as_it_stood.ts";

/** The pull request with the title and description that it had at the go-ahead, where a stranger can edit them. */
async function asSeen({ github, botLogin }: Context, pull: Pull, seen: Request["seen"], at?: string): Promise<Pull> {
  const isTrusted = async (): Promise<boolean> =>
    sameName(pull.author?.login, botLogin) || await github.isKnownMaintainer(pull.author);
  if (seen) {
    const isUnchanged = seen.title === pull.title && seen.body === pull.body;
    return isUnchanged || await isTrusted() ? pull : { ...pull, title: seen.title, body: seen.body };
  }
  if (!at || !isAfter(pull.updatedAt, at) || await isTrusted()) return pull;
  const thread = github.thread(pull.number);
  const [events, body = EDITED_SINCE] = await Promise.all([
    thread.events(),
    tolerate(thread.bodyAt(at, pull.body, "pullRequest"), "unsure", "refused", "gone"),
  ]);
  return { ...pull, title: titleAt(pull, events, at), body };
}

/**
 * A fork's code runs only in a job without the token, and only as the maintainer saw it. A commit's date is whatever its
 * author says, so GitHub's own record of the last push decides.
 */
export async function checkOutToRun(
  context: Context,
  pull: Pull,
  { at, cause, seen }: Request,
): Promise<{ checkout: Checkout & { base: Base }; diff: Diff; seen: Pull }> {
  if (pull.forkDeleted) throw new Skip(message("skipped.fork_deleted"), "asked");
  if (pull.fork && !context.inThreeJobs) throw new Skip(message("skipped.fork_needs_three_jobs"), "asked");
  const askedAt = at ??
    (pull.fork && cause === "manual" ? await context.github.runStartedAt(context.runId) : undefined);
  const pushed = new Skip(message("skipped.fork_pushed"), "asked");
  const wasPushedBefore = pull.pushedAt && askedAt && !isAfter(pull.pushedAt, askedAt);
  if (pull.fork && !wasPushedBefore) throw pushed;

  const git = await context.git();
  const { head, base, target } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
  if (pull.fork && head !== pull.head) throw pushed;
  return {
    checkout: { commit: head, ref: `refs/pull/${pull.number}/head`, untrusted: true, base: target },
    diff: await readDiff(git.store, base, head),
    seen: await asSeen(context, pull, seen, askedAt),
  };
}
