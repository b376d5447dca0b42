/** What the `agent` phase leaves for each task. `apply` believes none of it without checking. */

import * as z from "zod";
import { AgentError, type AgentErrorKind, MAX_ANSWER_BYTES } from "../../agents/agent.ts";
import { agentFor, type Config, HOOK_EVENTS } from "../../config/config.ts";
import { Failure } from "../../stops.ts";
import { GitError } from "../../git/git.ts";
import { OMISSIONS } from "../../git/omissions.ts";
import { isTemplateId } from "../../templates.ts";
import { code, codeList } from "../../markdown/parts.ts";
import { detail, type Message, message } from "../../wording.ts";
import { damaged, type Plan, readFile, resultName } from "../state_folder.ts";

/** What came of one prompt. */
const REPLY = z.object({
  answer: z.unknown().optional(),
  fault: z.discriminatedUnion("type", [
    z.object({
      type: z.literal("agent"),
      kind: z.custom<AgentErrorKind>((kind) => isTemplateId(`agent-errors.${kind}`)),
      detail: z.string(),
    }),
    z.object({ type: z.literal("hook"), event: z.enum(HOOK_EVENTS), name: z.string(), detail: z.string() }),
    z.object({ type: z.literal("leak"), paths: z.array(z.string()) }),
    z.object({ type: z.literal("too_large") }),
    z.object({ type: z.literal("git"), detail: z.string() }),
    z.object({ type: z.literal("unexpected"), detail: z.string() }),
  ]).optional(),
  /** The names of the material that was taken out of the prompt after it was stored. */
  leftOut: z.array(z.string()).optional(),
});

const RESULT = REPLY.extend({
  moreParts: z.array(REPLY).optional(),
  followUp: REPLY.optional(),
  /** The `before_finish` hooks that passed. */
  checks: z.array(z.string()),
  omitted: OMISSIONS.optional(),
  /** The agent's own page for the run. */
  link: z.string().optional(),
  seconds: z.number(),
  usage: z.object({
    inputTokens: z.number(),
    outputTokens: z.number(),
    turns: z.number().optional(),
    costUsd: z.number().optional(),
  }).optional(),
});

export type AgentResult = z.infer<typeof RESULT>;
export type Reply = z.infer<typeof REPLY>;
export type Fault = NonNullable<Reply["fault"]>;

export class HookFault extends Error {
  constructor(readonly fault: Fault) {
    super(fault.type);
  }
}

export function faultOf(error: unknown): Fault {
  if (error instanceof HookFault) return error.fault;
  if (error instanceof AgentError) return { type: "agent", kind: error.kind, detail: error.detail };
  return error instanceof GitError
    ? { type: "git", detail: error.report }
    : { type: "unexpected", detail: String(error) };
}

const FAULTS_OF_ONE_PROMPT: readonly AgentErrorKind[] = [
  "prompt_too_long",
  "answer_cut_off",
  "limit_reached",
  "empty_answer",
  "invalid_answer",
  "answer_too_large",
  "crashed",
];

/** Whether another prompt would meet the same fault. */
export function wouldRecur(fault: Fault): boolean {
  return fault.type !== "agent" || !FAULTS_OF_ONE_PROMPT.includes(fault.kind);
}

export async function loadResult(stateDir: string, { id, moreParts = [] }: Plan): Promise<AgentResult | undefined> {
  const bytes = await readFile(stateDir, resultName(id), (2 + moreParts.length) * MAX_ANSWER_BYTES);
  if (bytes === "too large") {
    throw new Failure(message("agent-errors.answer_too_large", { detail_markdown: detail("") }));
  }
  try {
    return bytes && RESULT.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw damaged(`${resultName(id)} is not a result.`);
  }
}

export function explainFault(config: Config, workflow: string, fault: Fault): Message {
  switch (fault.type) {
    case "agent":
      return message(`agent-errors.${fault.kind}`, {
        detail_markdown: detail(fault.detail),
        backend: agentFor(config, workflow).backend,
        workflow,
      });
    case "hook":
      return message("errors.hook", {
        hook: code(fault.name),
        event: fault.event,
        detail_markdown: detail(fault.detail),
      });
    case "leak":
      return message("errors.secret_in_patch", { paths: codeList(fault.paths) });
    case "too_large":
      return message("errors.patch_too_large");
    case "git":
      return message("errors.git", { detail_markdown: detail(fault.detail) });
    case "unexpected":
      return message("errors.unexpected", { detail_markdown: detail(fault.detail) });
  }
}
