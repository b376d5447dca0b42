/** The replies in a result, checked against what was asked. */

import type * as z from "zod";
import { AgentError } from "../../agents/agent.ts";
import { checkAnswer } from "../../agents/answer.ts";
import { Failure } from "../../stops.ts";
import { message } from "../../wording.ts";
import type { RequestContext } from "../request_context.ts";
import type { Plan } from "../state_folder.ts";
import type { Answered, Result } from "../workflow.ts";
import { type AgentResult, explainFault, faultOf, type Reply } from "./result.ts";

function checkReply({ runtime, request }: RequestContext, schema: z.ZodType, reply?: Reply): Answered<unknown> {
  if (!reply) return { failure: message("errors.no_result") };
  if (reply.fault) return { failure: explainFault(runtime.config, request.workflow, reply.fault) };
  try {
    return { answer: checkAnswer(schema, reply.answer) };
  } catch (error) {
    if (!(error instanceof AgentError)) throw error;
    return { failure: explainFault(runtime.config, request.workflow, faultOf(error)) };
  }
}

/** Throws unless at least one part has an answer. */
export function checkReplies(
  context: RequestContext,
  plan: Plan,
  result: AgentResult,
): Pick<Result<unknown>, "answer" | "parts" | "followUp"> {
  const step = context.workflow.agent!;
  const replies = [result, ...result.moreParts ?? []];
  const parts = [plan, ...plan.moreParts ?? []].map(({ leftOut }, index) => ({
    ...checkReply(context, step.answer, replies[index]),
    leftOut: [...leftOut, ...replies[index]?.leftOut ?? []],
  }));
  const answered = parts.find(({ failure }) => !failure);
  if (!answered) throw new Failure(parts[0].failure!);
  const followUp = step.followUp && result.followUp && checkReply(context, step.followUp.answer, result.followUp);
  return { answer: answered.answer, parts, followUp };
}
