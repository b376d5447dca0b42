/** The 👀 with which Ozma shows that it has taken something up. */

import { type Client, tolerate } from "../client.ts";
import type { Effect, Receipt } from "../effects.ts";

type ReactEffect = Extract<Effect, { type: "react" }>;

function routeOf({ number, comment }: ReactEffect): string {
  const subject = comment ? `${comment.inline ? "pulls" : "issues"}/comments/${comment.id}` : `issues/${number}`;
  return `/repos/{owner}/{repo}/${subject}/reactions`;
}

/** `undefined` where there is nothing to react to, such as a comment that was deleted. */
export async function ensureReaction(client: Client, effect: ReactEffect): Promise<Receipt | undefined> {
  const { octokit, repo } = client;
  const post = async (): Promise<Receipt> => {
    const { data, status } = await octokit.request(`POST ${routeOf(effect)}`, { ...repo, content: "eyes" });
    client.login.saw(data.user);
    return { id: Number(data.id), since: status === 200 ? data.created_at : undefined };
  };
  if (effect.replaces) await tolerate(octokit.request(`DELETE ${routeOf(effect)}/${effect.replaces}`, repo), "gone");
  // GitHub keeps one reaction of a kind for each account, so a second request is harmless.
  const receipt = await tolerate(client.createOnce(post, () => Promise.resolve(undefined)), "gone");
  client.login.throwIfWrong();
  return receipt;
}
