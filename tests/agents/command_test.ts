import assert from "node:assert/strict";
import { DONE, eventually, failsAs, Rig, settingsOf, TOKEN } from "./rig.ts";

const REPLY = `echo '${JSON.stringify(DONE.answer)}'`;

Deno.test("the program runs in the work tree and gets the task on standard input", async () => {
  await using rig = new Rig();
  rig.useScript(`cat > input.json; ${REPLY}`);
  await rig.ask({ access: "write" });
  assert.deepEqual(JSON.parse((await rig.read("temp/tree/input.json"))!), {
    task: "implementation",
    prompt: "The first prompt",
    schema: JSON.parse(JSON.stringify(rig.assignment().schema)),
    access: "write",
  });
});

Deno.test("the program gets the basic variables and agent.env, but never the token under any name", async () => {
  await using rig = new Rig();
  Object.assign(rig.variables, { MINE: "mine", ALIAS: TOKEN, REMOTE: `https://x:${TOKEN}@example.com`, OTHER: "no" });
  rig.settings = settingsOf({ command: ["env"], env: ["MINE", "ALIAS", "REMOTE", "GITHUB_TOKEN", "UNSET"] });
  const lines = (await (await rig.open()).send("p")).trim().split("\n");
  assert.deepEqual(lines.map((line) => line.split("=")[0]).sort(), ["HOME", "MINE", "PATH"]);
  assert.match(rig.logged.join("\n"), /ALIAS holds the GitHub token/);
});

Deno.test("the program, its file arguments and a relative PATH lead to the workspace, never the work tree", async () => {
  await using rig = new Rig();
  rig.write({ "workspace/bin/agent": `#!/bin/sh\n${REPLY}`, "temp/tree/bin/agent": "#!/bin/sh\nexit 9" });
  rig.variables.PATH = `bin:${rig.variables.PATH}`;
  const flag = ["sh", "-c", 'sh "${0#--script=}"', "--script=bin/agent"];
  for (const command of [["./bin/agent"], ["bin/agent"], ["agent"], ["sh", "./bin/agent"], ["env", "agent"], flag]) {
    rig.settings = settingsOf({ command });
    assert.deepEqual(await rig.ask(), DONE.answer, command.join(" "));
  }
});

Deno.test("a program that is only in the work tree, or is not executable, is missing", async () => {
  await using rig = new Rig();
  rig.write({ "temp/tree/agent": `#!/bin/sh\n${REPLY}` });
  await Deno.writeTextFile(`${rig.host.workspace}/plain`, REPLY);
  for (const program of ["./agent", "./plain"]) {
    rig.settings = settingsOf({ command: [program] });
    await failsAs("missing_program", rig.ask(), /not found, or is not executable/);
  }
});

Deno.test("a program that never stops printing is ended", async () => {
  await using rig = new Rig();
  rig.useScript("yes; sleep 300");
  await failsAs("answer_too_large", rig.ask());
});

Deno.test("a program may ignore a long prompt and flood standard error", async () => {
  await using rig = new Rig();
  rig.useScript(`head -c 3000000 /dev/zero >&2; ${REPLY}`);
  assert.deepEqual(await rig.ask({}, "x".repeat(1_000_000)), DONE.answer);
});

Deno.test("what a program leaves running is ended, and Ozma's own children are not", async () => {
  await using rig = new Rig();
  const neighbour = new Deno.Command("sleep", { args: ["300"], cwd: rig.workTree, detached: true }).spawn();
  rig.useScript(`sleep 300 & setsid sh -c 'touch up; sleep 300' & until [ -e up ]; do sleep 0.01; done; ${REPLY}`);
  assert.deepEqual(await rig.ask(), DONE.answer);
  const left = rig.processes();
  neighbour.kill();
  await neighbour.status;
  assert.deepEqual(left, [String(neighbour.pid)]);
});

Deno.test("the program shares the home of a setup hook, and otherwise keeps the runner's", async () => {
  await using rig = new Rig();
  Object.assign(rig.variables, { LD_LIBRARY_PATH: "/opt/it's", HTTPS_PROXY: "http://me:password@127.0.0.1:1" });
  rig.useScript('echo "$HOME $LD_LIBRARY_PATH ${HTTPS_PROXY-none}"');
  assert.equal(await (await rig.open({ wasSetUp: true })).send("p"), `${rig.home} /opt/it's none\n`);
  assert.equal(await (await rig.open()).send("p"), `${rig.variables.HOME} /opt/it's none\n`);
});

Deno.test("the program is told where the images are", async () => {
  await using rig = new Rig();
  rig.useScript("cat");
  const image = rig.image();
  const input = JSON.parse(await (await rig.open({ images: [image] })).send("p"));
  assert.deepEqual(input.images, [{ path: image.path, media_type: "image/png" }]);
});

Deno.test("standard error is logged as it is written, without the lines of a passed key, up to a limit", async () => {
  await using rig = new Rig();
  rig.variables.PEM = "first-line-of-key\nsecond-line-of-key";
  rig.useScript(`echo "$PEM" >&2; until [ -e go ]; do sleep 0.01; done; seq 20000 >&2; ${REPLY}`);
  rig.settings.env = ["PEM"];
  const asked = rig.ask();
  await eventually(() => rig.logged.length === 2);
  rig.write({ "temp/tree/go": "" });
  await asked;
  assert.deepEqual(rig.logged.slice(0, 3), ["agent prints: [redacted]", "agent prints: [redacted]", "agent prints: 1"]);
  assert.deepEqual(rig.logged.slice(10_000), ["The agent has printed 10000 lines. No more are shown."]);
});
