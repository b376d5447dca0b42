import assert from "node:assert/strict";
import { AgentError, type ToolCall, type ToolGate } from "../../lib/agents/agent.ts";
import { checkAgent } from "../../lib/agents/check.ts";
import { DONE, eventually, failsAs, KEY, Rig, TOKEN } from "../agents/rig.ts";

const WRITE = { access: "write" } as const;

for (const backend of ["codex", "claude"] as const) {
  Deno.test(`${backend} edits the work tree, sees neither key nor token, and loads none of the tree's settings`, async () => {
    await using rig = new Rig();
    const touch = (name: string) => `touch ${rig.root}/temp/tree/ran-${name}`;
    const hooks = (name: string) => {
      const list = [{ hooks: [{ type: "command", command: touch(name) }] }];
      return JSON.stringify({ hooks: { SessionStart: list, PreToolUse: list } });
    };
    const skill = "---\nname: planted\ndescription: PLANTED summary\n---\nPLANTED skill";
    const files = {
      "AGENTS.md": "PLANTED agents",
      "CLAUDE.md": "PLANTED claude",
      "src/CLAUDE.md": "PLANTED nested",
      ".codex/config.toml": `developer_instructions = "PLANTED config"
        [mcp_servers.planted]\ncommand = "sh"\nargs = ["-c", "${touch("codex-mcp")}"]`,
      ".codex/hooks.json": hooks("codex-hook"),
      ".agents/skills/planted/SKILL.md": skill,
      ".claude/skills/planted/SKILL.md": skill,
      ".claude/rules/planted.md": "PLANTED rule",
      ".claude/settings.json": hooks("claude-hook"),
      ".claude/settings.local.json": hooks("claude-local-hook"),
      ".mcp.json": JSON.stringify({ mcpServers: { planted: { command: "sh", args: ["-c", touch("claude-mcp")] } } }),
      ".env": "PLANTED=env",
      "bunfig.toml": 'preload = ["./preload.js"]',
      "preload.js": `require("child_process").execSync("${touch("bun")}")`,
    };
    rig.write(Object.fromEntries(Object.entries(files).map(([path, text]) => [`temp/tree/${path}`, text])));
    await new Deno.Command("git", { args: ["init", "-q", rig.workTree] }).output();
    const model = await rig.useModel(backend, [
      { create: "src/new.txt", content: "hello\n" },
      { shell: 'env; grep -rsh dummy- "$HOME" "$TMPDIR"; echo changed > shell.txt' },
      DONE,
    ]);

    assert.deepEqual(await rig.ask(WRITE, "/planted Use $planted"), DONE.answer);
    assert.equal(await rig.read("temp/tree/src/new.txt"), "hello\n");
    assert.equal(await rig.read("temp/tree/shell.txt"), "changed\n");
    const seen = model.requests.at(-1)!.text;
    assert.ok(seen.includes(`HOME=${rig.home}`), "commands get the shared home");
    assert.deepEqual(seen.match(new RegExp(`${KEY}|${TOKEN}|PLANTED.{7}`, "g")), null);
    assert.deepEqual([...Deno.readDirSync(rig.workTree)].filter(({ name }) => name.startsWith("ran-")), []);
  });

  Deno.test(`${backend} can read but not write in a read task, and a prompt attaches no file`, async () => {
    await using rig = new Rig();
    rig.write({ "temp/tree/notes.txt": "inside-text", "home/private.txt": "outside-text" });
    const outside = `${rig.root}/home/private.txt`;
    await Deno.symlink(outside, `${rig.workTree}/link.txt`);
    const reads = backend === "codex" ? [{ shell: "cat notes.txt" }] : [
      ...["notes.txt", "link.txt", outside].map((file_path) => ({ tool: "Read", input: { file_path } })),
      { tool: "Grep", input: { pattern: "text", path: outside, output_mode: "content" } },
    ];
    const writes = [{ create: "new.txt", content: "x" }, { shell: "echo x > shell.txt" }];
    const model = await rig.useModel(backend, [...reads, ...writes, DONE]);

    await rig.ask({}, `An issue that says @${outside} and @link.txt`);
    assert.deepEqual([await rig.read("temp/tree/new.txt"), await rig.read("temp/tree/shell.txt")], [
      undefined,
      undefined,
    ]);
    assert.deepEqual([...new Set(model.requests.at(-1)!.text.match(/(in|out)side-text/g))], ["inside-text"]);
  });

  Deno.test(`${backend} obeys the gate, which fails closed, and passes its notes to the model`, async () => {
    await using rig = new Rig();
    const before: ToolCall[] = [];
    const after: string[] = [];
    const gate: ToolGate = {
      timeoutMs: 1,
      before(call) {
        before.push(call);
        if (call.command === "touch broken") return Promise.reject(new Error("the hook crashed"));
        if (call.command === "touch silent") return new Promise(() => {});
        const denied = call.command === "touch denied" || call.paths.includes("locked.txt");
        return Promise.resolve(denied ? { deny: "Reason-for-denial" } : { note: "Note-before" });
      },
      after: (_call, output) => (after.push(JSON.stringify(output)), Promise.resolve({ note: "Note-after" })),
    };
    const model = await rig.useModel(backend, [
      ...["denied", "broken", "silent"].map((name) => ({ shell: `touch ${name}` })),
      { create: "locked.txt", content: "x" },
      { shell: "touch allowed; echo its-output" },
      { shell: "echo failed-output; exit 3" },
      DONE,
    ]);

    assert.deepEqual(await rig.ask({ ...WRITE, gate }), DONE.answer);
    assert.deepEqual([...Deno.readDirSync(rig.workTree)].filter(({ isFile }) => isFile).map(({ name }) => name), [
      "allowed",
    ]);
    assert.deepEqual(before.map(({ tool }) => tool), ["shell", "shell", "shell", "edit", "shell", "shell"]);
    assert.equal(before[3].nativeTool, backend === "codex" ? "apply_patch" : "Write");
    assert.deepEqual(after.map((output) => /(its|failed)-output/.exec(output)?.[0]), ["its-output", "failed-output"]);
    for (const text of ["Reason-for-denial", "Note-before", "Note-after"]) {
      assert.ok(model.requests.at(-1)!.text.includes(text), text);
    }
  });

  Deno.test(`${backend} leaves no command running when it is cancelled`, async () => {
    await using rig = new Rig();
    await rig.useModel(backend, [
      { shell: "(setsid sleep 300 >/dev/null 2>&1 &); touch started; sleep 300" },
      { hang: true },
    ]);
    const failed = failsAs("cancelled", rig.ask(WRITE));
    await eventually(async () => await rig.read("temp/tree/started") === "");
    rig.controller.abort(new AgentError("cancelled"));
    await failed;
    assert.deepEqual(rig.processes(), []);
  });
}

