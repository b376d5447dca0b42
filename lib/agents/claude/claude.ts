/** Claude Code in its headless mode, behind the key proxy. */

import { join } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import { quote } from "../../system/process.ts";
import { projectEnvironment } from "../../system/project_environment.ts";
import type { Agent, Assignment, Host } from "../agent.ts";
import { startAgent } from "../agent_process.ts";
import { installedBinary, pinnedBinary, viaShell } from "../binary.ts";
import { serviceOf } from "../endpoints.ts";
import { freshHome } from "../fresh_home.ts";
import { DIRECT_TO_KEY_PROXY, startKeyProxy } from "../key_proxy.ts";
import { openSession } from "../lifetime.ts";
import { passedVariables } from "../passed_variables.ts";
import { converse } from "./conversation.ts";

const SWITCHES = [
  "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC",
  "CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL",
  "DISABLE_AUTOUPDATER",
  "DISABLE_ERROR_REPORTING",
  "DISABLE_TELEMETRY",
  "CLAUDE_CODE_DISABLE_CLAUDE_MDS",
  "CLAUDE_CODE_DISABLE_AUTO_MEMORY",
  // Otherwise `@/any/path` in an issue's text puts that file in the prompt, with no tool call and no approval.
  "CLAUDE_CODE_DISABLE_ATTACHMENTS",
  // A task in the background would speak after the answer, and be taken for the reply to the next prompt.
  "CLAUDE_CODE_DISABLE_BACKGROUND_TASKS",
];

export async function claudeAgent(settings: AgentSettings, host: Host): Promise<Agent> {
  const { url, key = "" } = serviceOf(settings, host.variable);
  const installed = await installedBinary(settings, host);
  const passed = passedVariables(settings, host);
  // Anthropic's own clients take the address without its version, and other back ends take it with.
  url.pathname = url.pathname.replace(/(\/v1(\/messages)?)?\/?$/, "/v1");
  return {
    name: "Claude Code",
    open: (assignment) =>
      openSession(assignment.signal, async (lifetime) => {
        const binary = installed ?? [await pinnedBinary("claude", host, lifetime.signal)];
        const workTree = await Deno.realPath(assignment.workTree);
        const home = freshHome(host, lifetime);
        const proxy = startKeyProxy({
          service: { url, key },
          // Some gateways read only a bearer token.
          headers: { "x-api-key": key, ...(url.host !== "api.anthropic.com" && { authorization: `Bearer ${key}` }) },
          routes: ["/messages", "/messages/count_tokens"],
          onFault: (error) => lifetime.fail(error),
        });
        lifetime.defer(proxy.close);
        const own = {
          ...home,
          ...DIRECT_TO_KEY_PROXY,
          ...Object.fromEntries(SWITCHES.map((name) => [name, "1"])),
          ANTHROPIC_BASE_URL: proxy.origin,
          ANTHROPIC_API_KEY: proxy.key,
          CLAUDE_CODE_MAX_RETRIES: "2",
          CLAUDE_CODE_TMPDIR: home.TMPDIR,
          CLAUDE_ENV_FILE: join(home.HOME, "commands.sh"),
        };
        const env = { ...passed, ...own };
        const forCommands = { ...projectEnvironment(host.variable, assignment.home), ...passed };
        await Deno.writeTextFile(own.CLAUDE_ENV_FILE, scriptToChange(env, forCommands));
        const command = viaShell([...binary, ...argumentsFor(assignment, settings.model)]);
        const process = startAgent({ command, env }, assignment.workTree, host);
        lifetime.defer(process.end);
        return await converse(process, { ...assignment, workTree }, host, lifetime);
      }),
  };
}

/** Claude Code runs this before each command, which would otherwise inherit the key to the proxy. */
function scriptToChange(from: Record<string, string>, to: Record<string, string>): string {
  const removed = Object.keys(from).filter((name) => !(name in to));
  const changed = Object.entries(to).filter(([name, value]) => from[name] !== value);
  return [`unset ${removed.join(" ")}`, ...changed.map(([name, value]) => `export ${name}=${quote(value)}`)].join("\n");
}

function argumentsFor({ access, schema }: Assignment, model: string | undefined): string[] {
  const writes = access === "write";
  return [
    ...["--print", "--verbose", "--input-format", "stream-json", "--output-format", "stream-json"],
    // Its validator does not know the draft that zod names.
    ...["--json-schema", JSON.stringify({ ...schema, $schema: undefined })],
    // Otherwise the work tree's hooks and MCP commands run. `--bare` would drop the tool gate as well.
    ...["--setting-sources", "", "--strict-mcp-config", "--disable-slash-commands", "--no-session-persistence"],
    // Reading inside the work tree needs no approval. Approving `Read` would open the rest of the machine.
    ...["--permission-mode", "dontAsk", "--tools", writes ? "Read,Glob,Grep,Edit,Write,Bash" : "Read,Glob,Grep"],
    ...(writes ? ["--allowedTools", "Edit(./**),Bash"] : []),
    ...(model ? [`--model=${model}`] : []),
  ];
}
