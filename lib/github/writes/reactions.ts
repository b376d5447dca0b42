/** The 👀 with which Ozma shows that it has taken something up. */

import { type Client, tolerate } from "../client.ts";
import type { Effect, Receipt } from "../effects.ts";

/** `undefined` where there is nothing to react to, such as a comment that was deleted. */
export async function ensureReaction(
  client: Client,
  { number, comment }: Extract<Effect, { type: "react" }>,
): Promise<Receipt | undefined> {
  const { reactions } = client.octokit;
  const eyes = { ...client.repo, content: "eyes" } as const;
  const add = async (): Promise<Receipt> => {
    const onComment = comment?.inline ? reactions.createForPullRequestReviewComment : reactions.createForIssueComment;
    const { data, status } = comment
      ? await onComment({ ...eyes, comment_id: comment.id })
      : await reactions.createForIssue({ ...eyes, issue_number: number });
    client.login.saw(data.user);
    return { since: status === 200 ? data.created_at : undefined };
  };
  // GitHub keeps one reaction of a kind for each account, so a second request is harmless.
  const receipt = await tolerate(client.createOnce(add, () => Promise.resolve(undefined)), "gone");
  client.login.throwIfWrong();
  return receipt;
}
