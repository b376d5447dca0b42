/** The repository's settings, adjusted for a dry run, and one event played through the real pipeline under them. */

import type { Agent } from "../agents/agent.ts";
import { workspaceCommand } from "../agents/workspace_command.ts";
import type { AgentSettings, Config, Hook, HookEvent } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { Environment } from "../engine/environment.ts";
import type { Observer, RunEvent } from "../engine/observer.ts";
import type { Ending } from "../engine/outcome.ts";
import { runPipeline } from "../action/run.ts";
import type { RunOptions } from "../engine/runtime.ts";
import { quote, type Variables } from "../system/process.ts";
import { sourceOf } from "../markdown/parts.ts";
import { redact } from "../system/secrets.ts";
import { withAgentForAll, withoutModels } from "./abilities.ts";
import type { Entry, WorkflowRun } from "./report.ts";
import { RunLog } from "./run_log.ts";
import type { Describe } from "./writes.ts";

/** What every event of one dry run shares. */
export interface DryRunContext {
  readonly repository: Repository;
  /** The user's own variables. */
  readonly variable: Variables;
  /** A scratch folder that is removed afterwards. */
  readonly folder: string;
  /** Recorded answers, the configured back end, or `builtin` whatever the config says. */
  readonly agent: Agent | "configured" | "builtin";
  /** Recorded answers stand in for every workflow, and not only where the config has a back end that can do it. */
  readonly showsAll: boolean;
  /** The form of the workflow file. */
  readonly jobs: 1 | 3;
  readonly runHooks: boolean;
  readonly signal?: AbortSignal;
  /** Called before each event is played. */
  onStep(title: string): void;
}

/** Inside a job, these would describe that job and not the dry run. */
const RUNNER_VARIABLE = /^(GITHUB_|RUNNER_|SELF_IMPROVEMENT_|OZMA_(?!AGENT_API_KEY$|REQUEST_TIMEOUT_SECONDS$))/;

export function variablesWith(
  { variable, folder }: Pick<DryRunContext, "variable" | "folder">,
  own: Record<string, string | undefined>,
): Variables {
  const values: typeof own = { RUNNER_TEMP: folder, ...own };
  return (name) => RUNNER_VARIABLE.test(name) ? values[name] : variable(name);
}

export function playedConfig({ repository: { config }, agent, showsAll }: DryRunContext): Config {
  if (agent === "builtin") return withoutModels(config);
  return showsAll ? withAgentForAll(config) : config;
}

const DO_NOTHING = ":";
const EVENTS_IN_WORK_TREE: readonly HookEvent[] = ["setup", "after_edit", "before_finish"];

/** The workspace may be a fixture's checkout, while the programs that the config names are in the user's repository. */
async function adjustedConfig(context: DryRunContext): Promise<Config> {
  const { repository: { root }, runHooks } = context;
  const config = playedConfig(context);
  const adjust = async <Settings extends Partial<AgentSettings>>(settings: Settings): Promise<Settings> => {
    return settings.command ? { ...settings, command: await workspaceCommand(settings.command, root) } : settings;
  };
  const commandOf = ({ event, command }: Hook): string | undefined => {
    if (!command) return undefined;
    if (!runHooks) return DO_NOTHING;
    return EVENTS_IN_WORK_TREE.includes(event) ? command : `cd ${quote(root)} || exit; ${command}`;
  };
  const workflows = await Promise.all(
    Object.entries(config.agent.workflows).map(async ([name, settings]) => [name, await adjust(settings)]),
  );
  return {
    ...config,
    agent: { ...await adjust(config.agent), workflows: Object.fromEntries(workflows) },
    hooks: config.hooks.map((hook) => ({ ...hook, command: commandOf(hook) })),
  };
}

function entryOf(seen: RunEvent, secrets: readonly string[], context: DryRunContext): Entry | undefined {
  if (seen.type === "warning") return { type: "warning", text: redact(seen.text, secrets) };
  if (seen.type === "notice") {
    const { title, text, button, url } = seen.news;
    return { type: "notice", services: seen.services, title, text, button, url };
  }
  if (seen.type !== "hook") return undefined;
  const isCommand = ({ event, name, command }: Hook): boolean =>
    event === seen.event && name === seen.name && command !== undefined;
  const wasSkipped = !context.runHooks && context.repository.config.hooks.some(isCommand);
  return wasSkipped ? { ...seen, result: "not run" } : seen;
}

function runOf(
  { workflow, number, outcome, notes }: Ending,
  entries: Entry[],
  secrets: readonly string[],
): WorkflowRun {
  const posted = entries.flatMap((entry) => entry.type === "write" && entry.body?.parts.map(({ text }) => text) || [])
    .join("");
  const unposted = notes.map((note) => redact(sourceOf(note), secrets).trim()).filter((note) => !posted.includes(note));
  return { workflow, number, outcome, notes: unposted, entries };
}

function observerFor(log: RunLog, context: DryRunContext, { phase }: Environment, describe: Describe): Observer {
  return (seen, secrets) => {
    if (seen.type === "began") return log.begin(seen.request);
    if (seen.type === "ended") return log.end(seen.ending, phase !== "agent");
    if (seen.type === "wrote") return log.add(describe(seen.effect, seen.receipt, secrets));
    const entry = entryOf(seen, secrets, context);
    const followsEnd = seen.type === "notice" || (seen.type === "hook" && seen.event === "after_workflow");
    if (entry && followsEnd) log.addAfterEnd(entry);
    else if (entry) log.add(entry);
  };
}

export async function runEvent(
  context: DryRunContext,
  options: Pick<RunOptions, "entrypoint" | "environment" | "event" | "originUrl" | "fixture">,
  describe: Describe,
): Promise<WorkflowRun[]> {
  const { agent, signal, jobs, folder } = context;
  const repository = { ...context.repository, config: await adjustedConfig(context) };
  const stateDir = await Deno.makeTempDir({ dir: folder, prefix: "state-" });
  const log = new RunLog();
  const runJob = (phase: Environment["phase"]): ReturnType<typeof runPipeline> => {
    const token = phase === "agent" ? "" : options.environment.token;
    const environment = { ...options.environment, phase, token, stateDir };
    const observe = observerFor(log, context, environment, describe);
    log.startJob();
    const recorded = typeof agent === "string" ? undefined : agent;
    return runPipeline({ ...options, environment, signal, repository, observe, agent: recorded });
  };
  const { secrets, hasTasks } = await runJob(jobs === 1 ? "all" : "prepare");
  if (hasTasks) {
    await runJob("agent");
    await runJob("apply");
  }
  const runs = await Promise.all(
    log.groups.map(async ({ ending, entries }) => ending && runOf(ending, await Promise.all(entries), secrets)),
  );
  return runs.filter((run) => run !== undefined);
}
