import assert from "node:assert/strict";
import { canServe, needsOf } from "../../lib/agents/backends.ts";
import { PINNED } from "../../lib/agents/binary.ts";
import { checkAgent } from "../../lib/agents/check.ts";
import { CHECKSUMS } from "../../lib/agents/checksums.ts";
import type { AgentSettings } from "../../lib/config/config.ts";
import { failsAs, Rig, settingsOf } from "./rig.ts";

Deno.test("each pinned version has a checksum for Linux and macOS, on x64 and arm64", () => {
  for (const { name, version } of Object.values(PINNED)) {
    const packages = Object.keys(CHECKSUMS).filter((id) => id.startsWith(name) && id.includes(`@${version}`));
    assert.equal(packages.length, 4, `${name}@${version} in lib/agents/checksums.ts`);
  }
});

Deno.test("a pinned version that cannot be downloaded is a missing program", async () => {
  await using rig = new Rig();
  const asked: string[] = [];
  await using registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(url);
    return new Response(null, { status: 404 });
  });
  await rig.limitPath("sh");
  rig.variables.NPM_CONFIG_REGISTRY = `http://127.0.0.1:${registry.addr.port}/`;
  rig.settings = settingsOf({ backend: "codex", base_url: rig.variables.NPM_CONFIG_REGISTRY });
  await failsAs("missing_program", rig.ask(), /@openai\/codex@.* could not be downloaded/);
  assert.ok(asked.length > 0 && asked.every((url) => url.includes("codex")), asked.join());
});

Deno.test("a downloaded package that differs from the lock file's is never run", async () => {
  await using rig = new Rig();
  const asked: string[] = [];
  await using registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(url);
    return new Response("not the package");
  });
  await rig.limitPath("sh");
  rig.variables.NPM_CONFIG_REGISTRY = `http://127.0.0.1:${registry.addr.port}/`;
  rig.settings = settingsOf({ backend: "claude", base_url: rig.variables.NPM_CONFIG_REGISTRY });
  await failsAs("missing_program", rig.ask(), /checksum did not match/);
  assert.ok(asked.every((url) => url.includes("claude-code")), asked.join());
});

Deno.test("builtin serves no task, and openai only those without tools", () => {
  const served = (["builtin", "openai", "oz"] as const).map((
    name,
  ) => [canServe(name, "review"), canServe(name, "spec")]);
  assert.deepEqual(served, [[false, false], [true, false], [true, true]]);
});

Deno.test("a back end asks for its own host and no other", () => {
  const hosts = (settings: Partial<AgentSettings>) => needsOf(settingsOf(settings), () => undefined).hosts;
  assert.deepEqual(needsOf(settingsOf({ backend: "builtin" }), () => "x"), { hosts: [], variables: [], programs: [] });
  assert.deepEqual(hosts({ command: ["x"] }), []);
  assert.deepEqual(hosts({ backend: "openai", base_url: "http://[::1]:11434/v1" }), ["[::1]:11434"]);
  assert.deepEqual(hosts({ backend: "oz" }), ["app.warp.dev:443"]);
  assert.deepEqual(hosts({ backend: "claude" }), ["api.anthropic.com:443", "127.0.0.1"]);
  assert.deepEqual(hosts({ backend: "codex", url: "wss://codex.example.com/x" }), ["codex.example.com:443"]);
});

Deno.test("the check names what is there and what is missing", async () => {
  await using rig = new Rig();
  const check = async (settings: Partial<AgentSettings>) =>
    (await checkAgent(settingsOf(settings), rig.host)).map(({ what, ok }) => `${what} ${ok}`);
  assert.deepEqual(await check({ backend: "builtin" }), []);
  assert.deepEqual(await check({ command: ["sh"] }), ["program true"]);
  assert.deepEqual(await check({ backend: "claude", command: ["./none"] }), [
    "program false",
    "key true",
    "sandbox true",
  ]);
  assert.deepEqual(await check({ backend: "acp", command: ["sh"], key_env: "UNSET" }), ["program true", "key false"]);
  assert.deepEqual(await check({ backend: "oz" }), ["key true", "settings false"]);
});
