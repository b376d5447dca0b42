/** The `agent` phase of one task: a scratch work tree, the agent, the hooks around it, and a result in the state folder. */

import * as z from "zod";
import { AgentError, type Session } from "../../agents/agent.ts";
import { loadAgent } from "../../agents/backends.ts";
import { describeCommands } from "../../agents/capabilities.ts";
import { agentFor } from "../../config/config.ts";
import { GitError } from "../../git/git.ts";
import { WorkTree } from "../../git/work_tree.ts";
import { createHome, removeFolder } from "../../system/project_environment.ts";
import { withoutSecrets } from "../../system/secrets.ts";
import type { RequestContext } from "../request_context.ts";
import type { AgentResult, Fault } from "../agent/result.ts";
import { Conversation } from "../agent/conversation.ts";
import { imagesOf } from "../prompt/images/stored.ts";
import { workingText } from "./start_task.ts";
import type { Runtime } from "../runtime.ts";
import { patchName, removeFile, resultName, saveFile, type StoredTask } from "../state_folder.ts";
import {
  describeChecks,
  HookFault,
  hooksOf,
  type RunHooks,
  setUp,
  stopIfBlocked,
  toolGate,
} from "../agent/task_hooks.ts";

function faultOf(error: unknown): Fault {
  if (error instanceof HookFault) return error.fault;
  if (error instanceof AgentError) return { type: "agent", kind: error.kind, detail: error.detail };
  return error instanceof GitError
    ? { type: "git", detail: error.report }
    : { type: "unexpected", detail: String(error) };
}

interface Deadline {
  /** Aborted when the run is cancelled, or when the time is up. */
  readonly signal: AbortSignal;
  start(minutes: number): void;
  clear(): void;
}

function deadlineFor({ options }: Runtime): Deadline {
  const controller = new AbortController();
  const cancel = (): void => controller.abort(new AgentError("cancelled"));
  let timer: ReturnType<typeof setTimeout> | undefined;
  options.signal?.addEventListener("abort", cancel);
  if (options.signal?.aborted) cancel();
  return {
    signal: controller.signal,
    start(minutes) {
      const timeout = new AgentError("timeout", `No answer within ${minutes} minutes.`);
      timer = setTimeout(() => controller.abort(timeout), minutes * 60_000);
    },
    clear: () => (clearTimeout(timer), options.signal?.removeEventListener("abort", cancel)),
  };
}

function section(heading: string, paragraphs: readonly string[]): string[] {
  const said = paragraphs.filter(Boolean);
  return said.length ? [`# ${heading}`, ...said] : [];
}

