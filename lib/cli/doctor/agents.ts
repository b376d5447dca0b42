import { checkAgent, type Finding } from "../../agents/check.ts";
import { agentsInUse } from "../../config/agents_in_use.ts";
import type { AgentSettings, Config } from "../../config/config.ts";
import type { Variables } from "../../system/process.ts";
import { ozmaFiles, stepsOf, type WorkflowFile } from "../workflow_files.ts";
import { fix, pass, type Result, skip } from "./result.ts";

/** Runs happen on GitHub, so this machine need not have the key, nor a program that a workflow file installs. */
function resultOf({ backend, command }: AgentSettings, finding: Finding, scripts: string): Result {
  const { what, ok, detail, cause } = finding;
  const said = `${backend} ${what}: ${detail}`;
  if (ok) return pass(said);
  if (what === "program") {
    const isOnRunner = command !== undefined && !command[0].includes("/") && scripts.includes(command[0]);
    if (isOnRunner) return skip(`${said}\nThat is so only on this machine, if the step that names it installs it.`);
    return fix(`${said}\nInstall it in a step before Ozma's, or correct \`agent.command\`.`);
  }
  if (cause !== "missing_key") return fix(said);
  return skip(`${said}\nThat is so only on this machine: runs on GitHub read the repository's secret.`);
}

export async function checkAgents(
  root: string,
  files: readonly WorkflowFile[],
  config: Config,
  variable: Variables,
): Promise<Result[]> {
  const scripts = ozmaFiles(files).flatMap(stepsOf).map(({ run }) => run ?? "").join("\n");
  const distinct = new Map(agentsInUse(config).map((settings) => [JSON.stringify(settings), settings]));
  const tempDir = await Deno.makeTempDir({ prefix: "ozma-doctor-" });
  const results = new Map<string, Result>();
  const add = (result: Result): unknown => results.set(result.detail, result);
  try {
    for (const settings of distinct.values()) {
      if (settings.backend === "builtin") add(pass("builtin needs no program or key."));
      for (const finding of await checkAgent(settings, { workspace: root, tempDir, variable, log() {} })) {
        add(resultOf(settings, finding, scripts));
      }
    }
  } finally {
    await Deno.remove(tempDir, { recursive: true });
  }
  return [...results.values()];
}
