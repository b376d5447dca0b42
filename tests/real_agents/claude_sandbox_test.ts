import assert from "node:assert/strict";
import { AgentError } from "../../lib/agents/agent.ts";
import { sandboxProblem } from "../../lib/agents/claude/sandbox.ts";
import { DONE, eventually, failsAs, Rig } from "../agents/rig.ts";

const WRITE = { access: "write" } as const;

const ignore = await sandboxProblem({ workspace: ".", tempDir: ".", variable: Deno.env.get, log() {} }) !== undefined;

/** Skipped where bubblewrap or socat is missing, or cannot work. */
const testInSandbox = (name: string, test: () => Promise<void>) => Deno.test(name, { ignore }, test);

async function sandboxedRig() {
  const rig = new Rig();
  await new Deno.Command("git", { args: ["init", "-q", rig.workTree] }).output();
  return rig;
}

async function changes({ workTree }: Rig) {
  const { stdout } = await new Deno.Command("git", { args: ["ls-files", "--others"], cwd: workTree }).output();
  return new TextDecoder().decode(stdout);
}

testInSandbox(
  "claude's commands write nothing beside the work tree, and its sandbox leaves nothing in it",
  async () => {
    await using rig = await sandboxedRig();
    const outside = `touch ${rig.root}/workspace/x`;
    await rig.useModel("claude", [
      { shell: `${outside}; touch inside` },
      { tool: "Bash", input: { command: outside, dangerouslyDisableSandbox: true } },
      { create: `${rig.root}/workspace/x`, content: "x" },
      DONE,
    ]);
    await rig.ask(WRITE);
    assert.equal(await rig.read("workspace/x"), undefined);
    assert.equal(await changes(rig), "inside\n");
  },
);

testInSandbox("claude's sandbox starts under a temp folder whose path is too long for a socket", async () => {
  await using rig = await sandboxedRig();
  const tempDir = `${rig.root}/${"long".repeat(25)}`;
  await Deno.symlink(rig.host.tempDir, tempDir);
  Object.assign(rig.host, { tempDir });
  await rig.useModel("claude", [{ shell: "touch ran" }, DONE]);
  await rig.ask(WRITE);
  assert.equal(await changes(rig), "ran\n");
});

testInSandbox("claude's sandbox leaves nothing in the work tree when a command is cut short", async () => {
  await using rig = await sandboxedRig();
  await rig.useModel("claude", [{ shell: "touch started; sleep 300" }]);
  const failed = failsAs("timeout", rig.ask(WRITE));
  await eventually(async () => await rig.read("temp/tree/started") === "");
  rig.controller.abort(new AgentError("timeout"));
  await failed;
  assert.equal(await changes(rig), "started\n");
});

for (const network of [false, true]) {
  testInSandbox(
    `claude, with network: ${network}, ${network ? "reaches" : "cannot reach"} a server outside its sandbox`,
    async () => {
      await using rig = await sandboxedRig();
      let requests = 0;
      const server = rig.own(
        Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(`${++requests}`)),
      );
      // Commands go out through Claude Code's proxy, which curl would not use for loopback.
      await rig.useModel("claude", [
        { shell: `curl --noproxy '' http://127.0.0.1:${server.addr.port}; touch asked` },
        DONE,
      ]);
      rig.settings.network = network;
      await rig.ask(WRITE);
      assert.equal(await rig.read("temp/tree/asked"), "");
      assert.equal(requests, network ? 1 : 0, rig.logged.join("\n"));
    },
  );
}

Deno.test("where claude's sandbox does not start, commands run without it, and the log and the model are told", async () => {
  await using rig = new Rig();
  rig.write({ "bin/bwrap": '#!/bin/sh\necho "bwrap: setting up uid map: Permission denied" >&2; exit 1' });
  rig.write({ "bin/socat": "#!/bin/sh" });
  rig.variables.PATH = `${rig.root}/bin:${rig.variables.PATH}`;
  const model = await rig.useModel("claude", [{ shell: "touch ran" }, DONE]);
  await rig.ask(WRITE);
  assert.equal(await rig.read("temp/tree/ran"), "");
  assert.match(rig.logged[0], /without a sandbox.*uid map.*Install bubblewrap/);
  assert.match(model.requests[0].text, /sandbox does not start/);
});

testInSandbox("claude edits ordinary dot files but not git's, and is not told to sign anything", async () => {
  await using rig = await sandboxedRig();
  const ordinary = [".pre-commit-config.yaml", ".npmrc", ".vscode/settings.json", ".husky/pre-commit"];
  const steps = [...ordinary, ".git/hooks/post-commit"].map((create) => ({ create, content: "x\n" }));
  const model = await rig.useModel("claude", [...steps, DONE]);
  await rig.ask(WRITE);
  for (const path of ordinary) assert.equal(await rig.read(`temp/tree/${path}`), "x\n", path);
  assert.equal(await rig.read("temp/tree/.git/hooks/post-commit"), undefined);
  assert.doesNotMatch(model.requests[0].text, /Generated with|Co-Authored-By/i);
});
