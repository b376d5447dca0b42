/** The repository's settings, adjusted for a dry run, and one event played through the real pipeline under them. */

import type { Agent } from "../agents/agent.ts";
import { workspaceCommand } from "../agents/workspace_command.ts";
import type { AgentSettings, Config, Hook } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { RunEvent } from "../engine/observer.ts";
import type { Ending } from "../engine/outcome.ts";
import { runPipeline } from "../action/run.ts";
import type { RunOptions } from "../engine/runtime.ts";
import { quote, type Variables } from "../system/process.ts";
import { sourceOf } from "../markdown/parts.ts";
import { redact } from "../system/secrets.ts";
import type { Entry, WorkflowRun } from "./report.ts";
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
  readonly runHooks: boolean;
  readonly signal?: AbortSignal;
  /** Called before each event is played. */
  onStep(title: string): void;
}

/** Inside a job, these would describe that job and not the dry run. */
const RUNNER_VARIABLE = /^(GITHUB_|RUNNER_|SELF_IMPROVEMENT_|OZMA_(?!AGENT_API_KEY$|REQUEST_TIMEOUT_SECONDS$))/;

export function variablesWith({ variable, folder }: DryRunContext, own: Record<string, string | undefined>): Variables {
  const values: typeof own = { RUNNER_TEMP: folder, ...own };
  return (name) => RUNNER_VARIABLE.test(name) ? values[name] : variable(name);
}

/** The workspace may be a fixture's checkout, while the programs that the config names are in the user's repository. */
async function adjustedConfig({ repository: { root, config }, agent, runHooks }: DryRunContext): Promise<Config> {
  const adjust = async <Settings extends Partial<AgentSettings>>(settings: Settings): Promise<Settings> => {
    if (agent === "builtin") return { ...settings, backend: "builtin" };
    return settings.command ? { ...settings, command: await workspaceCommand(settings.command, root) } : settings;
  };
  const commandOf = ({ event, command }: Hook): string | undefined => {
    if (!command || !runHooks) return command && ":";
    const inWorkTree = event === "after_edit" || event === "before_finish";
    return inWorkTree ? command : `cd ${quote(root)} || exit; ${command}`;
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

interface Group {
  ending?: Ending;
  readonly entries: (Entry | Promise<Entry>)[];
}

export async function runEvent(
  context: DryRunContext,
  options: Pick<RunOptions, "entrypoint" | "environment" | "event" | "originUrl" | "fixture">,
  describe: Describe,
): Promise<WorkflowRun[]> {
  const { agent, signal } = context;
  // A sweep's items begin and end within it. A workflow's `after_workflow` hooks and its notices come after its ending.
  const groups: Group[] = [];
  const running: Group[] = [];
  const newGroup = (): Group => groups[groups.push({ entries: [] }) - 1];
  let group = newGroup();
  const { secrets } = await runPipeline({
    ...options,
    signal,
    agent: typeof agent === "string" ? undefined : agent,
    repository: { ...context.repository, config: await adjustedConfig(context) },
    observe(seen, secrets) {
      if (seen.type === "began") running.push(group = newGroup());
      if (seen.type === "ended") {
        group = running.pop() ?? newGroup();
        group.ending = seen.ending;
      }
      const entry = seen.type === "wrote"
        ? describe(seen.effect, seen.receipt, secrets)
        : entryOf(seen, secrets, context);
      if (entry) group.entries.push(entry);
    },
  });
  const runs = await Promise.all(
    groups.map(async ({ ending, entries }) => ending && runOf(ending, await Promise.all(entries), secrets)),
  );
  return runs.filter((run) => run !== undefined);
}
