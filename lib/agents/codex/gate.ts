/** The tool gate for Codex: a hook command that relays each event to Ozma, and blocks unless it hears "allow". */

import { join } from "node:path";
import { quote } from "../../system/process.ts";
import { AgentError, type Host, type ToolGate } from "../agent.ts";
import type { Lifetime } from "../lifetime.ts";
import { listAt, MAX_MESSAGE_BYTES, parseObject, readText, textAt } from "../streams.ts";
import { hookTimeoutSeconds } from "../tools/gate.ts";
import { answerHookEvent } from "../tools/hook_events.ts";
import { findProgram } from "../workspace_command.ts";
import { type Rpc, unlessUnknown } from "./rpc.ts";

const DENO_RELAY = `const [url, seconds] = Deno.args;
const response = await fetch(url, {
  method: "POST",
  body: await new Response(Deno.stdin.readable).text(),
  signal: AbortSignal.timeout(seconds * 1000),
});
console.log(await response.text());`;

/** Serves the gate, and writes the hooks that call it. Returns their command, for `trustHooks`. */
export async function installHooks(
  gate: ToolGate,
  { codexHome, workTree }: { codexHome: string; workTree: string },
  host: Host,
  lifetime: Lifetime,
): Promise<string> {
  const path = `/${crypto.randomUUID()}`;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    if (new URL(request.url).pathname !== path) return new Response(null, { status: 403 });
    const event = parseObject(await readText(request.body, MAX_MESSAGE_BYTES).catch(() => "") ?? "");
    const verdict = await lifetime.until(answerHookEvent(gate, event, workTree)).catch(() => undefined);
    if (!verdict) return new Response(null, { status: 503 });
    return new Response(verdict.deny === undefined ? `allow${JSON.stringify(verdict.output)}` : `deny${verdict.deny}`);
  });
  lifetime.defer(() => server.shutdown());

  const timeout = hookTimeoutSeconds(gate);
  const [{ port }, seconds] = [server.addr, timeout - 5];
  const [script, relayScript] = [join(codexHome, "gate.sh"), join(codexHome, "relay.js")];
  // Bash opens the connection itself, which spares every tool call the start of another program.
  const bash = await findProgram("bash", host);
  const relay = bash
    ? `LC_ALL=C; event=$(cat); exec 3<>/dev/tcp/127.0.0.1/${port} &&
      printf 'POST ${path} HTTP/1.0\\r\\nHost: 127.0.0.1\\r\\nContent-Length: %d\\r\\n\\r\\n%s' "\${#event}" "$event" >&3 &&
      IFS= read -r -d '' -t ${seconds} reply <&3; reply=\${reply#*$'\\r\\n\\r\\n'}`
    : `cd / && reply=$(DENO_NO_UPDATE_CHECK=1 ${quote(Deno.execPath())} run --no-config --no-lock \\
      --allow-net=127.0.0.1:${port} ${quote(relayScript)} http://127.0.0.1:${port}${path} ${seconds})`;
  if (!bash) await Deno.writeTextFile(relayScript, DENO_RELAY);
  await Deno.writeTextFile(
    script,
    `${relay}
    case $reply in
      allow*) printf %s "\${reply#allow}" ;;
      deny*) printf '%s\\n' "\${reply#deny}" >&2; exit 1 ;;
      *) echo "The tool gate did not answer." >&2; exit 1 ;;
    esac`,
  );
  // Bash reads start-up files when its standard input is a socket.
  const command = `${bash ? `${quote(bash)} --norc` : "/bin/sh"} ${quote(script)}`;
  const hook = (command: string): unknown => [{ hooks: [{ type: "command", command, timeout }] }];
  // Codex blocks only on exit code 2 with a reason. Any other failure would let the call run.
  const hooks = {
    PreToolUse: hook(`${command} || { echo "The call was not run." >&2; exit 2; }`),
    PostToolUse: hook(command),
  };
  await Deno.writeTextFile(join(codexHome, "hooks.json"), JSON.stringify({ hooks }));
  return command;
}

/** Codex skips a hook that is not trusted, without a word, so the trust is read back. */
export async function trustHooks(rpc: Rpc, command: string, workTree: string): Promise<void> {
  const ours = async (): Promise<unknown[]> =>
    listAt(await rpc.call("hooks/list", { cwds: [workTree] }).catch(unlessUnknown), "data.0.hooks")
      .filter((hook) => textAt(hook, "command")?.startsWith(command));
  const state = (await ours()).map((hook) => [textAt(hook, "key"), { trusted_hash: textAt(hook, "currentHash") }]);
  const edits = [{ keyPath: "hooks.state", value: Object.fromEntries(state), mergeStrategy: "upsert" }];
  if (state.length > 0) await rpc.call("config/batchWrite", { edits, reloadUserConfig: true });
  if ((await ours()).filter((hook) => textAt(hook, "trustStatus") === "trusted").length !== 2) {
    throw new AgentError("misconfigured", "This version of Codex cannot run before_tool and after_tool hooks.");
  }
}
