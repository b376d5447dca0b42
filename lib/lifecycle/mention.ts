/** Finding the comment that says what is wanted, for workflows that cannot run without one. */

import { isByPerson, requestOf } from "../engine/activity.ts";
import type { Request } from "../engine/request.ts";
import type { Context } from "../engine/workflow.ts";
import { mentions } from "../markdown/commands.ts";
import { Skip } from "../stops.ts";
import { message } from "../wording.ts";

export type Mentioned = Request & Required<Pick<Request, "comment">>;

const MAX_LOOKUPS = 10;

/** A manual run names only a thread, so it takes up the latest mention by a maintainer. */
export async function withMention({ github, config }: Context, request: Request): Promise<Mentioned> {
  if (request.comment) return { ...request, comment: request.comment };
  const { handle } = config.agent;
  const candidates = (await github.thread(request.number).comments()).filter((comment) =>
    isByPerson(comment) && mentions(comment.body, handle)
  );
  for (const comment of candidates.toReversed().slice(0, MAX_LOOKUPS)) {
    if (!await github.isKnownMaintainer(comment.author)) continue;
    return { ...request, ...requestOf(comment, "conversation"), comment: { ...comment, kind: "conversation" } };
  }
  throw new Skip(message("skipped.needs_request", { handle, issue_number: request.number }), "never");
}
