/** Finds the config and validates all of it. */
import { isAbsolute, relative, resolve } from "node:path";
import type * as z from "zod";
import BUNDLED_CONFIG from "../../.github/oz/config.yml" with { type: "text" };
import type { OwnWorkflow } from "./own_workflows/definition.ts";
import { readOwnWorkflows } from "./own_workflows/read.ts";
import { nearest } from "../system/nearest.ts";
import { checkAgent } from "./checks/agent.ts";
import { checkHooks } from "./checks/hooks.ts";
import { checkLabels, checkPathPatterns } from "./checks/labels.ts";
import { checkNotices } from "./checks/notices.ts";
import { checkWorkflowNames } from "./checks/workflow_names.ts";
import { workflowsOf } from "./workflow_names.ts";
import type { Config, Hook } from "./config.ts";
import { CONFIG_FILE, findConfigFile } from "./files/config_file.ts";
import { withLineFeeds } from "./files/encoding.ts";
import { ConfigError, type Problem, throwOnErrors } from "./problems.ts";
import { configSchema, type hook as hookSchema } from "./schema.ts";
import { suggestion } from "./checks/suggestion.ts";
import { readNamedFile } from "./files/text_file.ts";
import { readWording } from "./checks/read_wording.ts";
import { YamlFile } from "./yaml/yaml_file.ts";

export { BUNDLED_CONFIG };

export interface LoadedConfig {
  config: Config;
  /** Relative to the repository. For the bundled config, where the repository's own would go. */
  file: string;
  bundled: boolean;
  warnings: Problem[];
}

/**
 * The config of the repository at `root`, else the bundled one. `options.file` names another file to read instead,
 * absolute or relative to `root`. Throws a `ConfigError` that holds every problem.
 */
export async function loadConfig(
  root: string,
  options: { file?: string; ownWorkflows?: readonly OwnWorkflow[] } = {},
): Promise<LoadedConfig> {
  const ownWorkflows = options.ownWorkflows ?? (await readOwnWorkflows(root)).workflows;
  const found = options.file === undefined ? await findConfigFile(root) : await readChosen(root, options.file);
  const { file, text } = found ?? { file: CONFIG_FILE, text: BUNDLED_CONFIG };
  return { ...parseConfig(text, file, ownWorkflows), file, bundled: !found };
}

/** Validates a config's text; `file` is the name that problems give it. Throws like `loadConfig`. */
export function parseConfig(
  text: string,
  file: string,
  ownWorkflows: readonly OwnWorkflow[] = [],
): { config: Config; warnings: Problem[] } {
  try {
    const yaml = new YamlFile(withLineFeeds(text).replace(/^\ufeff/, ""), file);
    const values = yaml.validate(configSchema);
    yaml.warnOfUnknownKeys([], Object.keys(configSchema.shape), fixForSection);
    const wording = readWording(yaml);
    const names = workflowsOf(ownWorkflows);
    checkWorkflowNames(yaml, names.all);
    checkHooks(yaml, checkAgent(yaml, names), names);
    checkNotices(yaml);
    checkLabels(yaml);
    checkPathPatterns(yaml);
    const warnings = throwOnErrors(yaml.problems).map(withoutSecrets);
    const { version: _version, workflow_comments: _comments, silenced_comments: _silenced, ...settings } = values!;
    const agent = settings.agent as Config["agent"];
    const hooks = settings.hooks.map(withDefaults);
    return { config: { ...settings, agent, wording, hooks, ownWorkflows }, warnings };
  } catch (error) {
    throw error instanceof ConfigError ? new ConfigError(error.problems.map(withoutSecrets)) : error;
  }
}

async function readChosen(root: string, chosen: string): Promise<{ file: string; text: string }> {
  const path = resolve(root, chosen);
  const inside = relative(root, path).replaceAll("\\", "/");
  const file = inside === "" || inside.startsWith("../") || isAbsolute(inside) ? path : inside;
  return { file, text: await readNamedFile(path, file) };
}

/** A key that lost its indentation becomes a section of its own. */
function fixForSection(key: string): string {
  const sections = Object.keys(configSchema.shape);
  const home = Object.entries(configSchema.shape).find(([, schema]) => {
    const inner = "unwrap" in schema ? schema.unwrap() as z.ZodType : schema;
    return "shape" in inner && Object.hasOwn(inner.shape as object, key);
  });
  if (home) return `Indent it under "${home[0]}:".`;
  return nearest(key, sections) ? suggestion(key, sections) : `The sections are: ${sections.join(", ")}.`;
}

/** An install takes minutes, and an agent that starts without it is paid for in vain. */
const SETUP_DEFAULTS = { block: true, timeout_seconds: 900 };
const HOOK_DEFAULTS = { block: false, timeout_seconds: 30 };

function withDefaults(hook: z.output<typeof hookSchema>): Hook {
  const start = [...(hook.command ?? hook.prompt ?? "").split("\n", 1)[0].trim()];
  const defaults = hook.event === "setup" ? SETUP_DEFAULTS : HOOK_DEFAULTS;
  return {
    ...hook,
    name: hook.name ?? (start.length > 40 ? `${start.slice(0, 39).join("")}…` : start.join("")),
    block: hook.block ?? defaults.block,
    timeout_seconds: hook.timeout_seconds ?? defaults.timeout_seconds,
  };
}

/** A problem is shown in a public log, and may be that a secret was written where its variable's name belongs. */
function withoutSecrets(problem: Problem): Problem {
  const { source, ...rest } = problem;
  if (problem.key?.startsWith("workflow_comments.")) return problem;
  return /env\b|url\b|key\b|token|secret|:\/\//i.test(`${problem.key ?? ""} ${source}`) ? rest : problem;
}
