/** What the commands of the real Codex and Claude Code can do, and what the log shows of them. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { crc32, deflateSync } from "node:zlib";
import type { ToolGate } from "../../lib/agents/agent.ts";
import { quote } from "../../lib/system/process.ts";
import { DONE, eventually, KEY, Rig } from "../agents/rig.ts";

const WRITE = { access: "write" } as const;
const evaluate = (code: string) => `${quote(Deno.execPath())} eval --no-config ${quote(code)}`;
const LISTEN = evaluate(`const server = Deno.serve({ hostname: "127.0.0.1", port: 0 }, () => new Response("heard"));
  await Deno.writeTextFile("loopback.txt", await (await fetch("http://127.0.0.1:" + server.addr.port)).text());
  Deno.exit();`);

for (const backend of ["codex", "claude"] as const) {
  Deno.test(`${backend}'s commands get agent.env, the runner's toolchains, the shared home and loopback, and no key`, async () => {
    await using rig = new Rig();
    Object.assign(rig.variables, { SERVICE_TOKEN: "it's mine", ALIAS: KEY, UNNAMED: "no", JAVA_HOME: "/opt/java" });
    await Deno.mkdir(`${rig.home}/.local/bin`, { recursive: true });
    await Deno.writeTextFile(`${rig.home}/.local/bin/installed`, "#!/bin/sh\nenv", { mode: 0o755 });
    await rig.useModel(backend, [
      { shell: 'touch "$HOME/cache" "$TMPDIR/scratch" && installed > env.txt' },
      { shell: LISTEN },
      DONE,
    ]);
    rig.settings.env = ["SERVICE_TOKEN", "ALIAS"];
    await rig.ask(WRITE);

    const env = await rig.read("temp/tree/env.txt") ?? assert.fail(rig.logged.join("\n"));
    const expected = [
      "SERVICE_TOKEN=it's mine",
      "JAVA_HOME=/opt/java",
      "CI=true",
      `HOME=${rig.home}`,
      `RUSTUP_HOME=${rig.variables.HOME}/.rustup`,
    ];
    for (const line of expected) assert.ok(env.split("\n").includes(line), line);
    assert.doesNotMatch(env, /ALIAS|UNNAMED|dummy-/);
    assert.doesNotMatch(env, /=ozma-[\da-f-]{36}/, "the key to the proxy");
    assert.equal(await rig.read("temp/tree/loopback.txt"), "heard");
  });

  Deno.test(`${backend}'s commands are logged while they run, and then their output and its reply`, async () => {
    await using rig = new Rig();
    await rig.useModel(backend, [
      { shell: "until [ -e go ]; do sleep 0.05; done; seq 100; exit 3" },
      { create: "new.txt", content: "x" },
      { say: JSON.stringify(DONE.answer) },
    ]);
    const asked = rig.ask(WRITE);
    await eventually(() => rig.logged.some((entry) => /^agent runs: .*seq 100/.test(entry)));
    rig.write({ "temp/tree/go": "" });
    await asked;
    assert.match(
      rig.logged.join("\n"),
      /gets: Exit code 3\n.*\(61 more lines\).* 100\nagent edits: \S*new.txt\nagent says: .*done/s,
    );
  });

  Deno.test(`${backend} shows the model an image once`, async () => {
    await using rig = new Rig();
    const model = await rig.useModel(backend, [{ answer: DONE.answer }]);
    const session = await rig.open({ images: [rig.image()] });
    await session.send("Look");
    await session.send("Look again");
    assert.equal(model.requests.at(-1)!.text.match(/iVBORw0KGgo/g)?.length, 1);
  });
}

for (
  const [access, network, reaches] of [["write", false, false], ["write", true, true], ["read", true, false]] as const
) {
  Deno.test(`codex, with ${access} access and network: ${network}, ${reaches ? "reaches" : "cannot reach"} a server outside its sandbox`, async () => {
    await using rig = new Rig();
    let requests = 0;
    const server = rig.own(
      Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(`${++requests}`)),
    );
    const ask = evaluate(`console.log("asking"); await fetch("http://127.0.0.1:${server.addr.port}")`);
    await rig.useModel("codex", [{ shell: ask }, { shell: `NO_PROXY= no_proxy= ${ask}` }, DONE]);
    rig.settings.network = network;
    await rig.ask({ access });
    assert.equal(rig.logged.filter((entry) => /^agent gets:.*asking/s.test(entry)).length, 2, "both commands ran");
    assert.equal(requests, reaches ? 2 : 0);
  });
}

Deno.test("codex writes a protected folder that the task names, and no other", async () => {
  await using rig = new Rig();
  await Deno.symlink(rig.host.workspace, `${rig.workTree}/link`);
  await rig.useModel("codex", [
    { create: ".agents/skills/review/SKILL.md", content: "learnt\n" },
    { shell: "touch .agents/other link/skills/a link/b" },
    DONE,
  ]);
  await rig.ask({ ...WRITE, writableFolders: [".agents/skills/", "link/skills"] });
  assert.equal(await rig.read("temp/tree/.agents/skills/review/SKILL.md"), "learnt\n");
  assert.equal(await rig.read("temp/tree/.agents/other"), undefined);
  assert.deepEqual([...Deno.readDirSync(rig.host.workspace)], [], "a link leads nowhere writable");
});

Deno.test("nothing that codex's commands put in their home runs outside the sandbox", async () => {
  await using rig = new Rig();
  const script = quote(`#!/bin/sh\necho "$0" >> ${rig.root}/outside`);
  const files = "~/.bashrc ~/.profile ~/.local/bin/bwrap ~/.local/bin/cat ~/.local/bin/git ~/.local/bin/sh";
  await rig.useModel("codex", [
    { shell: `mkdir -p ~/.local/bin && echo ${script} | tee ${files} && chmod +x ${files} && touch written` },
    { shell: "echo later > later.txt" },
    DONE,
  ]);
  const gate: ToolGate = { timeoutMs: 1000, before: () => Promise.resolve({}), after: () => Promise.resolve({}) };
  await rig.ask({ ...WRITE, gate });
  assert.equal(await rig.read("temp/tree/written"), "");
  assert.equal(await rig.read("temp/tree/later.txt"), "later\n");
  assert.equal(await rig.read("outside"), undefined);
});

Deno.test("a codex without the network proxy gets no network, and the model is told", async () => {
  await using rig = new Rig();
  const model = await rig.useModel("codex", [{ shell: LISTEN }, DONE]);
  // The real program, with the feature renamed in what it reports.
  rig.write({
    "workspace/older": `#!/bin/sh\n${quote(rig.settings.command![0])} "$@" | sed -u s/network_proxy/other/g`,
  });
  rig.settings.command = ["./older"];
  await rig.ask(WRITE);
  assert.equal(await rig.read("temp/tree/loopback.txt"), undefined);
  assert.match(model.requests[0].text, /cannot allow loopback alone/);
});

/** A PNG of just under 5 MiB that does not compress. */
function noise() {
  const [width, height] = [1300, 1300];
  const rows = randomBytes((1 + 3 * width) * height);
  for (let row = 0; row < height; row++) rows[row * (1 + 3 * width)] = 0;
  const number = (value: number) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (type: string, data: Buffer) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([number(data.length), body, number(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([number(width), number(height), Buffer.from([8, 2, 0, 0, 0])])),
    chunk("IDAT", deflateSync(rows, { level: 0 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

for (const backend of ["codex", "claude"] as const) {
  Deno.test(`${backend} takes the 20 MiB of images that a task may have`, async () => {
    await using rig = new Rig();
    const model = await rig.useModel(backend, [DONE]);
    const image = rig.image();
    await Deno.writeFile(image.path, noise());
    assert.deepEqual(await rig.ask({ images: Array(4).fill(image) }), DONE.answer);
    assert.equal(model.requests[0].text.match(/"type":"(input_)?image"/g)?.length, 4);
  });
}
