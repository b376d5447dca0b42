import assert from "node:assert/strict";
import { startWorld } from "../support/world.ts";
import { AgentError, MAX_ANSWER_BYTES } from "../../lib/agents/agent.ts";
import { type OzRun, scriptedOz } from "../support/scripted_oz.ts";
import { DONE, eventually, failsAs, Rig, settingsOf } from "./rig.ts";

const answer = JSON.stringify(DONE.answer);
const adding = (path: string, line: string) =>
  `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+${line}\n`;
const changing = (line: string) =>
  `diff --git a/a.txt b/a.txt\n--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-old\n+${line}\n`;

function useOz(rig: Rig, runs: OzRun[]) {
  const oz = rig.own(scriptedOz(runs.map((run) => ({ states: ["SUCCEEDED"], ...run }))));
  rig.settings = settingsOf({ backend: "oz" });
  Object.assign(rig.variables, {
    OZMA_AGENT_API_KEY: "dummy-key-of-another-service",
    WARP_API_KEY: "dummy-warp-key",
    WARP_API_BASE_URL: oz.baseUrl,
    WARP_ENVIRONMENT_ID: "env-1",
    WARP_AGENT_MODEL: "some-model",
  });
  return oz;
}

Deno.test("a run uses the WARP variables, reports its links, and its late files are fetched without the key", async () => {
  await using rig = new Rig();
  const oz = useOz(rig, [{
    states: ["QUEUED", "INPROGRESS", "SUCCEEDED"],
    late: 1,
    answer,
    patch: adding("n.txt", "new"),
  }]);
  const links: string[] = [];
  assert.deepEqual(await rig.ask({ access: "write", onLink: (url) => void links.push(url) }), DONE.answer);

  assert.equal(await rig.read("temp/tree/n.txt"), "new\n");
  assert.deepEqual(links, ["https://oz.example.com/session/0", "https://oz.example.com/conversation/0"]);
  assert.equal(oz.requests[0].headers.get("authorization"), "Bearer dummy-warp-key");
  const { prompt, config } = JSON.parse(oz.requests[0].text);
  assert.deepEqual([config.environment_id, config.model_id], ["env-1", "some-model"]);
  assert.match(prompt, /acme\/widgets.*refs\/heads\/main.*c{40}.*ozma-changes.patch.*ozma-answer.json/s);
  assert.equal(oz.requests[0].headers.get("authorization"), "Bearer dummy-warp-key");
  assert.deepEqual([oz.downloads.map((headers) => headers.get("authorization")), oz.cancelled], [[null, null], []]);
});

Deno.test("a second run is shown the first patch and replaces it, even after a hook changed its files", async () => {
  await using rig = new Rig();
  rig.write({ "temp/tree/a.txt": "old\n", "temp/tree/b.txt": "b\n", "temp/tree/other.txt": "other\n" });
  const renaming = "diff --git a/b.txt b/c.txt\nsimilarity index 100%\nrename from b.txt\nrename to c.txt\n";
  const first = changing("first") + renaming + adding("dir/n.txt", "new");
  const oz = useOz(rig, [{ answer, patch: first }, { answer, patch: changing("second") }]);
  const session = await rig.open({ access: "write" });
  await session.send("Do it");
  rig.write({ "temp/tree/a.txt": "FIRST\n" });
  await session.send("The tests fail");

  assert.ok(JSON.parse(oz.requests[1].text).prompt.includes(first));
  const files = ["a.txt", "b.txt", "c.txt", "dir/n.txt", "other.txt"].map((path) => rig.read(`temp/tree/${path}`));
  assert.deepEqual(await Promise.all(files), ["second\n", "b\n", undefined, undefined, "other\n"]);
});

Deno.test("applying a patch runs nothing from the work tree's git config", async () => {
  await using rig = new Rig();
  await new Deno.Command("git", { args: ["init", "-q", rig.workTree] }).output();
  const config = `[filter "x"]\nclean = touch ${rig.root}/ran; cat\nsmudge = touch ${rig.root}/ran; cat\n`.replaceAll(
    "; cat",
    " && cat",
  );
  rig.write({ "temp/tree/.git/config": config, "home/.gitconfig": config });
  rig.write({ "temp/tree/.gitattributes": "* filter=x\n", "temp/tree/a.txt": "old\n" });
  useOz(rig, [{ answer, patch: changing("new") }]);
  await rig.ask({ access: "write" });
  assert.deepEqual([await rig.read("temp/tree/a.txt"), await rig.read("ran")], ["new\n", undefined]);
});

