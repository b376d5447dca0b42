/** Naming what went wrong at a model's service, whichever back end heard of it. */

import { AgentError, type AgentErrorKind } from "./agent.ts";

/** Code and most languages take more tokens than English does, so what is known to fit is reckoned with this. */
const DENSE_CHARS_PER_TOKEN = 3;

/** The prompt does not fit the model's context. A smaller one may. */
export class PromptTooLong extends AgentError {
  /** The length of a prompt that should fit and leave room for the answer, if the service named its limit. */
  readonly fittingChars?: number;

  constructor(detail: string, limitTokens?: number) {
    super("prompt_too_long", detail);
    this.fittingChars = limitTokens && Math.floor(limitTokens * 0.8 * DENSE_CHARS_PER_TOKEN);
  }
}

/** Services agree on no status for these, so their words decide. */
const KINDS_BY_WORDING: readonly [AgentErrorKind, RegExp][] = [
  [
    "no_credit",
    /insufficient[_ ](quota|credit|balance|funds)|credit balance|exceeded your current quota|plan and billing/i,
  ],
  [
    "prompt_too_long",
    /(prompt|input) is too long|context[_ ]?(length|window|size|limit)|maximum number of (input )?tokens|input token count/i,
  ],
  ["answer_cut_off", /reason: max_output_tokens|output token maximum/i],
  ["overloaded", /overloaded|at capacity|high demand/i],
];

const CONTEXT_LIMITS = [
  /context (?:length|window|size|limit)(?: is| of)?(?: only)? \(?(\d{4,})/i,
  /> (\d{4,}) maximum/,
  /"n_ctx":\s*(\d{4,})/,
  /tokens allowed \(?(\d{4,})/,
];

export function kindOfStatus(status: number): AgentErrorKind {
  if (status === 401 || status === 403) return "unauthorized";
  if (status === 402) return "no_credit";
  if (status === 413) return "prompt_too_long";
  if (status === 429) return "rate_limited";
  if (status === 529) return "overloaded";
  return status >= 500 || status === 408 ? "unreachable" : "misconfigured";
}

/**
 * @param otherwise the kind where the words name no cause
 * @param said all that the service said, where `detail` is a part of it
 */
export function serviceFault(otherwise: AgentErrorKind, detail: string, said = detail): AgentError {
  const worded = KINDS_BY_WORDING.find(([, words]) => words.test(said))?.[0];
  // Gemini says "exceeded your current quota" of a limit for each minute too, and then tells when to try again.
  const passes = otherwise === "rate_limited" && /(retry|try again) in/i.test(said);
  const kind = passes ? otherwise : worded ?? otherwise;
  if (kind !== "prompt_too_long") return new AgentError(kind, detail);
  const limit = CONTEXT_LIMITS.map((pattern) => pattern.exec(said)?.[1]).find(Boolean);
  return new PromptTooLong(detail, Number(limit) || undefined);
}

/** No model's context is smaller, so a lower count is a gateway's placeholder or leaves out what was cached. */
const SMALLEST_CONTEXT = 2000;
/** No real text comes near this, even with deep indentation. */
const MOST_CHARS_PER_TOKEN = 12;

/** Some servers, Ollama among them, cut a prompt that does not fit and answer the rest. Only their count shows it. */
export function checkPromptWasRead(promptChars: number, countedTokens: number): void {
  if (countedTokens < SMALLEST_CONTEXT / 2) return;
  const charsPerToken = promptChars / countedTokens;
  const isRoundLimit = Math.abs(countedTokens - 2 ** Math.round(Math.log2(countedTokens))) <= 2;
  const wasCut = isRoundLimit
    ? charsPerToken > DENSE_CHARS_PER_TOKEN
    : countedTokens >= SMALLEST_CONTEXT && charsPerToken > MOST_CHARS_PER_TOKEN;
  if (!wasCut) return;
  throw new PromptTooLong(
    `The server read ${countedTokens} tokens of a prompt of ${promptChars} characters, so it cut the prompt. ` +
      "With Ollama, raise OLLAMA_CONTEXT_LENGTH.",
    countedTokens,
  );
}
