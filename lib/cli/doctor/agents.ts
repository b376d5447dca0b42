import { checkAgent } from "../../agents/check.ts";
import { KEY_VARIABLE } from "../../agents/endpoints.ts";
import { agentFor, type Config } from "../../config/config.ts";
import { AGENT_WORKFLOWS } from "../../config/workflow_names.ts";
import type { Variables } from "../../system/process.ts";
import { fix, pass, type Result } from "./result.ts";

const ADVICE = {
  program: "Install it, or correct `agent.command`.",
  key: `Export it to try the agent here.\nFor runs on GitHub: gh secret set ${KEY_VARIABLE}`,
};

export async function checkAgents(config: Config, root: string, variable: Variables): Promise<Result[]> {
  const all = AGENT_WORKFLOWS.filter((name) => !config.disabled_workflows.includes(name))
    .map((name) => agentFor(config, name));
  const distinct = new Map(all.map((settings) => [JSON.stringify(settings), settings]));
  const tempDir = await Deno.makeTempDir({ prefix: "ozma-doctor-" });
  const results = new Map<string, Result>();
  const add = (result: Result): unknown => results.set(result.detail, result);
  try {
    for (const settings of distinct.values()) {
      if (settings.backend === "builtin") add(pass("builtin needs no program or key."));
      for (const { what, ok, detail } of await checkAgent(settings, { workspace: root, tempDir, variable, log() {} })) {
        const advice = what === "program" ? ADVICE.program : /KEY is not set/.test(detail) ? ADVICE.key : "";
        const said = `${settings.backend} ${what}: ${detail}`;
        add(ok ? pass(said) : fix(`${said}\n${advice}`.trim()));
      }
    }
  } finally {
    await Deno.remove(tempDir, { recursive: true });
  }
  return [...results.values()];
}
