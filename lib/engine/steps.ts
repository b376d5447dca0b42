/**
 * The steps of every request, in order: authorize, gather, claim, run the agent, check its result, read again, decide,
 * apply and report. One job runs `prepare`, `runAgent` and `finish` in turn; three jobs run one each.
 */

import type { Ending } from "./outcome.ts";
import type { RequestContext } from "./request_context.ts";
import type { StoredTask } from "./state_folder.ts";
import { applyDecision } from "./steps/apply_decision.ts";
import { authorize, requireEnabled, requireHooksAllow, requireNotDenounced } from "./steps/authorize.ts";
import { claim, confirmClaim, requireUnhandled } from "./steps/claim.ts";
import { endEarly, endUnstarted } from "./steps/end_early.ts";
import { recordTask } from "./steps/record_task.ts";
import { type Decision, isTask } from "./workflow.ts";

/** A request's end, and the work that follows from it. */
export interface Ended extends Pick<Decision, "next" | "batch"> {
  readonly ending: Ending;
}

/** @param after the task whose answer decides whether this request goes ahead; until then it says nothing */
export async function prepare(context: RequestContext, after?: string): Promise<Ended | { task: StoredTask }> {
  const { runtime, request, workflow } = context;
  let mayReply = false;
  try {
    await authorize(context);
    mayReply = !after;
    requireEnabled(context);
    await requireUnhandled(context);
    const work = await workflow.gather(runtime, request);
    if (isTask(work)) requireNotDenounced(context, work);
    const notes = await requireHooksAllow(context);
    await claim(context, work);
    if (isTask(work)) {
      const { startTask } = await import("./steps/start_task.ts");
      return { task: await startTask(context, work, notes, after) };
    }
    const ending = await applyDecision(context, work);
    return { ending, next: ending.outcome === "failed" ? [] : work.next, batch: work.batch };
  } catch (error) {
    return { ending: await endUnstarted(context, error, mayReply) };
  }
}

export async function finish(context: RequestContext, task: StoredTask): Promise<Ended> {
  const ended = await conclude(context, task);
  return { ...ended, ending: await recordTask(context, task.plan, ended.ending) };
}

async function conclude(context: RequestContext, task: StoredTask): Promise<Ended> {
  const { runtime, status, workflow: { agent } } = context;
  const { checkResult, readOutput } = await import("./steps/check_result.ts");
  const { facts, branch } = task.plan;
  let agentRun: Ending["agent"];
  runtime.github.forgetThreads();
  try {
    // Run apart from `prepare`, perhaps much later or a second time, it must look before it reports even a failure.
    const output = await readOutput(context, task, () => runtime.inThreeJobs && confirmClaim(context, task.plan));
    agentRun = output.result &&
      { name: status.credit.agent, seconds: output.result.seconds, usage: output.result.usage };
    const result = await checkResult(context, task, output);
    const now = await confirmClaim(context, task.plan, () => agent!.readAgain(runtime, facts, result));
    const decision = agent!.decide(runtime, facts, result, now!);
    const ending = { ...await applyDecision(context, decision, decision.branch ?? branch), agent: agentRun };
    return { ending, next: ending.outcome === "failed" ? [] : decision.next };
  } catch (error) {
    return { ending: { ...await endEarly(context, error), agent: agentRun } };
  }
}
