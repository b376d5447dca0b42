/** Recording a task that no comment can hold, whatever came of it, so that the sweep does not pay for it again. */

import type { Ending } from "../outcome.ts";
import type { RequestContext } from "../request_context.ts";
import type { Plan } from "../state_folder.ts";
import { explain } from "../status/phrases.ts";

export async function recordTask(context: RequestContext, { facts }: Plan, ending: Ending): Promise<Ending> {
  const { runtime, workflow, status } = context;
  const effect = workflow.agent!.record?.(facts, ending);
  try {
    if (effect) await runtime.execute(effect, status.signature, { kinds: ["push"] });
    return ending;
  } catch (error) {
    return { ...ending, outcome: "failed", notes: [...ending.notes, explain(runtime, error)] };
  }
}
