/** The 👀 with which Ozma shows that it has taken something up. */

import { type Client, tolerate } from "../client.ts";
import type { Effect, Receipt } from "../effects.ts";

type ReactEffect = Extract<Effect, { type: "react" }>;

/** Longer than all the attempts at one request take. */
const ATTEMPTS_SPAN_MS = 60_000;

function routeOf({ number, comment }: ReactEffect): string {
  const subject = comment ? `${comment.inline ? "pulls" : "issues"}/comments/${comment.id}` : `issues/${number}`;
  return `/repos/{owner}/{repo}/${subject}/reactions`;
}

/** `undefined` where there is nothing to react to, such as a comment that was deleted. */
export async function ensureReaction(client: Client, effect: ReactEffect): Promise<Receipt | undefined> {
  const { octokit, repo } = client;
  let attempts = 0;
  const post = async (): Promise<Receipt> => {
    attempts++;
    const { data, status } = await octokit.request(`POST ${routeOf(effect)}`, { ...repo, content: "eyes" });
    client.login.saw(data.user);
    const isFromEarlierAttempt = attempts > 1 && Date.now() - Date.parse(data.created_at) < ATTEMPTS_SPAN_MS;
    return { id: Number(data.id), since: status === 200 && !isFromEarlierAttempt ? data.created_at : undefined };
  };
  if (effect.replaces) await tolerate(octokit.request(`DELETE ${routeOf(effect)}/${effect.replaces}`, repo), "gone");
  // GitHub keeps one reaction of a kind for each account, so a second request is harmless.
  const receipt = await tolerate(client.createOnce(post, () => Promise.resolve(undefined)), "gone");
  client.login.throwIfWrong();
  return receipt;
}
