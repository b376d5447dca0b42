/** From an agent's reply to a checked answer. */

import type * as z from "zod";
import { AgentError, MAX_ANSWER_BYTES, type Session } from "./agent.ts";
import { jsonCandidates } from "./json_candidates.ts";

const MAX_PROBLEMS = 10;

/** Asks, and once more with the problem quoted if the reply is empty or does not fit. */
export async function askFor<T>(session: Session, prompt: string, schema: z.ZodType<T>): Promise<T> {
  const first = readReply(await session.send(prompt), schema);
  if (!(first instanceof AgentError)) return first;
  const second = readReply(await session.send(repairPrompt(first)), schema);
  if (second instanceof AgentError) throw second;
  return second;
}

/** Checks an answer that was stored or recorded, by the rules of `askFor`. Throws `invalid_answer`. */
export function checkAnswer<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = fit(withinLimit(JSON.stringify(value ?? null)), schema);
  if ("problem" in result) throw new AgentError("invalid_answer", result.problem);
  return result.answer;
}

function withinLimit(text: string): string {
  if (new TextEncoder().encode(text).length > MAX_ANSWER_BYTES) throw new AgentError("answer_too_large");
  return text;
}

function repairPrompt(problem: AgentError): string {
  const what = problem.kind === "empty_answer" ? "was empty." : `could not be used:\n\n${problem.detail}`;
  return `Your reply ${what}\n\nReply again with one JSON object that fits the schema, and nothing else. ` +
    "Work that you have already done is kept.";
}

/** Returns the problems that a second try may mend, and throws the one that it will not. */
function readReply<T>(reply: string, schema: z.ZodType<T>): T | AgentError {
  if (!withinLimit(reply).trim()) return new AgentError("empty_answer");
  let longest = { length: 0, problem: "Expected a JSON object, found none." };
  // An agent that thinks aloud gives its drafts first and its answer last.
  for (const candidate of jsonCandidates(reply).reverse()) {
    const result = fit(candidate, schema);
    if ("answer" in result) return result.answer;
    if (candidate.length > longest.length) longest = { length: candidate.length, problem: result.problem };
  }
  return new AgentError("invalid_answer", longest.problem);
}

function fit<T>(json: string, schema: z.ZodType<T>): { answer: T } | { problem: string } {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    return { problem: `Not valid JSON: ${(error as Error).message}` };
  }
  let result = schema.safeParse(value);
  if (!result.success) {
    for (const issue of result.error.issues) removeExtraField(value, issue);
    result = schema.safeParse(value);
  }
  if (result.success) return { answer: result.data };
  const problems = result.error.issues.slice(0, MAX_PROBLEMS);
  return { problem: problems.map(({ path, message }) => `${path.join(".") || "answer"}: ${message}`).join("\n") };
}

/** Removes an unknown field, or a null: strict structured output has no other way to leave a field out. */
function removeExtraField(root: unknown, issue: z.core.$ZodIssue): void {
  const at = (path: PropertyKey[]): Record<PropertyKey, unknown> | undefined =>
    path.reduce((value, key) => value?.[key] as typeof value, root as Record<PropertyKey, unknown> | undefined);
  if (issue.code === "unrecognized_keys") {
    for (const key of issue.keys) delete at(issue.path)?.[key];
    return;
  }
  const key = issue.path.at(-1);
  const parent = at(issue.path.slice(0, -1));
  if (typeof key === "string" && parent?.[key] === null) delete parent[key];
}
