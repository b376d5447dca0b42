/** Writing comments, in the conversation and in review threads. */

import { isBlank } from "../../markdown/parts.ts";
import type { SafeMarkdown } from "../../markdown/sanitize.ts";
import { type Client, ensure, tolerate } from "../client.ts";
import type { CommentEffect, Effect, Receipt } from "../effects.ts";
import { formatMarker, parseMarker } from "../marker.ts";
import type { Comment, RawComment } from "../model.ts";
import type { Signature } from "../signature.ts";
import { ThreadReader } from "../thread_reader.ts";

function receipt({ data }: { data: RawComment }): Receipt {
  return { id: Number(data.id), url: data.html_url ?? undefined };
}

export async function ensureComment(client: Client, effect: CommentEffect, signature: Signature): Promise<Receipt> {
  client.login.throwIfWrong();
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
  // The comment that this one replaces may still be there.
  const isThisOne = ({ marker }: Comment): boolean =>
    marker !== undefined && formatMarker(marker) === formatMarker(parseMarker(body)!);
  return await create(client, effect, body, isThisOne);
}

interface Place {
  readonly number: number;
  readonly thread?: number;
}

async function find(client: Client, place: Place, test: (comment: Comment) => boolean): Promise<Comment | undefined> {
  const reader = new ThreadReader(client, place.number);
  return (await (place.thread ? reader.inlineComments() : reader.comments())).find(test);
}

async function create(
  client: Client,
  place: Place,
  body: SafeMarkdown,
  isOurs: (comment: Comment) => boolean,
): Promise<Receipt> {
  const { issues, pulls } = client.octokit;
  const { number, thread } = place;
  const post = async (): Promise<Receipt> => {
    const answer = thread
      ? await pulls.createReplyForReviewComment({ ...client.repo, pull_number: number, comment_id: thread, body })
      : await issues.createComment({ ...client.repo, issue_number: number, body });
    client.login.saw(answer.data.user);
    return receipt(answer);
  };
  const posted = await client.createOnce(post, () => find(client, place, isOurs));
  // No later run would know the comment for its own, and so none would ever bring it up to date.
  if (client.login.isWrong) await deleteComment(client, { type: "delete_comment", number, thread, id: posted.id! });
  client.login.throwIfWrong();
  return posted;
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
    const { id } = await create(client, effect, signature.signed(effect.reply, signature.marker("reply")), isOurs);
    // Of two runs that replied at once, the later one takes its reply down.
    const first = await tolerate(find(client, effect, isOurs), "unsure", "limited", "refused", "gone");
    if (id && first && first.id < id) await deleteComment(client, { ...effect, type: "delete_comment", id });
  }
  return await tolerate(client.graphql(RESOLVE, { id: thread.id }), "refused") ? {} : undefined;
}
