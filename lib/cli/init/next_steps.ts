/** What is left for a person to do after `init`. */
import type { Backend, Config } from "../../config/config.ts";
import { ALLOW_FORK_EVENTS, ALLOW_PULL_REQUESTS, createLabels, STEERING_LABELS } from "../repository_settings.ts";
import { runsCode, type WorkflowFile } from "../workflow_files.ts";
import { hooksText } from "./project_hooks.ts";
import type { Project } from "./projects/project.ts";

export interface Situation {
  readonly config: Config;
  readonly configFile: string;
  /** The config is the one that `init` just wrote. */
  readonly fresh: boolean;
  readonly backends: readonly Backend[];
  readonly chosen?: Backend;
  readonly projects: readonly Project[];
  readonly predecessors: readonly WorkflowFile[];
}

function hooksStep({ config, configFile, fresh, projects }: Situation): string | undefined {
  if (fresh && projects.length) {
    const found = projects.map(({ tool, test }) =>
      test ? `  ${tool}: tests with \`${test}\`` : `  ${tool}: no tests were found, so there is no check`
    );
    return [`Check the hooks that install and test your project, in ${configFile}:`, ...found].join("\n");
  }
  if (config.hooks.some(({ event }) => event === "setup")) return undefined;
  if (!projects.length) return `If your tests need dependencies, install them with a \`setup\` hook in ${configFile}.`;
  return `So that the agent can run your tests, add these to ${configFile}:\n${hooksText(projects).trimEnd()}`;
}

export function nextSteps(situation: Situation): string[] {
  const { config, configFile, fresh, backends, chosen, predecessors } = situation;
  const keyed = backends.filter((backend) => backend !== "builtin" && backend !== "command");
  const enforced = predecessors.some(({ file, text }) => /enforce[-_]pr[-_]issue[-_]state|pr-hooks/.test(file + text));
  return [
    predecessors.length > 0 &&
    ["Delete these oz-for-oss workflows, or their work is done twice:", ...predecessors.map(({ file }) => `  ${file}`)]
      .join("\n"),
    enforced && config.enforce.mode !== "close" &&
    `oz-for-oss closed pull requests that had no ready issue. To keep that,\nset \`enforce.mode: close\` in ${configFile}.`,
    chosen && chosen !== config.agent.backend && `Set \`agent.backend: ${chosen}\` in ${configFile}, which was kept.`,
    fresh && (chosen === "command" || chosen === "acp") && `Name your program as \`agent.command\` in ${configFile}.`,
    backends.includes("openai") && fresh && `Set \`agent.model\` in ${configFile}.`,
    backends.some(runsCode) && hooksStep(situation),
    keyed.length > 0 && `Store the key for ${keyed.join(" and ")} as a secret:\ngh secret set OZMA_AGENT_API_KEY`,
    backends.includes("oz") && "Set WARP_ENVIRONMENT_ID under `env:` in the workflow's agent job.",
    `Create the labels that maintainers steer with:\n${createLabels(STEERING_LABELS)}`,
    ALLOW_FORK_EVENTS,
    backends.some(runsCode)
      ? ALLOW_PULL_REQUESTS
      : `Before you choose an agent that writes code:\n${ALLOW_PULL_REQUESTS}`,
    "Commit .github/ to the default branch, and run `ozma doctor`.",
  ].filter((step) => typeof step === "string");
}
