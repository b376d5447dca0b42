/** Running a repository's hooks. Loaded only where there are any. */

import ignore from "ignore";
import type { Config, Hook, HookEvent } from "../config/config.ts";
import { guardedVariables } from "../config/secrets.ts";
import { BASIC_VARIABLES, pickVariables, run, type Variables } from "../system/process.ts";
import { projectEnvironment } from "../system/project_environment.ts";
import { redact } from "../system/secrets.ts";

const MAX_OUTPUT_BYTES = 16 * 1024;

/** The thread as hooks are told of it. */
export interface Subject {
  readonly title: string;
  readonly body: string;
  readonly author?: string;
  readonly labels: readonly string[];
  readonly url: string;
  readonly pull_request: boolean;
}

export interface HookRan {
  readonly type: "hook";
  readonly event: HookEvent;
  readonly name: string;
  readonly result: "passed" | "failed" | "timed out";
  readonly blocked: boolean;
  readonly output: string;
}

interface Host {
  readonly config: Config;
  readonly environment: { readonly variable: Variables; readonly repository: string; readonly workspace: string };
  readonly secrets: readonly string[];
  /** True in a dry run of either kind. */
  readonly isDryRun: boolean;
  observe(event: HookRan | { type: "warning"; text: string }): void;
}

/** What the hooks of one event are chosen by, and told. */
export interface HookInput {
  readonly event: HookEvent;
  readonly request: { workflow: string; number: number; cause: string; by?: { login: string } };
  readonly subject?: Subject;
  /** More of the JSON on standard input. */
  readonly context?: Record<string, unknown>;
  /** The workspace by default. */
  readonly cwd?: string;
  /** The `HOME` that is shared with the agent's commands, whose environment the hook then has. By default, the runner's. */
  readonly home?: string;
  /** What `match` is tried on. */
  readonly names?: readonly string[];
  /** What `paths` is tried on. */
  readonly paths?: readonly string[];
  /** Leaves out the hooks that apply to every workflow without naming this one. */
  readonly namedOnly?: boolean;
  readonly signal?: AbortSignal;
}

export interface HookResult {
  /** The hook that blocked, after which no other ran. `told` is its prompt and output, for the agent. */
  readonly blocked?: { readonly name: string; readonly output: string; readonly told: string };
  /** What prompt hooks have to say to the agent. */
  readonly notes: readonly string[];
  /** The names of the commands that succeeded. */
  readonly passed: readonly string[];
}

function applies(hook: Hook, { event, request, names = [], paths = [], namedOnly }: HookInput): boolean {
  const coversWorkflow = hook.workflows ? hook.workflows.includes(request.workflow) : !namedOnly;
  if (hook.event !== event || !coversWorkflow) return false;
  if (hook.match && !names.some((name) => new RegExp(hook.match!).test(name))) return false;
  if (!hook.paths) return true;
  const patterns = ignore({ allowRelativePaths: true }).add(hook.paths);
  return paths.some((path) => path !== "" && patterns.ignores(path));
}

function variablesFor(host: Host, hook: Hook, { event, request, home }: HookInput): Record<string, string> {
  const { variable } = host.environment;
  const inherited = home ? projectEnvironment(variable, home) : pickVariables(variable, BASIC_VARIABLES);
  // An install runs its packages' scripts, and the agent can read whatever it leaves.
  const forbidden = event === "setup" ? host.secrets : guardedVariables(host.config).map(variable);
  const named = pickVariables(variable, hook.env);
  for (const [name, value] of Object.entries(named)) {
    if (!value || !forbidden.includes(value)) continue;
    delete named[name];
    host.observe({
      type: "warning",
      text: `The ${event} hook "${hook.name}" is not given ${name}, which is a secret.`,
    });
  }
  return { ...inherited, ...named, OZMA_HOOK_EVENT: event, OZMA_WORKFLOW: request.workflow };
}

async function runCommand(
  host: Host,
  hook: Hook,
  command: string,
  input: HookInput,
): Promise<Pick<HookRan, "result" | "output">> {
  const { event, request, subject, context, paths, signal } = input;
  const json = {
    event,
    hook: hook.name,
    workflow: request.workflow,
    repository: host.environment.repository,
    number: request.number || undefined,
    cause: request.cause,
    requester: request.by?.login,
    thread: subject,
    dry_run: host.isDryRun,
    paths,
    ...context,
  };
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), hook.timeout_seconds * 1000);
  try {
    const { code, stdout, stderr, aborted } = await run({
      command: ["sh", "-c", command],
      cwd: input.cwd ?? host.environment.workspace,
      env: variablesFor(host, hook, input),
      input: `${redact(JSON.stringify(json), host.secrets)}\n`,
      maxBytes: MAX_OUTPUT_BYTES,
      signal: AbortSignal.any([deadline.signal, ...signal ? [signal] : []]),
    });
    const printed = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
    const timeout = aborted ? `(timed out after ${hook.timeout_seconds} s)` : "";
    const output = redact([...printed, timeout].filter(Boolean).join("\n"), host.secrets);
    if (aborted) return { result: "timed out", output };
    return { result: code === 0 ? "passed" : "failed", output };
  } catch (error) {
    return { result: "failed", output: (error as Error).message };
  } finally {
    clearTimeout(timer);
  }
}

export async function runHooks(host: Host, input: HookInput): Promise<HookResult> {
  const notes: string[] = [];
  const passed: string[] = [];
  for (const hook of host.config.hooks.filter((hook) => applies(hook, input))) {
    const { result, output } = hook.command
      ? await runCommand(host, hook, hook.command, input)
      : { result: "passed" as const, output: "" };
    const blocked = hook.block && result !== "passed";
    host.observe({ type: "hook", event: hook.event, name: hook.name, result, blocked, output });
    const told = [hook.prompt, output].filter(Boolean).join("\n\n");
    if (blocked) return { blocked: { name: hook.name, output, told }, notes, passed };
    if (hook.command && result === "passed") passed.push(hook.name);
    // A blocking check's prompt explains its failure, so it has nothing to say when the check passes.
    const isBlockingCheck = hook.block && (hook.event === "before_finish" || hook.event === "after_edit");
    if (hook.prompt && !isBlockingCheck) notes.push(told);
  }
  return { notes, passed };
}
