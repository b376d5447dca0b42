import { checkAgent } from "../../agents/check.ts";
import { KEY_VARIABLE } from "../../agents/endpoints.ts";
import type { Config } from "../../config/config.ts";
import type { Variables } from "../../system/process.ts";
import { agentsInUse } from "../workflow_files.ts";
import { fix, pass, type Result } from "./result.ts";

function adviceOn(what: string, detail: string): string {
  if (what === "program") return "Install it, or correct `agent.command`.";
  if (!/KEY is not set/.test(detail)) return "";
  return `Export it to try the agent here.\nFor runs on GitHub: gh secret set ${KEY_VARIABLE}`;
}

export async function checkAgents(config: Config, root: string, variable: Variables): Promise<Result[]> {
  const distinct = new Map(agentsInUse(config).map((settings) => [JSON.stringify(settings), settings]));
  const tempDir = await Deno.makeTempDir({ prefix: "ozma-doctor-" });
  const results = new Map<string, Result>();
  const add = (result: Result): unknown => results.set(result.detail, result);
  try {
    for (const settings of distinct.values()) {
      if (settings.backend === "builtin") add(pass("builtin needs no program or key."));
      for (const { what, ok, detail } of await checkAgent(settings, { workspace: root, tempDir, variable, log() {} })) {
        const said = `${settings.backend} ${what}: ${detail}`;
        add(ok ? pass(said) : fix(`${said}\n${adviceOn(what, detail)}`.trim()));
      }
    }
  } finally {
    await Deno.remove(tempDir, { recursive: true });
  }
  return [...results.values()];
}