Deno.test("a patch that does not fit, or reaches outside the work tree, is refused; a read task takes none", async () => {
  for (const patch of ["prose", changing("x"), adding("../x", "x"), adding(".git/hooks/x", "x")]) {
    await using rig = new Rig();
    useOz(rig, [{ answer, patch }]);
    await failsAs("invalid_answer", rig.ask({ access: "write" }), /does not apply/);
    assert.deepEqual([...Deno.readDirSync(rig.workTree)], []);
  }
  await using rig = new Rig();
  useOz(rig, [{ answer, patch: adding("n.txt", "new") }]);
  await rig.ask();
  assert.equal(await rig.read("temp/tree/n.txt"), undefined);
});

Deno.test("each way that a run ends is named, and a run that still waits is cancelled", async () => {
  await using rig = new Rig();
  const oz = useOz(rig, [
    { states: ["FAILED"], message: "Out of disk" },
    { states: ["CANCELLED"] },
    { states: ["BLOCKED"], message: "Needs approval" },
    { answer: "x".repeat(MAX_ANSWER_BYTES + 1) },
    { status: 500 },
    { states: ["INPROGRESS"] },
  ]);
  await failsAs("crashed", rig.ask(), /Out of disk/);
  await failsAs("cancelled", rig.ask());
  await failsAs("needs_person", rig.ask(), /Needs approval\nhttps:.*session\/2/);
  await failsAs("answer_too_large", rig.ask());
  // Starting a run is not repeated after a 500, which may have started one.
  await failsAs("unreachable", rig.ask());

  const failed = failsAs("cancelled", rig.ask());
  await eventually(() => oz.requests.length === 6);
  rig.controller.abort(new AgentError("cancelled"));
  await failed;
  assert.deepEqual(oz.cancelled, ["2", "5"]);
});

Deno.test("oz needs an environment", async () => {
  await using rig = new Rig();
  useOz(rig, [{ answer }]);
  rig.variables.WARP_ENVIRONMENT_ID = "";
  await failsAs("misconfigured", rig.ask(), /WARP_ENVIRONMENT_ID/);
});

Deno.test("a run is shared by its link, unless the repository is private or the variable says otherwise", async () => {
  await using rig = new Rig();
  const oz = useOz(rig, [{ answer }]);
  const cases = [[undefined, false, "VIEWER"], [undefined, true, undefined], ["editor", true, "EDITOR"], [
    "off",
    false,
  ]];
  for (const [variable, isPrivate, level] of cases) {
    rig.variables.WARP_SESSION_SHARING_PUBLIC_ACCESS = variable;
    await rig.ask({ source: { ...rig.assignment().source, isPrivate } });
    assert.equal(JSON.parse(oz.requests.at(-1)!.text).config.session_sharing?.public_access, level, `${variable}`);
  }
  rig.variables.WARP_SESSION_SHARING_PUBLIC_ACCESS = "everyone";
  await failsAs("misconfigured", rig.ask(), /must be VIEWER, EDITOR or NONE/);
});

Deno.test("the event says whether the repository is private", async () => {
  await using oz = scriptedOz([{ answer: JSON.stringify({ summary: "A crash.", labels: [] }) }]);
  await using world = await startWorld({ config: { agent: { backend: "oz" } } });
  const env = { WARP_API_KEY: "dummy-key-0123456789", WARP_API_BASE_URL: oz.baseUrl, WARP_ENVIRONMENT_ID: "env" };
  for (const isPrivate of [false, true]) {
    const event = world.github.openIssue({ by: "rey", title: "It crashes" });
    event.payload.repository.private = isPrivate;
    await world.run(event, { env });
    assert.equal(oz.requests.at(-1)!.text.includes("VIEWER"), !isPrivate);
  }
});

Deno.test("a follow-up continues the conversation, and starts a new one with the history if Oz refuses that", async () => {
  await using rig = new Rig();
  const run = { answer, conversation: "talk-1" };
  const oz = useOz(rig, [run, run, { status: 404 }, { answer }]);
  const session = await rig.open();
  for (const prompt of ["First-prompt", "Second-prompt", "Third-prompt"]) await session.send(prompt);
  const sent = oz.requests.map(({ text }) => [JSON.parse(text).conversation_id, text.match(/\w+(?=-prompt)/g)!.length]);
  assert.deepEqual(sent, [[undefined, 1], ["talk-1", 1], ["talk-1", 1], [undefined, 3]]);
});
