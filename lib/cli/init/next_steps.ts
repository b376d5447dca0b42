/** What is left for a person to do after `init`. */
import { backendsInUse } from "../../config/agents_in_use.ts";
import type { Config } from "../../config/config.ts";
import type { Plan } from "../install/plan.ts";
import type { Predecessor } from "../oz_for_oss.ts";
import { ALLOW_PULL_REQUESTS, allowForkEvents, createLabels, missingLabels } from "../repository_settings.ts";
import { oneLine } from "../show_problems.ts";
import type { Settings } from "./choices.ts";
import { hooksText } from "./project_hooks.ts";
import type { Project } from "./projects/project.ts";

export interface AfterInit {
  readonly config: Config;
  readonly configFile: string;
  /** The config is the one that `init` just wrote. */
  readonly fresh: boolean;
  readonly settings: Settings;
  readonly plan: Plan;
  /** The repository's labels, if they could be read. */
  readonly labels?: readonly string[];
  /** On labels of the repository's that an existing config or taxonomy does not use. */
  readonly labelAdvice: readonly string[];
  readonly projects: readonly Project[];
  readonly predecessors: readonly Predecessor[];
}

type Step = string | false | undefined;

export function nextSteps(after: AfterInit): string[] {
  const { config, configFile, settings, plan: { setup, paths, texts }, labels } = after;
  const missing = missingLabels(config, labels ?? []);
  const roles = Object.entries(settings.labels).map(([role, names]) => `  ${role}: ${oneLine(names.join(", "))}`);
  const steps: Step[] = [
    ...predecessorSteps(after),
    roles.length > 0 && [`Check which of your labels Ozma takes for its own, in ${configFile}:`, ...roles].join("\n"),
    ...after.labelAdvice,
    ...agentSteps(after),
    missing.length > 0 && `Create the labels that maintainers steer with:\n${createLabels(missing)}`,
    setup.forkEvents && !setup.private && !setup.enterpriseServer && allowForkEvents(paths.events, texts.events ?? ""),
    setup.runsCode && ALLOW_PULL_REQUESTS,
    setup.enterpriseServer && setup.runsCode &&
    "The three-job form does not work on Enterprise Server, so the agent runs in the job that holds the token.\n" +
      "Give it a runner that is thrown away after each job.",
    "If your organization allows only listed actions, add denoland/setup-deno@*" +
    `${setup.action ? ` and ${setup.action.split("@")[0]}@*` : ""} to the list.`,
    "Commit .github/ to the default branch, and run `ozma doctor`. With a token it checks GitHub's labels and settings:\n" +
    "GITHUB_TOKEN=$(gh auth token) ozma doctor",
  ];
  return steps.filter((step) => typeof step === "string");
}

function predecessorSteps({ predecessors, config, configFile }: AfterInit): Step[] {
  const listed = (title: string, isShared: boolean): Step => {
    const files = predecessors.filter((one) => one.isShared === isShared).map(({ file }) => `  ${file}`);
    return files.length > 0 && [title, ...files].join("\n");
  };
  const enforced = predecessors.some(({ file, text }) => /enforce[-_]pr[-_]issue[-_]state|pr-hooks/.test(file + text));
  return [
    listed("Delete these oz-for-oss workflows, or their work is done twice:", false),
    listed("Keep these, which do other work too, but take out their jobs that run oz-for-oss:", true),
    enforced && config.enforce.mode !== "close" &&
    `oz-for-oss closed pull requests that had no ready issue. To keep that,\nset \`enforce.mode: close\` in ${configFile}.`,
  ];
}

function agentSteps(after: AfterInit): Step[] {
  const { config, configFile, settings: { backend, model }, plan: { setup, paths } } = after;
  const keyed = backendsInUse(config).filter((name) => name !== "builtin" && name !== "command");
  const store = ({ name, isSecret }: { name: string; isSecret: boolean }): string =>
    isSecret ? `gh secret set ${name}` : `gh secret set ${name}   # or: gh variable set ${name}`;
  return [
    (backend === "command" || backend === "acp") &&
    `Name your program as \`agent.command\` in ${configFile}.\n` +
      `Unless the repository holds it, install it in a step before the one that runs the agent, in ${paths.jobs}.`,
    backend === "openai" && !model && `Check \`agent.model\` in ${configFile}.`,
    setup.runsCode && hooksStep(after),
    setup.needsKey &&
    `Store the key for ${keyed.join(" and ") || "your agent"} as a secret:\ngh secret set OZMA_AGENT_API_KEY`,
    setup.variables.length > 0 &&
    ["Store the values that the config needs:", ...new Set(setup.variables.map(store))].join("\n"),
  ];
}

function hooksStep({ config, configFile, fresh, projects }: AfterInit): Step {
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
