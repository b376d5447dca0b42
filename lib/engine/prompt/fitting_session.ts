/** A session that starts over with a smaller prompt when the model refuses the first one, or reads only a part of it. */

import type { Session, Usage } from "../../agents/agent.ts";
import { PromptTooLong } from "../../agents/faults.ts";
import { shrinkPrompt, type Shrunk } from "./shrink.ts";

const MAX_REBUILDS = 4;

export interface FittingSession extends Session {
  /** The names of the passages that the model did not get whole. */
  readonly leftOut: () => readonly string[];
}

export async function openFitting(open: () => Promise<Session>, log: (text: string) => void): Promise<FittingSession> {
  let session = await open();
  let earlierUsage: Usage | undefined;
  let sent: Shrunk | undefined;

  async function sendFirst(prompt: string): Promise<string> {
    sent = { text: prompt, leftOut: [] };
    for (let rebuilds = 0;; rebuilds++) {
      try {
        return await session.send(sent.text);
      } catch (error) {
        // After several turns, it is the agent's own work that has filled the context.
        const hasWorked = (session.usage()?.turns ?? 0) > 1;
        if (!(error instanceof PromptTooLong) || hasWorked || rebuilds === MAX_REBUILDS) throw error;
        const { fittingChars = Infinity } = error;
        const length: number = sent.text.length;
        const smaller = shrinkPrompt(prompt, fittingChars < length ? fittingChars : Math.floor(length / 2));
        if (!smaller) throw error;
        log(
          `${error.detail}\nAsking again with ${smaller.text.length} characters in place of ${length}. ` +
            "Set agent.max_prompt_tokens to start with a prompt that fits.",
        );
        await session.close();
        const usage = sum(earlierUsage, session.usage());
        session = await open();
        [earlierUsage, sent] = [usage, smaller];
      }
    }
  }

  return {
    send: (prompt) => sent ? session.send(prompt) : sendFirst(prompt),
    usage: () => sum(earlierUsage, session.usage()),
    close: () => session.close(),
    leftOut: () => sent?.leftOut ?? [],
  };
}

function sum(first?: Usage, second?: Usage): Usage | undefined {
  if (!first || !second) return first ?? second;
  const both = (key: keyof Usage): number => (first[key] ?? 0) + (second[key] ?? 0);
  return {
    inputTokens: both("inputTokens"),
    outputTokens: both("outputTokens"),
    turns: both("turns") || undefined,
    costUsd: both("costUsd") || undefined,
  };
}
