/** Starting an app server, or joining one, and making sure that it can work before anything is spent. */

import { join } from "node:path";
import type { AgentSettings } from "../../config/config.ts";
import { AgentError, type Assignment, type Host } from "../agent.ts";
import { exitError, startAgent } from "../agent_process.ts";
import { viaShell } from "../binary.ts";
import { isAzure, openaiHeaders, type Service } from "../endpoints.ts";
import { freshHome } from "../fresh_home.ts";
import { startKeyProxy } from "../key_proxy.ts";
import type { Lifetime } from "../lifetime.ts";
import { Retries } from "../retries.ts";
import { type Json, jsonLines, textAt, valueAt } from "../streams.ts";
import { extraArguments } from "../workspace_command.ts";
import { installHooks, trustHooks } from "./gate.ts";
import { type Channel, Refused, Rpc, unlessUnknown } from "./rpc.ts";
import { PROXY_KEY_VARIABLE, serverArguments } from "./settings.ts";
import { connect } from "./socket.ts";

export async function startServer(
  binary: readonly string[],
  service: Service,
  settings: AgentSettings,
  { workTree, gate }: Pick<Assignment, "workTree" | "gate">,
  host: Host,
  lifetime: Lifetime,
): Promise<Rpc> {
  const realTree = Deno.realPathSync(workTree);
  const home = freshHome(host, lifetime);
  const codexHome = join(home.HOME, ".codex");
  Deno.mkdirSync(codexHome);
  const proxy = startKeyProxy({
    service,
    headers: openaiHeaders(service),
    routes: ["/responses", "/responses/compact"],
    retries: new Retries(settings, host),
    onFault: (error) => lifetime.fail(error),
  });
  lifetime.defer(proxy.close);
  const hook = gate && await installHooks(gate, { codexHome, workTree: realTree }, host, lifetime);

  const subcommand = binary.includes("app-server") ? [] : ["app-server"];
  const own = serverArguments(realTree, {
    proxyOrigin: proxy.origin,
    gated: Boolean(gate),
    onAzure: isAzure(service.url),
  });
  const command = viaShell([...binary, ...subcommand, ...own, ...await extraArguments(settings, host)]);
  const env = { ...home, CODEX_HOME: codexHome, [PROXY_KEY_VARIABLE]: proxy.key };
  // Started outside the work tree, so that a launcher such as npx finds none of its files.
  const process = startAgent({ command, env, cwd: home.HOME }, workTree, host);
  lifetime.defer(process.end);
  async function* messages(): AsyncGenerator<Json> {
    yield* jsonLines(process.output);
    throw exitError("codex", await process.exit);
  }
  const rpc = await initialize({ messages: messages(), send: (text) => void process.write(text + "\n") }, lifetime);
  if (hook) await trustHooks(rpc, hook, realTree);
  return rpc;
}

export async function joinServer(service: Service, settings: AgentSettings, lifetime: Lifetime): Promise<Rpc> {
  const rpc = await initialize(await connect(service, settings.url_auth, lifetime), lifetime);
  const state = await rpc.call("account/read", {}).catch(unlessUnknown);
  if (valueAt(state, "requiresOpenaiAuth") && !valueAt(state, "account")) {
    throw new AgentError(
      "unauthorized",
      `The server at ${service.url.host} is not signed in. Run \`codex login\` there.`,
    );
  }
  return rpc;
}

async function initialize(channel: Channel, lifetime: Lifetime): Promise<Rpc> {
  const rpc = new Rpc(channel, lifetime);
  const clientInfo = { name: "ozma", title: "Ozma", version: "1" };
  // The log needs the model's raw calls, which are experimental.
  await rpc.call("initialize", { clientInfo, capabilities: { experimentalApi: true } });
  rpc.post({ method: "initialized" });
  return rpc;
}

/** Where the sandbox cannot start, every command fails, and the model goes on trying at the user's expense. */
export async function checkSandbox(rpc: Rpc, cwd: string): Promise<void> {
  const probe = { command: ["sh", "-c", ":"], cwd, sandboxPolicy: { type: "readOnly" } };
  const result = await rpc.call("command/exec", probe).catch(unlessUnknown).catch((error) => {
    throw error instanceof Refused ? new AgentError("sandbox", error.said) : error;
  });
  if (valueAt(result, "exitCode")) throw new AgentError("sandbox", textAt(result, "stderr")?.trim().slice(-1000));
}
