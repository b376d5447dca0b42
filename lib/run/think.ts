/** The `agent` phase of one task: a scratch work tree, the agent, the hooks around it, and a result in the state folder. */

import * as z from "zod";
import { AgentError, type Session, type ToolCall, type ToolGate } from "../agents/agent.ts";
import { askFor } from "../agents/answer.ts";
import { loadAgent } from "../agents/backends.ts";
import { agentFor } from "../config/config.ts";
import { GitError } from "../git/git.ts";
import { type Collected, WorkTree } from "../git/work_tree.ts";
import type { AgentStep } from "../workflows/workflow.ts";
import type { AgentResult, Fault } from "./agent_result.ts";
import type { Fired, Occasion } from "./hooks.ts";
import { withoutSecrets } from "./prepare.ts";
import type { Runtime } from "./runtime.ts";
import { patchName, removeFile, resultName, saveFile, type Task } from "./state_folder.ts";

type Step = AgentStep<unknown, unknown, unknown>;
type Fire = (occasion: Omit<Occasion, "request">) => Promise<Fired>;

/** How often a failing `before_finish` hook sends the agent back. */
const MAX_RETURNS = 3;

class HookFault extends Error {
  constructor(readonly fault: Fault) {
    super(fault.type);
  }
}

function stopIfBlocked(event: Occasion["event"], { blocked }: Fired): void {
  if (blocked) throw new HookFault({ type: "hook", event, name: blocked.name, detail: blocked.output });
}

function faultOf(error: unknown): Fault {
  if (error instanceof HookFault) return error.fault;
  if (error instanceof AgentError) return { type: "agent", kind: error.kind, detail: error.detail };
  return error instanceof GitError
    ? { type: "git", detail: error.report }
    : { type: "unexpected", detail: String(error) };
}

function toolGate({ config }: Runtime, { plan }: Task, fire: Fire): ToolGate | undefined {
  const hooks = config.hooks.filter(({ event, workflows }) =>
    event.endsWith("_tool") && (workflows?.includes(plan.request.workflow) ?? true)
  );
  if (!hooks.length) return undefined;
  const on = (
    event: "before_tool" | "after_tool",
    { tool, nativeTool, input, command, paths }: ToolCall,
    output?: unknown,
  ): Promise<Fired> =>
    fire({
      event,
      names: [tool, nativeTool],
      paths,
      context: { tool, native_tool: nativeTool, input, command, output },
    });
  return {
    timeoutMs: hooks.reduce((sum, hook) => sum + hook.timeout_seconds * 1000, 2000),
    async before(call) {
      const { blocked, notes } = await on("before_tool", call);
      return blocked
        ? { deny: `The repository's hook "${blocked.name}" denied this call.\n\n${blocked.told}` }
        : { note: notes.join("\n\n") || undefined };
    },
    async after(call, output) {
      const { blocked, notes } = await on("after_tool", call, output);
      return { note: [...notes, ...blocked ? [blocked.told] : []].join("\n\n") || undefined };
    },
  };
}

/** One conversation, which fills in the result as it goes so that a failure keeps what there is. */
class Conversation {
  answer: unknown;
  checks: readonly string[] = [];
  /** The work as it was before the checks ran. */
  collected?: Collected;

  constructor(
    private readonly runtime: Runtime,
    private readonly step: Step,
    private readonly tree: WorkTree,
    private readonly fire: Fire,
  ) {}

  /** @param mayRun whether the tree's code may be run: a pull request that is only being reviewed is data */
  async hold(session: Session, prompt: string, mayRun: boolean): Promise<void> {
    let noted = false;
    for (let returns = 0;;) {
      this.answer = await askFor(session, prompt, this.step.answer);
      if (
        !mayRun || !this.runtime.config.hooks.some(({ event }) => event === "after_edit" || event === "before_finish")
      ) return;
      const { finishing, notes } = await this.#check();
      const { blocked } = finishing;
      if (!blocked && (noted || !notes.length)) return;
      if (blocked && returns++ === MAX_RETURNS) stopIfBlocked("before_finish", finishing);
      const failure = blocked
        ? [`You are not done: the repository's check "${blocked.name}" failed.\n\n${blocked.told}`]
        : [];
      prompt = [...noted ? [] : notes, ...failure, "See to this, then give your whole answer again."].join("\n\n");
      noted ||= notes.length > 0;
      if (this.collected) await this.tree.restore(this.collected);
      this.collected = undefined;
    }
  }

