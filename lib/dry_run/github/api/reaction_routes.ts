/** Reactions, whose routes are alike for issues, comments and inline comments. */

import { addReaction, checkContent } from "../model/reactions.ts";
import { notFound, Refusal } from "../model/refusal.ts";
import type { Reactable, Thread } from "../model/state.ts";
import { sameName } from "../model/store.ts";
import { reaction } from "../shapes/issues.ts";
import { commentOf } from "./comment_routes.ts";
import { inlineCommentOf } from "./review_routes.ts";
import { asBot, type Call, paged, REPO, type Routes, threadOf } from "./route.ts";

/** Without a comment, the reactions are the thread's own. */
type Finder = (call: Call) => { thread: Thread; comment?: Reactable };

function routesUnder(path: string, find: Finder): Routes {
  const subjectOf = (call: Call): Reactable => find(call).comment ?? find(call).thread;
  return {
    [`GET ${path}/reactions`]: (call) => {
      const subject = subjectOf(call);
      const { content } = call.query;
      if (content !== undefined) checkContent(content);
      const wanted = subject.reactions.filter((one) => !content || one.content === content);
      return paged(call, wanted, (one) => reaction(call.store, one));
    },

    [`POST ${path}/reactions`]: (call) => {
      const subject = subjectOf(call);
      if (find(call).thread.locked) throw new Refusal(403, "Unable to create reaction because issue is locked.");
      const countBefore = subject.reactions.length;
      const added = addReaction(call.store, subject, asBot(call), (call.body as { content?: string }).content);
      return { status: subject.reactions.length > countBefore ? 201 : 200, body: reaction(call.store, added) };
    },

    [`DELETE ${path}/reactions/{reaction_id}`]: (call) => {
      const subject = subjectOf(call);
      const found = subject.reactions.find(({ id }) => id === Number(call.params.reaction_id)) ?? notFound();
      const isOwn = sameName(found.author, call.store.state.botLogin);
      if (!isOwn) throw new Refusal(403, "Resource not accessible by integration");
      subject.reactions = subject.reactions.filter((other) => other !== found);
      return { status: 204 };
    },
  };
}

export const reactionRoutes: Routes = {
  ...routesUnder(`${REPO}/issues/{issue_number}`, (call) => ({ thread: threadOf(call) })),
  ...routesUnder(`${REPO}/issues/comments/{comment_id}`, commentOf),
  ...routesUnder(`${REPO}/pulls/comments/{comment_id}`, inlineCommentOf),
};
