/** A validated config with its defaults filled in. Keys are spelt as in the YAML; schema.ts describes each one. */
import type * as z from "zod";
import type { OwnWorkflow } from "./own_workflows/definition.ts";
import type { Wording } from "../templates.ts";
import type { configSchema } from "./schema.ts";
import type { WorkflowName } from "./workflow_names.ts";

export { namespaceOf, WORKFLOW_NAMES, type WorkflowName } from "./workflow_names.ts";

export const DEFAULT_HANDLE = "oz-agent";

/** A login as people type it, with or without its `@`. */
export const HANDLE = /^@?[A-Za-z0-9][\w-]*(\[bot\])?$/;

/** The labels that steer the life cycle, by role, as oz-for-oss names them. Ozma applies the first and knows all. */
export const DEFAULT_LABELS = {
  triaged: ["triaged"],
  needs_triage: [] as string[],
  needs_info: ["needs-info"],
  ready_to_spec: ["ready-to-spec"],
  ready_to_implement: ["ready-to-implement"],
  plan_approved: ["plan-approved"],
  review: ["oz-review"],
};
export type LabelRole = keyof typeof DEFAULT_LABELS;

export const BACKENDS = ["builtin", "command", "codex", "claude", "acp", "openai", "oz"] as const;
export type Backend = (typeof BACKENDS)[number];

export const EFFORTS = ["none", "minimal", "low", "medium", "high", "xhigh", "max"] as const;
export type Effort = (typeof EFFORTS)[number];

export const HOOK_EVENTS = [
  "before_workflow",
  "before_agent",
  "setup",
  "before_tool",
  "after_tool",
  "after_edit",
  "before_finish",
  "before_write",
  "after_workflow",
] as const;
export type HookEvent = (typeof HOOK_EVENTS)[number];

/** What a `before_write` hook's `match` is tried on. */
export const EFFECT_KINDS = [
  "comment",
  "label",
  "assign",
  "close",
  "reopen",
  "review",
  "push",
  "pull_request",
  "issue",
] as const;

export type EffectKind = (typeof EFFECT_KINDS)[number];

export const NOTICE_OUTCOMES = ["failed", "waiting", "done", "skipped"] as const;
export type NoticeOutcome = (typeof NOTICE_OUTCOMES)[number];

type Parsed = z.output<typeof configSchema>;

export type AgentSettings = Omit<Parsed["agent"], "workflows">;
export type Hook = Parsed["hooks"][number] & { name: string; block: boolean; timeout_seconds: number };
export type Notice = Parsed["notify"][number];

/** The least severe first. */
export const SEVERITIES = ["nit", "suggestion", "important", "critical"] as const;

/** Picks pull requests by their author or a label, and files by gitignore patterns. */
export type Selection = Config["review"]["ignore"];

export interface Config extends Omit<Parsed, "version" | "workflow_comments" | "silenced_comments" | "agent"> {
  wording: Wording;
  /** Each is a file beside the config, and no key of it. */
  ownWorkflows: readonly OwnWorkflow[];
  agent: AgentSettings & { workflows: Record<WorkflowName, Partial<AgentSettings>> };
  hooks: Hook[];
}

export const BACKEND_SETTINGS = [
  "command",
  "args",
  "allow_unsafe_args",
  "model",
  "effort",
  "max_prompt_tokens",
  "key_env",
  "base_url",
  "url",
] as const;

/** The config's wording, with the names that every text may use. */
export function wordingOf({ wording, agent, labels }: Config): Wording {
  const labelNames = Object.entries(labels).map(([role, [name]]) => [`${role}_label`, name]);
  return { ...wording, about: { handle: agent.handle, ...Object.fromEntries(labelNames) } };
}

/** The agent settings of one workflow. What belongs to one back end is not inherited by another. */
export function agentFor(config: Pick<Config, "agent">, workflow: WorkflowName): AgentSettings {
  const { workflows, ...base } = config.agent;
  const own = workflows[workflow] ?? {};
  if (own.backend === undefined || own.backend === base.backend) return { ...base, ...own };
  for (const key of BACKEND_SETTINGS) delete base[key];
  return { ...base, ...own };
}
