/** The `agent` phase of one task: each of its prompts, then its follow-up, and a result in the state folder. */

import type { Usage } from "../../agents/agent.ts";
import { loadAgent } from "../../agents/backends.ts";
import { agentFor } from "../../config/config.ts";
import { withoutSecrets } from "../../system/secrets.ts";
import { Deadline } from "../agent/deadline.ts";
import { askFollowUp } from "../agent/follow_up.ts";
import { PromptRun, type Response, type TaskRun } from "../agent/prompt_run.ts";
import { type AgentResult, faultOf, wouldRecur } from "../agent/result.ts";
import { hookRunner, hooksOf, stopIfBlocked } from "../agent/task_hooks.ts";
import type { RequestContext } from "../request_context.ts";
import { patchName, type Plan, removeFile, resultName, saveFile, type StoredTask } from "../state_folder.ts";
import { workingText } from "../status/progress.ts";

/** The agent's own page for the run, shown in the start comment as soon as it is known. */
class LiveLink {
  url?: string;
  shown = Promise.resolve();

  constructor(private readonly context: RequestContext, private readonly plan: Plan) {}

  readonly show = (url: string): void => {
    const { runtime, status } = this.context;
    this.url = url;
    if (runtime.inThreeJobs) return;
    // The live link is a courtesy: the final comment has it too.
    const text = workingText(this.context, this.plan, url);
    this.shown = this.shown.then(() => status.write({ text, status: "working" })).catch(() => {});
  };
}

async function begin(context: RequestContext, plan: Plan, deadline: Deadline, link: LiveLink): Promise<TaskRun> {
  const { runtime, request, workflow, manifest } = context;
  const { workspace, variable } = runtime.environment;
  const settings = agentFor(runtime.config, request.workflow);
  deadline.signal.throwIfAborted();
  const agent = runtime.options.agent ?? await loadAgent(settings, {
    workspace,
    variable,
    tempDir: await runtime.tempDir(),
    log: (text) => runtime.observe({ type: "log", text }),
  });
  const runHooks = hookRunner(runtime, plan, deadline.signal);
  const before = await runHooks({ event: "before_agent", context: { task: manifest.name } });
  stopIfBlocked("before_agent", before);
  return {
    runtime,
    plan,
    agent,
    settings,
    deadline,
    hooks: hooksOf(runtime.config, request.workflow),
    folders: workflow.agent!.folders?.(runtime, plan.request),
    notes: before.notes,
    onLink: link.show,
  };
}

interface Responses {
  readonly parts: readonly Response[];
  readonly followUp?: Response;
}

async function askAll({ workflow, manifest }: RequestContext, task: StoredTask, run: TaskRun): Promise<Responses> {
  const { answer, followUp } = workflow.agent!;
  const question = { task: manifest.name, access: manifest.agent!.access, answer };
  const parts: Response[] = [];
  for (const prompt of [task.prompt, ...task.morePrompts ?? []]) {
    const last = parts.at(-1)?.reply;
    const isHopeless = last?.fault && wouldRecur(last.fault);
    parts.push(isHopeless ? { reply: last, checks: [] } : await new PromptRun(run, { ...question, prompt }).ask());
  }
  return { parts, followUp: followUp && await askFollowUp(run, followUp, parts.map(({ reply }) => reply)) };
}

function totalUsage({ parts, followUp }: Responses): Usage | undefined {
  const usages = [...parts, followUp].flatMap((response) => response?.usage ?? []);
  const sum = (field: keyof Usage): number => usages.reduce((total, usage) => total + (usage[field] ?? 0), 0);
  const optional = (["turns", "costUsd"] as const).filter(sum);
  if (!usages.length) return undefined;
  return {
    inputTokens: sum("inputTokens"),
    outputTokens: sum("outputTokens"),
    ...Object.fromEntries(optional.map((field) => [field, sum(field)])),
  };
}

/** Never throws for the agent's faults: they are in the result. The patch is saved whether or not the agent succeeded. */
export async function runAgent(context: RequestContext, task: StoredTask): Promise<AgentResult> {
  const { config, options, secrets, environment: { stateDir } } = context.runtime;
  const { plan } = task;
  const began = performance.now();
  const deadline = new Deadline(agentFor(config, plan.request.workflow).timeout_minutes, options.signal);
  const link = new LiveLink(context, plan);
  let responses: Responses;
  try {
    responses = await askAll(context, task, await begin(context, plan, deadline, link));
  } catch (error) {
    const fault = faultOf(deadline.signal.aborted ? deadline.signal.reason : error);
    responses = { parts: [{ reply: { fault }, checks: [] }] };
  }
  deadline.clear();
  await link.shown;

  const [{ reply, checks, work }, ...more] = responses.parts;
  await removeFile(stateDir, patchName(plan.id));
  if (work?.patch?.length) await saveFile(stateDir, patchName(plan.id), work.patch);
  const result = withoutSecrets<AgentResult>({
    ...reply,
    moreParts: more.length ? more.map(({ reply }) => reply) : undefined,
    followUp: responses.followUp?.reply,
    checks: [...checks],
    omitted: work?.omitted,
    link: link.url,
    usage: totalUsage(responses),
    seconds: (performance.now() - began) / 1000,
  }, secrets);
  await saveFile(stateDir, resultName(plan.id), JSON.stringify(result));
  return result;
}