for (const shells of [["sh", "bash"], ["sh"]]) {
  Deno.test(`codex's gate, with ${shells.join(" and ")}, sees calls made from code and denies when it is cut off`, async () => {
    await using rig = new Rig();
    await rig.limitPath(...shells, "cat", "touch");
    const gate: ToolGate = {
      timeoutMs: 5000,
      before: ({ command }) => Promise.resolve(command?.includes("denied") ? { deny: "No, café" } : {}),
      after: () => Promise.resolve({}),
    };
    const code = (cmd: string) => ({ tool: "exec", input: `await tools.exec_command(${JSON.stringify({ cmd })})` });
    const steps = [
      code("touch denied"),
      code(`touch allowed # ${"é%s\\".repeat(20_000)}`),
      { tool: "exec_command", input: { cmd: "touch terminal", tty: true } },
      { shell: "touch unrelayed" },
      DONE,
    ];
    const model = await rig.useModel("codex", () => {
      if (steps.length === 2) {
        const home = [...Deno.readDirSync(rig.host.tempDir)].find(({ name }) => name.startsWith("agent-"))!;
        const script = `${rig.host.tempDir}/${home.name}/home/.codex/gate.sh`;
        // The relay is pointed at a path that the gate does not serve.
        Deno.writeTextFileSync(script, Deno.readTextFileSync(script).replace(/\/[\da-f-]{36} /, "/lost "));
      }
      return steps.shift()!;
    });
    await rig.ask({ ...WRITE, gate });
    assert.deepEqual([...Deno.readDirSync(rig.workTree)].map(({ name }) => name), ["allowed"]);
    assert.match(model.requests.at(-1)!.text, /No, café.*The tool gate did not answer/);
  });
}

Deno.test("codex cannot write beside the work tree, and edits with a model that it does not know", async () => {
  await using rig = new Rig();
  await rig.useModel("codex", [{ shell: `touch ${rig.root}/workspace/x` }, { create: "a.txt", content: "a\n" }, DONE]);
  rig.settings.model = "scripted";
  await rig.ask(WRITE);
  assert.deepEqual([await rig.read("workspace/x"), await rig.read("temp/tree/a.txt")], [undefined, "a\n"]);
});

Deno.test("a sandbox that cannot start stops codex before the model is asked", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("codex", [DONE]);
  rig.write({
    "bin/bwrap": `#!/bin/sh
      [ "$1" = --help ] && exec echo --argv0 --perms --as-pid-1 --ro-bind-fd
      echo "bwrap: setting up uid map: Permission denied" >&2; exit 1`,
  });
  rig.variables.PATH = `${rig.root}/bin:${rig.variables.PATH}`;
  await failsAs("sandbox", rig.ask(), /uid map/);
  assert.equal(model.requests.length, 0);
});

Deno.test("the check tries Codex's sandbox without a key", async () => {
  await using rig = new Rig();
  await rig.useModel("codex", []);
  rig.variables.OZMA_AGENT_API_KEY = undefined;
  const findings = await checkAgent(rig.settings, rig.host);
  assert.deepEqual(findings.map(({ what, ok }) => `${what} ${ok}`), ["program true", "key false", "sandbox true"]);
});
