/** The `apply` phase of one task: check what the agent left, read GitHub again, decide, and write. */

import { AgentError } from "../../agents/agent.ts";
import { checkAnswer } from "../../agents/answer.ts";
import { Failure } from "../../stops.ts";
import { GitError } from "../../git/git.ts";
import { describeOmissions, type Omissions } from "../../git/omissions.ts";
import { checkPatch, MAX_PATCH_BYTES } from "../../git/patch.ts";
import { isFault } from "../../github/client.ts";
import { digest } from "../../system/digest.ts";
import { code, codeList, isBlank, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { message } from "../../wording.ts";
import { alreadyHandled, gone, prefetch, superseded } from "../threads.ts";
import type { AgentStep, Result } from "../workflow.ts";
import { type AgentResult, explainFault, loadResult } from "../agent/result.ts";
import { applyDecision, endEarly, type RequestContext } from "./apply_decision.ts";
import type { Ending } from "../outcome.ts";
import { sessionLink } from "../status/phrases.ts";
import type { Runtime } from "../runtime.ts";
import { damaged, patchName, type Plan, readFile, type Task } from "../state_folder.ts";
import { Status } from "../status/status.ts";

type Step = AgentStep<unknown, unknown, unknown>;

function checkedAnswer({ config }: Runtime, step: Step, { request }: Plan, result: AgentResult | undefined): unknown {
  if (!result) throw new Failure(message("errors.no_result"));
  if (result.fault) throw new Failure(explainFault(config, request.workflow, result.fault));
  try {
    return checkAnswer(step.answer, result.answer);
  } catch (error) {
    if (!(error instanceof AgentError)) throw error;
    throw new Failure(
      explainFault(config, request.workflow, { type: "agent", kind: error.kind, detail: error.detail }),
    );
  }
}

async function checkedChange(
  runtime: Runtime,
  { id, checkout, folders, date }: Plan,
  patch: Uint8Array | "too large" | undefined,
): Promise<Result<unknown>["change"]> {
  if (patch === "too large") throw new Failure(message("errors.patch_too_large"));
  if (!patch) return undefined;
  const git = await runtime.git();
  for (const { commit, ref } of [checkout, ...checkout.leftBehind ? [checkout.leftBehind] : []]) {
    if (!await git.obtain(commit, ref)) {
      throw new GitError(`The origin no longer has ${commit}, on which the change was made.`);
    }
  }
  const change = await checkPatch(git.store, checkout.commit, patch, { folders, secrets: runtime.secrets });
  return change && { ...change, patch, patchPath: patchName(id), date };
}

/** Throws unless the request is still this run's to finish, and the plan is the one that `prepare` made. */
async function requireTurn(status: Status, plan: Plan, commentCount?: number): Promise<void> {
  // A dependent task has posted nothing, so a comment that it will take over is still an earlier run's.
  if (!await status.confirm(plan.runId, commentCount) && !plan.after) throw superseded();
  if (status.isFinished) throw alreadyHandled();
  const { marker, pending } = status.posted;
  if (!pending && marker?.digest && marker.digest !== digest(plan)) {
    throw damaged("tasks.json was changed after the prepare phase wrote it.");
  }
}

function leftOutNote({ say }: Runtime, { leftOut }: Plan): Markdown {
  return leftOut.length ? say("shared.left_out", { count: leftOut.length, items: codeList(leftOut) }) : NOTHING;
}

function unseenImagesNote({ say }: Runtime, { images }: Plan): Markdown {
  const addresses = images?.unseen.map(({ address }) => address) ?? [];
  if (!addresses.length) return NOTHING;
  return say("shared.images_not_seen", { count: addresses.length, items: codeList(addresses) });
}

export async function apply(runtime: Runtime, step: Step, { plan, status: posted }: Task): Promise<Ending> {
  const { request } = plan;
  const { say, github, environment: { stateDir } } = runtime;
  const status = new Status(runtime, request, posted);
  status.agent = runtime.agentName(request.workflow);
  github.forgetThreads();
  let underway: RequestContext = { runtime, request, status };
  let result: AgentResult | undefined;
  const withAgent = (ending: Ending): Ending => ({
    ...ending,
    agent: result && { name: status.agent, seconds: result.seconds, usage: result.usage },
  });

  try {
    const patch = step.access === "edit" ? await readFile(stateDir, patchName(plan.id), MAX_PATCH_BYTES) : undefined;
    underway = { ...underway, patchKept: patch && say("shared.patch_kept", { patch_path: code(patchName(plan.id)) }) };
    // Run apart from `prepare`, perhaps much later or a second time, it must look before it reports even a failure.
    if (runtime.inThreeJobs) {
      await requireTurn(status, plan).catch(async (error) => {
        throw isFault(error, "gone") && !await github.thread(request.number).issue() ? gone(request.number) : error;
      });
    }
    result = await loadResult(stateDir, plan.id);
    const link = sessionLink(runtime, result?.link);
    // Where a failure links the workflow run, only an agent's own page is worth a second link.
    const linkLine = link && !isBlank(plan.start)
      ? say("shared.progress_session_conversation", { session_link_markdown: link })
      : NOTHING;
    underway = { ...underway, opening: paragraphs(plan.start, result?.link ? linkLine : NOTHING) };
    const answer = checkedAnswer(runtime, step, plan, result);
    const omissions: Omissions = result!.omitted ?? {};
    if (omissions.leftTheBranch) throw new Failure(message("errors.left_the_branch"));
    const checked = await checkedChange(runtime, plan, patch);
    const unconverted = [...omissions.unconverted ?? [], ...checked?.unfiltered ?? []];
    const omitted = describeOmissions(say, { ...omissions, unconverted });
    const change = checked && { ...checked, omitted };

    const mustLook = step.access !== "read" || posted.expected === undefined;
    prefetch(mustLook && status.comments());
    const now = await step.recheck(runtime, plan.facts);
    await requireTurn(status, plan, mustLook ? undefined : github.thread(request.number).lastSeen?.commentCount);

    const leftOut = leftOutNote(runtime, plan);
    const closing = paragraphs(omitted, leftOut, unseenImagesNote(runtime, plan));
    const checks = result!.checks.filter((name) => runtime.config.hooks.some((hook) => hook.name === name));
    const decision = step.decide(runtime, plan.facts, { answer, change, checks, leftOut, link }, now);
    return withAgent(
      await applyDecision({ ...underway, opening: paragraphs(plan.start, linkLine), closing }, decision),
    );
  } catch (error) {
    const said = (error as Failure).reason?.id;
    const reply = said !== "skipped.superseded" && said !== "skipped.already_handled" &&
      !(said === "skipped.gone" && !status.posted.id);
    return withAgent(await endEarly(reply ? underway : { runtime, request, status }, error, { reply }));
  }
}
