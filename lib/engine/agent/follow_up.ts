/** A second task about the answers to a first, for an agent that has seen none of the work on them. */

import * as z from "zod";
import { redact, withoutSecrets } from "../../system/secrets.ts";
import { buildPrompt } from "../prompt/prompt.ts";
import type { FollowUp } from "../workflow.ts";
import { PromptRun, type Response, type TaskRun } from "./prompt_run.ts";
import { faultOf, type Reply } from "./result.ts";

/** `undefined` if the workflow has nothing to ask. Never throws: a follow-up that fails leaves the answers as they are. */
export async function askFollowUp(
  run: TaskRun,
  followUp: FollowUp,
  replies: readonly Reply[],
): Promise<Response | undefined> {
  const { runtime, plan: { request, facts, images = { shown: [], unseen: [] } } } = run;
  const { task, answer } = followUp;
  try {
    // As `decide` will see them.
    const answers = withoutSecrets(replies.map(({ answer }) => answer), runtime.secrets);
    const content = await followUp.prompt(runtime, facts, answers);
    if (!content) return undefined;
    const about = { ...request, access: "read", schema: z.toJSONSchema(answer), isFollowUp: true } as const;
    const { text } = await buildPrompt(runtime, about, content, () => Promise.resolve(images));
    return await new PromptRun(run, { task, access: "read", prompt: redact(text, runtime.secrets), answer }).ask();
  } catch (error) {
    return { reply: { fault: faultOf(error) }, checks: [] };
  }
}
