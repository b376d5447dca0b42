/** A validated config with its defaults filled in. Keys are spelt as in the YAML; schema.ts describes each one. */
import type { Wording } from "../templates.ts";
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
] as const;

export type EffectKind = (typeof EFFECT_KINDS)[number];

export const NOTICE_OUTCOMES = ["failed", "waiting", "done", "skipped"] as const;
export type NoticeOutcome = (typeof NOTICE_OUTCOMES)[number];

export interface AgentSettings {
  backend: Backend;
  command?: string[];
  args?: string[];
  allow_unsafe_args?: boolean;
  model?: string;
  /** Unset, it depends on the task. */
  effort?: Effort;
  max_prompt_tokens?: number;
  key_env?: string;
  base_url?: string;
  /** A running Codex app server, `ws://` or `wss://`. */
  url?: string;
  url_auth: "header" | "query";
  env: string[];
  /** Whether commands in a sandbox may reach more than loopback. */
  network: boolean;
  handle: string;
  timeout_minutes: number;
  profile?: string;
}

export interface Hook {
  event: HookEvent;
  name: string;
  command?: string;
  prompt?: string;
  workflows?: WorkflowName[];
  /** A regular expression, not anchored. */
  match?: string;
  paths?: string[];
  block: boolean;
  timeout_seconds: number;
  env: string[];
}

export interface Notice {
  type: "feishu" | "lark" | "slack" | "webhook";
  url_env?: string;
  secret_env?: string;
  app_id_env?: string;
  app_secret_env?: string;
  chat_id?: string;
  base_url?: string;
  workflows?: WorkflowName[];
  outcomes: NoticeOutcome[];
}

/** The least severe first. */
export const SEVERITIES = ["nit", "suggestion", "important", "critical"] as const;

/** Picks pull requests by their author or a label, and files by gitignore patterns. */
export interface Selection {
  authors: string[];
  labels: string[];
  paths: string[];
}

export interface Config {
  wording: Wording;
  agent: AgentSettings & { workflows: Record<WorkflowName, Partial<AgentSettings>> };
  disabled_workflows: WorkflowName[];
  labels: Record<LabelRole, string[]>;
  /** `folder` holds `${number}` once, and has no slash at either end. */
  specs: { folder: string };
  branches: { prefix: string };
  comments: { progress: "auto" | "always" | "never" };
  enforce: { mode?: "close" | "warn" | "off"; exempt: Selection };
  review: {
    verdicts: boolean;
    ignore: Selection;
    min_severity: (typeof SEVERITIES)[number];
    max_comments: number;
    max_parts: number;
    /** Unset, it depends on the back end. */
    verify?: boolean;
  };
  fix: { attempts: number };
  commits: { signed: "auto" | "always" | "never" };
  triage: {
    prior_triage_labels: string[];
    bot_author_allowlist: string[];
    comment: "auto" | "never";
    /** Names, with `*` for any text. An empty `allow` is every label. */
    labels: { allow: string[]; deny: string[] };
  };
  /** `reviewers` unset means the stakeholders of the changed files; empty means nobody. */
  self_improvement: { reviewers?: string[]; base_branch: string };
  /** Agent runs that people who are not maintainers can cause. */
  budgets: { runs_per_thread: number; runs_per_day: number };
  sweep: { lookback_hours: number; max_items: number; reserve_requests: number };
  instructions: { fallback_names: string[]; max_bytes: number };
  hooks: Hook[];
  notify: Notice[];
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

/** The agent settings of one workflow. What belongs to one back end is not inherited by another. */
export function agentFor(config: Pick<Config, "agent">, workflow: WorkflowName): AgentSettings {
  const { workflows, ...base } = config.agent;
  const own = workflows[workflow] ?? {};
  if (own.backend === undefined || own.backend === base.backend) return { ...base, ...own };
  for (const key of BACKEND_SETTINGS) delete base[key];
  return { ...base, ...own };
}
