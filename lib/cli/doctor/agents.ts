import { checkAgent, type Finding } from "../../agents/check.ts";
import { agentsInUse } from "../../config/agents_in_use.ts";
import type { Backend, Config } from "../../config/config.ts";
import type { Variables } from "../../system/process.ts";
import { fix, pass, type Result, skip } from "./result.ts";

/** Runs happen on GitHub, so a key that this machine lacks is no fault. */
function resultOf(backend: Backend, { what, ok, detail }: Finding): Result {
  const said = `${backend} ${what}: ${detail}`;
  if (ok) return pass(said);
  if (what === "program") return fix(`${said}\nInstall it, or correct \`agent.command\`.`);
  if (!/ is not set/.test(detail)) return fix(said);
  return skip(`${said}\nThat is so only on this machine: runs on GitHub read the repository's secret.`);
}

export async function checkAgents(config: Config, root: string, variable: Variables): Promise<Result[]> {
  const distinct = new Map(agentsInUse(config).map((settings) => [JSON.stringify(settings), settings]));
  const tempDir = await Deno.makeTempDir({ prefix: "ozma-doctor-" });
  const results = new Map<string, Result>();
  const add = (result: Result): unknown => results.set(result.detail, result);
  try {
    for (const settings of distinct.values()) {
      if (settings.backend === "builtin") add(pass("builtin needs no program or key."));
      for (const finding of await checkAgent(settings, { workspace: root, tempDir, variable, log() {} })) {
        add(resultOf(settings.backend, finding));
      }
    }
  } finally {
    await Deno.remove(tempDir, { recursive: true });
  }
  return [...results.values()];
}
