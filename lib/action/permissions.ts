/** The Deno permissions that one run needs: the action grants these, and nothing else. */

import { fileURLToPath } from "node:url";
import { needsOf } from "../agents/backends.ts";
import { agentFor, type Config } from "../config/config.ts";
import { AGENT_EVENTS } from "../config/checks/hooks.ts";
import { GIT_VARIABLES } from "../git/git.ts";
import { BASIC_VARIABLES } from "../system/process.ts";
import { PROJECT_VARIABLES } from "../system/project_environment.ts";
import type { Environment } from "../engine/environment.ts";
import { canLeadTo } from "../engine/manifest.ts";
import { allManifests } from "../own_workflows/manifest.ts";
import { OWN_VARIABLES } from "./environment.ts";
import { noticeNeeds } from "../notices/needs.ts";
import { GUARDED_VARIABLES, passedVariables } from "../config/secrets.ts";

/** The `yaml` package reads these as it works. */
const LIBRARY_VARIABLES = ["LOG_TOKENS", "LOG_STREAM"];

/** The workflows that the entrypoint may ask an agent for. */
function askingWorkflows(entrypoint: string, config?: Config): string[] {
  const manifests = allManifests(config?.ownWorkflows ?? []);
  const first = manifests.find(({ name }) => name === entrypoint);
  return manifests.filter((manifest) => manifest.agent && (!first || canLeadTo(first, manifest))).map(({ name }) =>
    name
  );
}

function hostOf(url: string): string[] {
  const parsed = URL.parse(url);
  return parsed ? [`${parsed.hostname}:${parsed.port || (parsed.protocol === "http:" ? 80 : 443)}`] : [];
}

/**
 * The variables come first, so that the action can run this again with them: a notice's host is in one.
 * @param config absent if it is invalid, and the run will only report that
 */
export function permissionFlags(
  entrypoint: string,
  environment: Environment,
  config: Config | undefined,
  actionFolder: URL,
): string[] {
  const { phase, variable } = environment;
  const agents = askingWorkflows(entrypoint, config)
    .flatMap((workflow) => config && !config.disabled_workflows.includes(workflow) ? [agentFor(config, workflow)] : [])
    .filter(({ backend }) => backend !== "builtin");
  const needs = phase === "all" || phase === "agent" ? agents.map((settings) => needsOf(settings, variable)) : [];
  const notices = noticeNeeds(config && phase !== "agent" ? config.notify : [], variable);
  const usesGit = agents.length > 0;
  const usesShell = usesGit || Boolean(config?.hooks.some(({ event }) => !AGENT_EVENTS.includes(event)));
  const scratch = [environment.stateDir, `${environment.tempRoot}/ozma-work`];

  const granted = {
    env: [
      ...OWN_VARIABLES,
      ...LIBRARY_VARIABLES,
      ...GUARDED_VARIABLES,
      ...config ? passedVariables(config) : [],
      ...usesShell ? BASIC_VARIABLES : [],
      ...usesGit ? [...GIT_VARIABLES, ...PROJECT_VARIABLES] : [],
      ...needs.flatMap(({ variables }) => variables),
      ...notices.variables,
    ],
    net: [
      ...phase === "agent" ? [] : [environment.apiUrl, environment.graphqlUrl].flatMap(hostOf),
      ...needs.flatMap(({ hosts }) => hosts),
      ...notices.hosts,
    ],
    read: [fileURLToPath(actionFolder), environment.workspace, environment.eventPath, ...scratch],
    write: [environment.outputPath, environment.summaryPath, ...scratch],
    run: [...usesGit ? ["git"] : [], ...usesShell ? ["sh"] : [], ...needs.flatMap(({ programs }) => programs)],
  };
  return Object.entries(granted).flatMap(([name, values]) => {
    // Deno cannot be told of a path with a comma in it, so the folder above stands in.
    const list = [...new Set(values)].flatMap((value) => value?.replace(/\/[^/]*,.*/s, "") || []);
    return list.length ? [`--allow-${name}=${list.join(",")}`] : [];
  });
}
