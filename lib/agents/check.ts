/** Whether a back end could work on this machine, for `ozma doctor`. Nothing is spent or downloaded. */

import type { AgentSettings } from "../config/config.ts";
import { AgentError, type Host } from "./agent.ts";
import { loadAgent } from "./backends.ts";
import { installedBinary, PINNED } from "./binary.ts";
import { sandboxProblem } from "./claude/sandbox.ts";
import { checkSandbox, joinServer, startServer } from "./codex/server.ts";
import { serviceOf } from "./endpoints.ts";
import { Lifetime } from "./lifetime.ts";
import { requireOwnKey } from "./passed_variables.ts";
import { configuredProgram } from "./workspace_command.ts";

export interface Finding {
  readonly what: "program" | "key" | "settings" | "sandbox";
  readonly ok: boolean;
  readonly detail: string;
  readonly cause?: AgentError["kind"];
}

export async function checkAgent(settings: AgentSettings, host: Host): Promise<Finding[]> {
  const { backend } = settings;
  if (backend === "builtin") return [];
  if (backend === "command" || backend === "acp") {
    const program = await finding(
      "program",
      () => configuredProgram(settings, host).then(() => settings.command!.join(" ")),
    );
    if (!settings.key_env) return [program];
    const key = await finding("key", () => {
      requireOwnKey(settings, host);
      return `${settings.key_env} is set; it was not tried.`;
    });
    return [program, key];
  }
  const key = await finding("key", () => {
    const { url, key } = serviceOf(settings, host.variable);
    return key ? `A key is set for ${url.host}; it was not tried.` : `No key is set, and ${url.host} may need none.`;
  });
  if (backend === "oz" || backend === "openai") {
    if (!key.ok) return [key];
    const loaded = await finding("settings", () => loadAgent(settings, host).then(() => ""));
    return loaded.ok ? [key] : [key, loaded];
  }
  if (backend === "codex" && settings.url) return key.ok ? [key, await sandbox(settings, [], host)] : [key];

  let binary: string[] | undefined;
  const program = await finding("program", async () => {
    binary = await installedBinary(settings, host);
    const { name, version } = PINNED[backend];
    return binary?.join(" ") ?? `${backend} is not on PATH, so a run downloads ${name}@${version}.`;
  });
  if (backend === "codex") return binary ? [program, key, await sandbox(settings, binary, host)] : [program, key];
  // Claude Code works without its sandbox, and this machine is seldom the runner, so that is said and is no failure.
  const detail = await sandboxProblem(host) ?? "Claude Code's sandbox starts.";
  return [program, key, { what: "sandbox", ok: true, detail }];
}

function sandbox(settings: AgentSettings, binary: string[], host: Host): Promise<Finding> {
  return finding("sandbox", async () => {
    const lifetime = new Lifetime(new AbortController().signal);
    await lifetime.guard(async () => {
      const workTree = Deno.makeTempDirSync({ dir: host.tempDir });
      lifetime.defer(() => Deno.remove(workTree, { recursive: true }));
      // No turn is started, so a local server needs no key and never calls its model.
      const rpc = settings.url
        ? await joinServer(serviceOf(settings, host.variable), settings, lifetime)
        : await startServer(binary, { url: new URL("http://127.0.0.1") }, settings, { workTree }, host, lifetime);
      await checkSandbox(rpc, workTree);
    });
    await lifetime.close();
    return "Codex's sandbox starts.";
  });
}

async function finding(what: Finding["what"], check: () => string | Promise<string>): Promise<Finding> {
  try {
    return { what, ok: true, detail: await check() };
  } catch (error) {
    if (!(error instanceof AgentError)) throw error;
    return { what, ok: false, detail: error.detail || error.kind, cause: error.kind };
  }
}
