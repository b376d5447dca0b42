/** The real Codex server over WebSocket. */

import assert from "node:assert/strict";
import { PROXY_KEY_VARIABLE, serverArguments } from "../../lib/agents/codex/settings.ts";
import { start } from "../../lib/system/process.ts";
import { DONE, eventually, failsAs, KEY, Rig, settingsOf } from "../agents/rig.ts";

Deno.test("a running Codex server takes the right token, refuses a wrong one, and ignores the tree's settings", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("codex", [{ shell: 'touch "$HOME/a" && echo "$PLACE" > a.txt' }, DONE, {
    status: 401,
  }]);
  rig.write({ "home/token": KEY, "temp/tree/.codex/config.toml": 'developer_instructions = "PLANTED"' });
  const auth = ["--ws-auth", "capability-token", "--ws-token-file", `${rig.root}/home/token`];
  const settings = serverArguments("/elsewhere", {
    proxyOrigin: new URL(model.baseUrl).origin,
    gated: false,
    onAzure: false,
  });
  const { child, end } = start({
    command: [...rig.settings.command!, "app-server", "--listen", "ws://127.0.0.1:0", ...auth, ...settings],
    env: {
      PATH: rig.variables.PATH!,
      HOME: rig.variables.HOME!,
      TMPDIR: rig.host.workspace,
      [PROXY_KEY_VARIABLE]: "dummy",
    },
  });
  let said = "";
  const reading = child.stderr.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (said += text) }));
  rig.own({ [Symbol.asyncDispose]: () => end().then(() => reading).then(() => child.stdout.cancel()) });
  await eventually(() => /ws:..127.0.0.1:\d+\D/.test(said));

  rig.variables.PLACE = "remote";
  rig.settings = settingsOf({ backend: "codex", env: ["PLACE"], url: /ws:..127.0.0.1:\d+/.exec(said)![0] });
  assert.deepEqual(await rig.ask({ access: "write" }), DONE.answer);
  assert.equal(await rig.read("temp/tree/a.txt"), "remote\n");
  assert.doesNotMatch(model.requests[0].text, /PLANTED/);
  await failsAs("unauthorized", rig.ask(), /Scripted 401/);
  rig.variables.OZMA_AGENT_API_KEY = "wrong";
  await failsAs("unauthorized", rig.ask(), /401/);
});