  async #check(): Promise<{ finishing: Fired; notes: string[] }> {
    const { secrets } = this.runtime;
    const edits = this.step.access === "edit";
    const common = { cwd: this.tree.path, context: { answer: this.answer } };
    const { paths = [] } = edits ? await this.tree.collect(secrets) : {};
    const edited = paths.length
      ? await this.fire({ ...common, event: "after_edit", paths })
      : { notes: [], passed: [] };
    stopIfBlocked("after_edit", edited);
    if (edits) this.collected = await this.tree.collect(secrets);
    // A check written for changes, such as the test suite, would send back an agent that can change nothing.
    const finishing = await this.fire({
      ...common,
      event: "before_finish",
      paths: this.collected?.paths,
      namedOnly: !edits,
    });
    this.checks = finishing.passed;
    return { finishing, notes: [...edited.notes, ...finishing.notes] };
  }
}

function deadlineFor({ options }: Runtime, minutes: number): { signal: AbortSignal; clear(): void } {
  const controller = new AbortController();
  const cancel = (): void => controller.abort(new AgentError("cancelled"));
  const timer = setTimeout(
    () => controller.abort(new AgentError("timeout", `No answer within ${minutes} minutes.`)),
    minutes * 60_000,
  );
  options.signal?.addEventListener("abort", cancel);
  if (options.signal?.aborted) cancel();
  return {
    signal: controller.signal,
    clear: () => (clearTimeout(timer), options.signal?.removeEventListener("abort", cancel)),
  };
}

/** Never throws for the agent's faults: they are in the result. The patch is saved whether or not the agent succeeded. */
export async function think(
  runtime: Runtime,
  step: Step,
  task: Task,
  onLink?: (url: string) => void,
): Promise<AgentResult> {
  const { plan } = task;
  const { request, checkout } = plan;
  const { environment, secrets } = runtime;
  const settings = agentFor(runtime.config, request.workflow);
  const began = performance.now();
  const { signal, clear } = deadlineFor(runtime, settings.timeout_minutes);
  const result: AgentResult = { checks: [], seconds: 0 };
  let tree: WorkTree | undefined;
  let session: Session | undefined;
  let conversation: Conversation | undefined;
  const fire: Fire = async (occasion) => {
    const context = { task: step.task, work_tree: tree?.path, ...occasion.context };
    const fired = await runtime.hooks({ request, subject: plan.subject, signal, ...occasion, context });
    signal.throwIfAborted();
    return fired;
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
    const before = await fire({ event: "before_agent" });
    stopIfBlocked("before_agent", before);
    tree = await WorkTree.create((await runtime.git()).store, tempDir, checkout.commit, checkout.foreign);
    session = await agent.open({
      task: step.task,
      access: step.access === "read" ? "read" : "write",
      schema: z.toJSONSchema(step.answer),
      workTree: tree.path,
      source: { repository: runtime.repositoryName, commit: checkout.commit, ref: checkout.ref },
      signal,
      gate: toolGate(runtime, task, fire),
      onLink: (url) => (result.link = url, onLink?.(url)),
    });
    conversation = new Conversation(runtime, step, tree, fire);
    const notes = before.notes.length ? ["# From the repository's hooks", ...before.notes] : [];
    await conversation.hold(session, [task.prompt, ...notes].join("\n\n"), step.access !== "read" || !checkout.foreign);
    Object.assign(result, { answer: conversation.answer, checks: conversation.checks });
  } catch (error) {
    result.fault = faultOf(signal.aborted ? signal.reason : error);
  } finally {
    clear();
    await session?.close();
  }

  await removeFile(environment.stateDir, patchName(plan.id));
  try {
    const collected = step.access === "edit" ? conversation?.collected ?? await tree?.collect(secrets) : undefined;
    if (collected?.patch?.length) await saveFile(environment.stateDir, patchName(plan.id), collected.patch);
    if (collected?.leaks.length) result.fault = { type: "leak", paths: [...collected.leaks] };
    if (collected && !collected.patch) result.fault ??= { type: "too_large" };
  } catch (error) {
    result.fault ??= faultOf(error);
  }
  if (tree) await Deno.remove(tree.path, { recursive: true }).catch(() => {});
  const stored = withoutSecrets(
    { ...result, usage: session?.usage(), seconds: (performance.now() - began) / 1000 },
    secrets,
  );
  await saveFile(environment.stateDir, resultName(plan.id), JSON.stringify(stored));
  return stored;
}
