/** The `prepare` phase of one request: who asked, what GitHub says, and then a finished request or a task for the agent. */

import * as z from "zod";
import { canServe } from "../../agents/capabilities.ts";
import { agentFor } from "../../config/config.ts";
import { Failure, Skip } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { code, isBlank, type Markdown, paragraphs } from "../../markdown/parts.ts";
import { holdsSecret, redact } from "../../system/secrets.ts";
import { detail, message } from "../../wording.ts";
import { isAbandoned, repair, workingElsewhere } from "../status/abandoned.ts";
import { isAsked, isCommanded, type Request } from "../request.ts";
import { alreadyHandled, markersOf, prefetch, superseded } from "../threads.ts";
import type { Decision, Job, Workflow } from "../workflow.ts";
import { loadWorkflow } from "../../workflows/index.ts";
import { applyDecision, endEarly } from "./apply_decision.ts";
import type { Ending } from "../outcome.ts";
import { sessionLink } from "../status/phrases.ts";
import type { Runtime } from "../runtime.ts";
import type { Plan, Task } from "../state_folder.ts";
import { Status } from "../status/status.ts";

/** A request's end and the work that follows from it. */
export interface Ended extends Pick<Decision, "next" | "failures"> {
  readonly ending: Ending;
}

export function withoutSecrets<T>(value: T, secrets: readonly string[]): T {
  const json = JSON.stringify(value);
  return JSON.parse(
    json,
    holdsSecret(json, secrets) ? (_, field) => typeof field === "string" ? redact(field, secrets) : field : undefined,
  );
}

export function workingText(runtime: Runtime, workflow: Workflow, { start, facts }: Plan, agentUrl?: string): Markdown {
  const link = sessionLink(runtime, agentUrl);
  // The link alone is not worth a comment.
  if (!link || isBlank(start)) return start;
  return paragraphs(
    start,
    workflow.agent?.progress?.(runtime.say, facts, link) ??
      runtime.say("shared.progress_session_session", { session_link_markdown: link }),
  );
}

async function admit(runtime: Runtime, workflow: Workflow, request: Request): Promise<void> {
  if (
    request.cause === "manual" || workflow.openTo.includes(request.cause) ||
    await runtime.github.isMaintainer(request.by)
  ) return;
  throw new Skip(message("skipped.not_a_maintainer", { login: request.by?.login ?? "ghost" }), "never");
}

/** Throws if the request's comment belongs to a run that is still at it, and ends the comments of runs that are not. */
async function takeTurn(runtime: Runtime, request: Request, status: Status): Promise<void> {
  for (const comment of workingElsewhere(runtime, await status.comments())) {
    const abandoned = await isAbandoned(runtime, comment, !request.swept);
    const isOwn = comment.id === status.posted.id;
    // A standing comment passes to whichever run has the newer work.
    if (isOwn && !abandoned && comment.marker.request === status.posted.key) throw superseded();
    if (!isOwn && abandoned) await runtime.execute(repair(runtime, comment), status.signature);
  }
}

async function deservesReply(runtime: Runtime, request: Request, status: Status, error: unknown): Promise<boolean> {
  if (status.isFinished) return false;
  if (status.posted.marker?.status === "working") return true;
  if (!(error instanceof Skip)) return isAsked(request);
  if (
    error.reply === "never" ||
    !(error.reply === "always" || (error.reply === "asked" ? isAsked(request) : isCommanded(request)))
  ) return false;
  if (isAsked(request) && (request.cause === "manual" || await runtime.github.isKnownMaintainer(request.by))) {
    return true;
  }
  // Anyone can repeat a request, so others are told each thing once.
  return error.reply !== "command" && !markersOf(await status.comments()).some(({ said }) => said === error.reason.id);
}

async function endUnstarted(runtime: Runtime, request: Request, error: unknown, mayReply: boolean): Promise<Ending> {
  let status = new Status(runtime, request, { number: request.number, key: request.key });
  let reply = false;
  try {
    const isOutOfReach = error instanceof Skip &&
      ["skipped.gone", "skipped.locked", "skipped.superseded"].includes(error.reason.id);
    if (mayReply && !isOutOfReach) {
      status = await Status.find(runtime, request);
      await takeTurn(runtime, request, status);
      reply = await deservesReply(runtime, request, status, error);
    }
  } catch (second) {
    // Without the thread's comments, a reply might be a second one. One that was owed makes this a failure.
    if (error instanceof Skip && error.reply !== "never") {
      return await endEarly({ runtime, request, status }, second, { reply: false });
    }
  }
  return await endEarly({ runtime, request, status }, error, { reply });
}

