/** Reactions to an issue, a pull request or a comment. They do not count as an update of it. */

import { invalid } from "./refusal.ts";
import type { Reactable, Reaction } from "./state.ts";
import { type Act, sameName, type Store } from "./store.ts";

export const EMOJI: Readonly<Record<string, string>> = {
  "+1": "👍",
  "-1": "👎",
  laugh: "😄",
  confused: "😕",
  heart: "❤️",
  hooray: "🎉",
  rocket: "🚀",
  eyes: "👀",
};

export function checkContent(content: string | undefined): asserts content is string {
  if (!Object.hasOwn(EMOJI, content ?? "")) invalid("Reaction", "content", "invalid");
}

/** An account has at most one reaction of each kind, so reacting again gives the first one back. */
export function addReaction(store: Store, subject: Reactable, act: Act, content: string | undefined): Reaction {
  checkContent(content);
  const earlier = subject.reactions.find((other) => other.content === content && sameName(other.author, act.by));
  if (earlier) return earlier;
  const reaction = { id: store.nextId(), author: act.by, content, createdAt: act.at };
  subject.reactions.push(reaction);
  return reaction;
}
