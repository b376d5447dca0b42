/** How a conversation goes on, for each kind of agent. */

import type { Retries } from "./retries.ts";

type Send = (prompt: string) => Promise<string>;

/** What an agent that remembers nothing must be told again, to go before the next prompt. */
export function historyOf(prompt: string, reply: string): string {
  return `${prompt}\n\n## Your earlier reply\n\n${fenced(reply)}\n\n## Follow-up\n\n`;
}

/** A conversation with an agent that remembers nothing: each message repeats the ones before it. */
export function withHistory(ask: Send): Send {
  let history = "";
  return async (prompt) => {
    const reply = await ask(history + prompt);
    history = historyOf(history + prompt, reply);
    return reply;
  };
}

/**
 * A service can report its overload in the middle of a reply that began well, where the key proxy cannot retry. The
 * agent's thread keeps the prompt and the work so far, so it is only told to go on.
 */
export function resumingAfterOverload(turn: Send, retries: Retries, signal: AbortSignal): Send {
  const goOn = "The model's service was overloaded. Go on with the task above from where you stopped.";
  return (prompt) => retries.run((tries) => turn(tries ? goOn : prompt), signal, ({ kind }) => kind === "overloaded");
}

export function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}\n${text.replace(/\n$/, "")}\n${fence}`;
}
