/** Hooks that could never fire, or never do what they promise. */
import { type AgentSettings, EFFECT_KINDS, type Hook, type HookEvent, type WorkflowName } from "../config.ts";
import { validFields } from "../yaml/valid_fields.ts";
import type { Finding } from "../problems.ts";
import { hook as hookSchema } from "../schema.ts";
import { SECRET_NAME } from "../secret_name.ts";
import type { WorkflowNames } from "../workflow_names.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";
import { suggestion } from "./suggestion.ts";

const TOOL_EVENTS: readonly HookEvent[] = ["before_tool", "after_tool"];
/** The events that come only where an agent runs. */
export const AGENT_EVENTS: readonly HookEvent[] = [
  "before_agent",
  "setup",
  ...TOOL_EVENTS,
  "after_edit",
  "before_finish",
];

/** The events on which a key means something. */
const EVENTS_OF = {
  match: [...TOOL_EVENTS, "before_write"],
  paths: [...TOOL_EVENTS, "after_edit", "before_finish", "before_write"],
  prompt: ["before_workflow", ...AGENT_EVENTS],
} satisfies Partial<Record<keyof Hook, HookEvent[]>>;

type Fault = Finding & { at?: keyof Hook };
type Agents = ReadonlyMap<WorkflowName, AgentSettings>;

export function checkHooks(yaml: YamlFile, agents: Agents, names: WorkflowNames): void {
  const hooks = yaml.valueAt(["hooks"]);
  for (const index of Array.isArray(hooks) ? hooks.keys() : []) {
    const path = ["hooks", index];
    if (!yaml.keysAt(path).length || yaml.hasMaxErrors) continue;
    const hook = validFields(yaml, path, hookSchema);
    const has = (key: string): boolean => yaml.valueAt([...path, key]) !== undefined;
    const faults = [
      ...actionFaults(hook, has),
      ...filterFaults(hook, names),
      ...setupFaults(hook, names),
      ...toolFaults(hook, agents),
    ];
    for (const { at, ...finding } of faults) {
      yaml.report(at ? [...path, at] : path, finding);
    }
  }
}

function* actionFaults({ event, block, command }: Partial<Hook>, has: (key: string) => boolean): Generator<Fault> {
  if (!has("command") && !has("prompt")) {
    yield { message: "this hook does nothing", fix: "Give it a command, a prompt, or both." };
  } else if (block && event === "after_workflow") {
    yield {
      at: "block",
      message: "after_workflow has nothing left to block",
      fix: "Remove block, or use before_write.",
    };
  } else if (block && !has("command")) {
    yield { at: "block", message: "only a command's exit code can block", fix: "Add a command, or remove block." };
  }
  if (command?.includes("\u00a0")) {
    const message = "the command has a no-break space, which the shell takes for part of a word";
    yield { at: "command", severity: "warning", message, fix: "Use ordinary spaces." };
  }
  for (const key of ["match", "paths", "prompt"] as const) {
    const events: readonly HookEvent[] = EVENTS_OF[key];
    if (!event || !has(key) || events.includes(event)) continue;
    const message = key === "prompt"
      ? `no agent is left to read a prompt at ${event}`
      : `${key} can never match on ${event}`;
    yield { at: key, message, fix: `Remove ${key}, or use one of these events: ${events.join(", ")}.` };
  }
}

function* filterFaults(
  { event, match, paths, workflows }: Partial<Hook>,
  { all, asking }: WorkflowNames,
): Generator<Fault> {
  if (event === "before_write" && match && !EFFECT_KINDS.some((kind) => new RegExp(match).test(kind))) {
    yield {
      at: "match",
      message: "this can never match: it fits no kind of effect",
      fix: suggestion(match, EFFECT_KINDS),
    };
  }
  if (paths?.every((pattern) => /^[!#]|^\.\.?\//.test(pattern))) {
    yield {
      at: "paths",
      message: "this can never match: no pattern selects a file",
      fix: 'Add one like "src/**" (with no leading ./), or remove paths to mean all files.',
    };
  }
  const needsAnyAgent = event && event !== "setup" && AGENT_EVENTS.includes(event);
  if (needsAnyAgent && workflows?.every((name) => all.includes(name) && !asking.includes(name))) {
    yield {
      at: "workflows",
      message: `this can never match: ${event} needs an agent, and none runs in ${workflows.join(", ")}`,
      fix: `Use another event, or one of: ${asking.join(", ")}.`,
    };
  }
}

function* setupFaults(
  { event, workflows, env = [] }: Partial<Hook>,
  { all, runningCode }: WorkflowNames,
): Generator<Fault> {
  if (event !== "setup") return;
  if (workflows?.every((name) => all.includes(name) && !runningCode.includes(name))) {
    yield {
      at: "workflows",
      message: `this can never match: setup is for tasks that may run code, and ${workflows.join(", ")} run none`,
      fix: `Use before_agent, or one of: ${runningCode.join(", ")}.`,
    };
  }
  if (env.some((name) => SECRET_NAME.test(name))) {
    yield {
      at: "env",
      severity: "warning",
      message: "a setup hook is given no secret, and a variable here is named like one",
      fix: "Remove it. Download private packages in a step before Ozma's, and install them from that folder.",
    };
  }
}

/** These back ends have tools, and give Ozma no say in their use. */
function hidesToolCalls({ backend, url }: AgentSettings): boolean {
  return backend === "codex" ? url !== undefined : backend === "command" || backend === "oz";
}

function* toolFaults({ event, workflows, block }: Partial<Hook>, agents: Agents): Generator<Fault> {
  if (!event || !TOOL_EVENTS.includes(event)) return;
  const unseen = [...agents].filter(([name, settings]) =>
    (workflows?.includes(name) ?? true) && hidesToolCalls(settings)
  );
  if (!unseen.length) return;
  const backends = new Set(unseen.map(([, { backend }]) => backend === "codex" ? "codex (with url)" : backend));
  const gate = block && event === "before_tool";
  yield {
    at: gate ? "block" : "event",
    severity: gate ? "error" : "warning",
    message: `the ${[...backends].join(" and ")} back end does not show Ozma its tool calls, so this ${event} hook ` +
      `${gate ? "could block nothing" : "will not run"} in ${unseen.map(([workflow]) => workflow).join(", ")}`,
    fix: "Use the claude back end or a local codex there, or limit the hook with workflows.",
  };
}