async function toTask(
  runtime: Runtime,
  workflow: Workflow,
  request: Request,
  job: Job<unknown>,
  status: Status,
  notes: readonly string[],
  after?: string,
): Promise<Task> {
  const { task, answer } = workflow.agent!;
  const { backend } = agentFor(runtime.config, request.workflow);
  if (!runtime.options.agent && !canServe(backend, task)) {
    throw new Failure(
      message("agent-errors.unsupported_task", { workflow: request.workflow, backend, detail_markdown: detail("") }),
    );
  }
  const { buildPrompt } = await import("../prompt/prompt.ts");
  const prompt = await buildPrompt(
    runtime,
    { ...request, task, schema: z.toJSONSchema(answer) },
    { ...job.prompt, skills: [...job.prompt.skills ?? [], ...notes] },
    async (addresses) => (await import("../prompt/images/collect.ts")).collectImages(runtime, request, addresses),
  );
  const checkout = job.checkout ?? { commit: (await runtime.git()).store.head, ref: "HEAD", untrusted: false };
  const { key } = status.posted;
  const plan = withoutSecrets<Plan>({
    id: `${request.workflow}-${request.number}-${digest(runtime.runId, key, request.argument).slice(0, 8)}`,
    request,
    key,
    runId: runtime.runId,
    date: new Date().toISOString(),
    start: job.start,
    facts: job.facts,
    checkout,
    folders: job.folders,
    leftOut: prompt.leftOut,
    ...prompt.images && { images: prompt.images },
    subject: runtime.subject(request.number),
    after,
  }, runtime.secrets);

  status.agent = runtime.agentName(request.workflow);
  const paid = job.charged ? { paid: [...status.posted.marker?.paid ?? [], Math.floor(Date.now() / 1000)] } : {};
  const state = { ...job.state, ...paid, digest: digest(plan) };
  // A task that hangs on another's answer may never run, so it announces nothing.
  if (after) status.remember(state);
  else await status.write({ text: workingText(runtime, workflow, plan), status: "working", state });
  return { plan, prompt: redact(prompt.text, runtime.secrets), status: status.posted };
}

/** @param after the task whose answer decides whether this request goes ahead; until then it says nothing */
export async function prepare(runtime: Runtime, request: Request, after?: string): Promise<Ended | { task: Task }> {
  const workflow = await loadWorkflow(request.workflow);
  let mayReply = false;
  try {
    await admit(runtime, workflow, request);
    mayReply = !after;
    if (runtime.config.disabled_workflows.includes(request.workflow) && request.workflow !== "enforce") {
      throw new Skip(message("skipped.disabled", { workflow: request.workflow }));
    }
    prefetch(request.number > 0 && runtime.github.thread(request.number).comments());
    if (request.comment && await Status.find(runtime, request).then((status) => status.isFinished, () => false)) {
      throw alreadyHandled();
    }

    const step: Decision | Job<unknown> = await workflow.gather(runtime, request);
    const { blocked, notes } = await runtime.hooks({ event: "before_workflow", request });
    if (blocked) {
      throw new Skip(
        message("skipped.hook", {
          hook: code(blocked.name),
          workflow: request.workflow,
          detail_markdown: detail(blocked.output),
        }),
        "asked",
      );
    }
    const status = await Status.find(runtime, request, step.key, "facts" in step ? undefined : step.number);
    await takeTurn(runtime, request, status);
    if ("facts" in step) {
      if (status.isFinished) throw alreadyHandled();
      return { task: await toTask(runtime, workflow, request, step, status, notes, after) };
    }
    const ending = await applyDecision({ runtime, request, status }, step);
    // The sweep's items do not rest on its own writes.
    const stops = ending.outcome === "failed" && request.workflow !== "sweep";
    return { ending, next: stops ? [] : step.next, failures: step.failures };
  } catch (error) {
    return { ending: await endUnstarted(runtime, request, error, mayReply) };
  }
}