/** Never throws for the agent's faults: they are in the result. The patch is saved whether or not the agent succeeded. */
export async function runAgent(context: RequestContext, task: StoredTask): Promise<AgentResult> {
  const { runtime, workflow, manifest, status } = context;
  const step = { ...workflow.agent!, ...manifest.agent!, task: manifest.name };
  const { plan } = task;
  const folders = step.folders?.(runtime, plan.request);
  let showingLink = Promise.resolve();
  const showLink = (url: string): void => {
    result.link = url;
    if (runtime.inThreeJobs) return;
    // The live link is a courtesy: the final comment has it too.
    const text = workingText(context, plan, url);
    showingLink = showingLink.then(() => status.write({ text, status: "working" })).catch(() => {});
  };
  const { request, checkout } = plan;
  const { environment, secrets } = runtime;
  const settings = agentFor(runtime.config, request.workflow);
  const began = performance.now();
  const deadline = deadlineFor(runtime);
  const { signal } = deadline;
  const access = step.access === "read" ? "read" : "write";
  const hooks = hooksOf(runtime.config, request.workflow);
  const setupHooks = access === "read" ? [] : hooks.filter(({ event }) => event === "setup");
  const wasSetUp = setupHooks.some(({ command }) => command);
  const result: AgentResult = { checks: [], seconds: 0 };
  let tree: WorkTree | undefined;
  let home: string | undefined;
  let session: Session | undefined;
  let conversation: Conversation | undefined;
  const runHooks: RunHooks = async (input) => {
    const context = { task: step.task, work_tree: tree?.path, ...input.context };
    // Checks that have no setup hook rely on what earlier steps installed in the runner's own HOME.
    const sharedHome = wasSetUp && input.cwd ? home : undefined;
    const result = await runtime.hooks({
      request,
      subject: plan.subject,
      signal,
      ...input,
      home: sharedHome,
      context,
    });
    signal.throwIfAborted();
    return result;
  };

  try {
    signal.throwIfAborted();
    const tempDir = await runtime.tempDir();
    const host = {
      workspace: environment.workspace,
      tempDir,
      variable: environment.variable,
      log: (text: string) => runtime.observe({ type: "log", text }),
    };
    const agent = runtime.options.agent ?? await loadAgent(settings, host);
    const before = await runHooks({ event: "before_agent" });
    stopIfBlocked("before_agent", before);
    tree = await WorkTree.open((await runtime.git()).store, tempDir, checkout, {
      access: step.access,
      folders,
    });
    home = createHome(tempDir);
    const setupNotes = setupHooks.length ? await setUp(setupHooks, tree, runHooks) : [];
    // Hooks have time limits of their own, so a slow install takes none of the agent's time.
    deadline.start(settings.timeout_minutes);
    session = await agent.open({
      task: step.task,
      access,
      schema: z.toJSONSchema(step.answer),
      workTree: tree.path,
      home,
      wasSetUp,
      writableFolders: folders,
      images: await imagesOf(environment.stateDir, plan.images),
      source: { repository: runtime.repositoryName, commit: checkout.commit, ref: checkout.ref },
      signal,
      gate: toolGate(hooks, runHooks),
      onLink: showLink,
    });
    conversation = new Conversation(runtime, step, tree, runHooks);
    const prompt = [
      task.prompt,
      ...tree.facts.length ? ["# Git in the checkout", tree.facts.map((fact) => `- ${fact}`).join("\n")] : [],
      ...section("Running commands", [
        describeCommands(settings, access),
        // An oz agent works in a checkout of its own, in which no hook has run.
        ...settings.backend === "oz" ? [] : setupNotes,
        ...step.access === "edit" ? describeChecks(hooks) : [],
      ]),
      ...section("From the repository's hooks", before.notes),
    ];
    await conversation.hold(session, prompt.join("\n\n"), access === "write" || !checkout.untrusted);
    Object.assign(result, { answer: conversation.answer, checks: conversation.checks });
  } catch (error) {
    result.fault = faultOf(signal.aborted ? signal.reason : error);
  } finally {
    deadline.clear();
    await session?.close();
    await showingLink;
  }

  await removeFile(environment.stateDir, patchName(plan.id));
  try {
    // Until the agent has started, all that the tree can hold is what a failed setup left.
    const mayHaveEdited = step.access === "edit" && session !== undefined;
    const collected = mayHaveEdited ? conversation?.collected ?? await tree?.collect(secrets) : undefined;
    if (collected?.patch?.length) await saveFile(environment.stateDir, patchName(plan.id), collected.patch);
    result.omitted = collected?.omitted;
    if (collected?.leaks.length) result.fault = { type: "leak", paths: [...collected.leaks] };
    if (collected && !collected.patch) result.fault ??= { type: "too_large" };
  } catch (error) {
    result.fault ??= faultOf(error);
  }
  await Promise.all([tree?.path, home].map((folder) => folder && removeFolder(folder, environment.variable)));
  const stored = withoutSecrets(
    { ...result, usage: session?.usage(), seconds: (performance.now() - began) / 1000 },
    secrets,
  );
  await saveFile(environment.stateDir, resultName(plan.id), JSON.stringify(stored));
  return stored;
}
