/** Writing comments, in the conversation and in review threads. */

import { isBlank } from "../../markdown/parts.ts";
import type { SafeMarkdown } from "../../markdown/sanitize.ts";
import { type Client, ensure, tolerate } from "../client.ts";
import type { CommentEffect, Effect, Receipt } from "../effects.ts";
import type { Comment, RawComment } from "../model.ts";
import type { Signature } from "../signature.ts";
import { ThreadReader } from "../thread_reader.ts";

function receipt({ data }: { data: RawComment }): Receipt {
  return { id: Number(data.id), url: data.html_url ?? undefined };
}

export async function ensureComment(client: Client, effect: CommentEffect, signature: Signature): Promise<Receipt> {
  const body = signature.signed(effect.body, effect.marker);
  if (effect.id) {
    const { issues, pulls } = client.octokit;
    const change = { ...client.repo, comment_id: effect.id, body };
    const edit = async (): Promise<Receipt> =>
      receipt(await (effect.thread ? pulls.updateReviewComment(change) : issues.updateComment(change)));
    const edited = await tolerate(edit(), "gone");
    if (edited) return edited;
    // A 404 should mean that a person deleted the comment. Another is posted only if that is so.
    if (await find(client, effect, (comment) => comment.id === effect.id)) return await edit();
  }
  return await create(
    client,
    effect,
    body,
    ({ marker }) =>
      signature.matches(marker, effect.marker.type) && marker?.github_run_id === effect.marker.github_run_id,
  );
}

interface Place {
  readonly number: number;
  readonly thread?: number;
}

async function find(client: Client, place: Place, test: (comment: Comment) => boolean): Promise<Comment | undefined> {
  const reader = new ThreadReader(client, place.number);
  return (await (place.thread ? reader.inlineComments() : reader.comments())).find(test);
}

function create(
  client: Client,
  place: Place,
  body: SafeMarkdown,
  isOurs: (comment: Comment) => boolean,
): Promise<Receipt> {
  const { issues, pulls } = client.octokit;
  return client.createOnce(
    async () =>
      receipt(
        place.thread
          ? await pulls.createReplyForReviewComment({
            ...client.repo,
            pull_number: place.number,
            comment_id: place.thread,
            body,
          })
          : await issues.createComment({ ...client.repo, issue_number: place.number, body }),
      ),
    () => find(client, place, isOurs),
  );
}

export async function deleteComment(
  client: Client,
  effect: Extract<Effect, { type: "delete_comment" }>,
): Promise<Receipt> {
  const { issues, pulls } = client.octokit;
  const comment = { ...client.repo, comment_id: effect.id };
  await ensure<unknown>(
    effect.thread ? pulls.deleteReviewComment(comment) : issues.deleteComment(comment),
    async () => !await find(client, effect, ({ id }) => id === effect.id),
  );
  return {};
}

const RESOLVE = `mutation($id: ID!) { resolveReviewThread(input: { threadId: $id }) { thread { id } } }`;

export async function resolveThread(
  client: Client,
  effect: Extract<Effect, { type: "resolve_thread" }>,
  signature: Signature,
): Promise<Receipt | undefined> {
  const isOurs = (comment: Comment): boolean =>
    comment.inline?.thread === effect.thread && signature.matches(comment.marker, "reply");
  const threads = await new ThreadReader(client, effect.number).reviewThreads();
  const thread = threads.find(({ firstComment }) => firstComment === effect.thread);
  if (!thread || thread.resolved) return thread && {};
  if (!isBlank(effect.reply) && !await find(client, effect, isOurs)) {
    await create(client, effect, signature.signed(effect.reply, signature.marker("reply")), isOurs);
  }
  return await tolerate(client.graphql(RESOLVE, { id: thread.id }), "refused") ? {} : undefined;
}
