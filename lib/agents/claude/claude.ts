/** Claude Code in its headless mode, behind the key proxy. */

import { join, resolve } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import { pickVariables, quote } from "../../system/process.ts";
import { projectEnvironment, PROXY_VARIABLES } from "../../system/project_environment.ts";
import type { Agent, Assignment, Host } from "../agent.ts";
import { startAgent } from "../agent_process.ts";
import { installedBinary, pinnedBinary, viaShell } from "../binary.ts";
import { effortFor } from "../effort.ts";
import { serviceOf } from "../endpoints.ts";
import { freshHome } from "../fresh_home.ts";
import { DIRECT_TO_KEY_PROXY, startKeyProxy } from "../key_proxy.ts";
import { openSession } from "../lifetime.ts";
import { passedVariables } from "../passed_variables.ts";
import { Retries } from "../retries.ts";
import type { Json } from "../streams.ts";
import { extraArguments } from "../workspace_command.ts";
import { connectionTo } from "./connection.ts";
import { converse } from "./conversation.ts";
import { placeholderRemover, sandboxProblem, sandboxSettings, shortTempFolder } from "./sandbox.ts";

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

/** The options whose value may be a file, which Claude Code would look for in the work tree. */
const FILE_OPTION = /^--(mcp-config|[\w-]+-file)$/;
const IN_SANDBOX =
  "`git status` lists files such as .bashrc that only the sandbox has. They are no part of your change.";
const NO_SANDBOX = "The sandbox does not start on this machine, so your commands can also use the network.";

export async function claudeAgent(settings: AgentSettings, host: Host): Promise<Agent> {
  const { url, key = "" } = serviceOf(settings, host.variable);
  const installed = await installedBinary(settings, host);
  const passed = passedVariables(settings, host);
  const connection = connectionTo(url, key, passed);
  const extra = withFilesFrom(host.workspace, await extraArguments(settings, host));
  // Anthropic's own clients take the address without its version, and other back ends take it with.
  url.pathname = url.pathname.replace(/(\/v1(\/messages)?)?\/?$/, "/v1");
  return {
    name: "Claude Code",
    open: (assignment) =>
      openSession(assignment.signal, async (lifetime) => {
        const binary = installed ?? [await pinnedBinary("claude", host, lifetime.signal)];
        const workTree = await Deno.realPath(assignment.workTree);
        const runsCommands = assignment.access === "write";
        const problem = runsCommands ? await sandboxProblem(host) : undefined;
        if (problem) host.log(problem);
        const sandbox = runsCommands && !problem ? sandboxSettings([assignment.home]) : undefined;
        const home = freshHome(host, lifetime);
        if (sandbox) home.TMPDIR = await shortTempFolder(host, lifetime);
        const proxy = startKeyProxy({
          service: { url, key },
          headers: connection.headers,
          retries: new Retries(settings, host),
          routes: ["/messages", "/messages/count_tokens"],
          onFault: (error) => lifetime.fail(error),
        });
        lifetime.defer(proxy.close);
        const own = {
          ...home,
          ...DIRECT_TO_KEY_PROXY,
          ...Object.fromEntries(SWITCHES.map((name) => [name, "1"])),
          ...connection.variables(proxy),
          // The proxy may hold a request for as long as the service is busy.
          API_TIMEOUT_MS: String(Math.ceil(settings.timeout_minutes * 60_000)),
          // A variable, because a version that has no efforts would refuse the option.
          ...!extra.some((argument) => argument.startsWith("--effort")) &&
            { CLAUDE_CODE_EFFORT_LEVEL: effortFor(settings, assignment).replace(/none|minimal/, "low") },
          CLAUDE_CODE_MAX_RETRIES: "2",
          CLAUDE_CODE_TMPDIR: home.TMPDIR,
          CLAUDE_ENV_FILE: join(home.HOME, "commands.sh"),
        };
        const forCommands = { ...projectEnvironment(host.variable, assignment.home), ...passed };
        // In the sandbox, commands go out through Claude Code's own proxy, and that goes through the runner's.
        const proxies = sandbox ? pickVariables((name) => forCommands[name], PROXY_VARIABLES) : {};
        const env = { ...proxies, ...passed, ...own };
        await Deno.writeTextFile(own.CLAUDE_ENV_FILE, scriptToChange(env, forCommands, sandbox ? PROXY_VARIABLES : []));
        if (sandbox) lifetime.defer(placeholderRemover(workTree));
        const command = viaShell([...binary, ...argumentsFor(assignment, settings.model, sandbox), ...extra]);
        const process = startAgent({ command, env }, assignment.workTree, host);
        lifetime.defer(process.end);
        const aboutCommands = problem ? NO_SANDBOX : sandbox && IN_SANDBOX;
        return await converse(process, { ...assignment, workTree, aboutCommands }, settings, host, lifetime);
      }),
  };
}

/** Claude Code runs this before each command, which would otherwise inherit the key to the proxy. */
function scriptToChange(from: Record<string, string>, to: Record<string, string>, kept: readonly string[]): string {
  const removed = Object.keys(from).filter((name) => !(name in to) && !kept.includes(name));
  const changed = Object.entries(to).filter(([name, value]) => from[name] !== value && !kept.includes(name));
  return [`unset ${removed.join(" ")}`, ...changed.map(([name, value]) => `export ${name}=${quote(value)}`)].join("\n");
}

/** A file that the default branch lacks must be missing, and not be taken from a pull request. */
function withFilesFrom(workspace: string, args: readonly string[]): string[] {
  let takesFiles = false;
  return args.flatMap((argument) => /^(--[\w-]+)=(.*)$/s.exec(argument)?.slice(1) ?? argument).map((argument) => {
    if (!argument.startsWith("-")) {
      return takesFiles && !/^\s*\{/.test(argument) ? resolve(workspace, argument) : argument;
    }
    takesFiles = FILE_OPTION.test(argument);
    return argument;
  });
}

function argumentsFor({ access, schema }: Assignment, model: string | undefined, sandbox: Json | undefined): string[] {
  const writes = access === "write";
  return [
    ...["--print", "--verbose", "--input-format", "stream-json", "--output-format", "stream-json"],
    // Its validator does not know the draft that zod names.
    ...["--json-schema", JSON.stringify({ ...schema, $schema: undefined })],
    // Otherwise the work tree's hooks and MCP commands run. `--bare` would drop the tool gate as well.
    ...["--setting-sources", "", "--strict-mcp-config", "--disable-slash-commands", "--no-session-persistence"],
    // Reading inside the work tree needs no approval. Approving `Read` would open the rest of the machine.
    ...["--tools", writes ? "Read,Glob,Grep,Edit,Write,Bash" : "Read,Glob,Grep"],
    // No rule approves an edit of a file that Claude Code holds to be sensitive, so Ozma is asked.
    ...writes
      ? ["--permission-mode", "default", "--permission-prompt-tool", "stdio", "--allowedTools", "Edit(./**),Bash"]
      : ["--permission-mode", "dontAsk"],
    ...["--settings", JSON.stringify({ attribution: { commit: "", pr: "" }, includeGitInstructions: false, sandbox })],
    ...(model ? [`--model=${model}`] : []),
  ];
}
