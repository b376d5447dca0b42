import assert from "node:assert/strict";
import { whenToMergeFor } from "../../../lib/workflows/pr-comment/merging.ts";
import { assertSaid, startWorld } from "../../support/world.ts";

const GIT = "git -c user.name=a -c user.email=a@b.c";
const CI = ".github/workflows/ci.yml";
const SETTLED = { "a.txt": "ours and theirs\n" };

/** By default `a.txt` conflicts, and the base has also gained a file and changed a workflow. */
async function start({ ours, theirs, pull, ...options } = {}) {
  const world = await startWorld({ files: { "a.txt": "old\n", "b.txt": "old\n", [CI]: "old\n" }, ...options });
  const files = { "a.txt": "ours\n", ...ours };
  await world.github.openPullRequest({ by: "noor", title: "A change", branch: "work", files, ...pull });
  const base = await world.github.commit({
    by: "maya",
    files: { "a.txt": "theirs\n", "base.txt": "new\n", [CI]: "new\n", ...theirs },
  });
  return Object.assign(world, { base, head: world.github.pullRequest(1).pull.headSha });
}
const ask = ({ github }, body = "/oz-fix") => github.comment({ number: 1, by: "maya", body });
const does = (world, step, answer) => world.agent("pr-comment", { answer: { summary: "Both.", ...answer }, ...step });
const git = async ({ github }, ...args) => new TextDecoder().decode(await github.origin.git(args)).trim();
const parents = async (world) => (await git(world, "log", "-1", "--format=%P", "work")).split(" ");
const reply = (world) => world.comments(1).at(-1).body;
const assertNotPushed = (world) => assert.equal(world.github.origin.tip("work"), world.head);

for (const [form, method] of [["one job", "run"], ["three jobs", "runInPhases"]]) {
  const test = (name, body) => Deno.test(`${name} (${form})`, body);

  test("a settled conflict is pushed as a merge with both parents, and brings the base's workflow", async () => {
    await using world = await start();
    for (let index = 0; index < 60; index++) {
      world.base = await world.github.commit({ by: "maya", files: { "base.txt": `${index}\n` } });
    }
    does(world, { shell: "git status --short; cat a.txt", files: SETTLED });
    const { outcome, notes } = await world[method](ask(world, "@oz-agent please resolve the conflicts"));
    assert.equal(outcome, "done", notes);
    assert.match(world.calls()[0].seen, /UU a.txt[^]*<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> origin\/main/);
    assert.deepEqual(await parents(world), [world.head, world.base]);
    assert.equal(await git(world, "diff", "--name-only", "main...work"), "a.txt");
    assert.equal(await world.github.origin.read("work", "a.txt"), SETTLED["a.txt"]);
    assert.match(reply(world), /I merged `main` into this branch/);
  });

  const REFUSED = {
    "markers that are left": [{ shell: "echo more >> a.txt" }, /conflict in `a.txt` is not settled/],
    "a middle marker that is left": [{ files: { "a.txt": "ours\n=======\ntheirs\n" } }, /not settled/],
    "markers that are copied": [{ shell: "cp a.txt a.txt.orig", files: SETTLED }, /`a.txt.orig`/],
    "an edit to a protected path": [{ files: { ...SETTLED, [CI]: "mine\n" } }, /ci\.yml/],
    "a protected path that is put back": [{ files: { ...SETTLED, [CI]: "old\n" } }, /ci\.yml/],
    "a merge that is called off": [{ shell: "git reset -q --hard", files: SETTLED }, /called off the merge/],
  };
  for (const [name, [step, said]] of Object.entries(REFUSED)) {
    test(`nothing is pushed for ${name}`, async () => {
      await using world = await start();
      does(world, step);
      assert.equal((await world[method](ask(world))).outcome, "failed");
      assert.match(reply(world), said);
      assertNotPushed(world);
    });
  }

  test("a base that is asked for is merged even with no conflict and no edit", async () => {
    await using world = await start({ theirs: { "a.txt": "old\n" } });
    does(world, {});
    await world[method](ask(world, "@oz-agent merge main into this"));
    assert.deepEqual(await parents(world), [world.head, world.base]);
  });
}

Deno.test("the merge is of the base that the agent saw, though that moves on, and the agent may commit it", async () => {
  await using world = await start();
  does(world, { shell: `git checkout --theirs a.txt && ${GIT} commit -qam merged` });
  const between = () => world.github.commit({ by: "maya", files: { "later.txt": "later\n" } });
  const { outcome, notes } = await world.runInPhases(ask(world), { between });
  assert.equal(outcome, "done", notes);
  assert.deepEqual(await parents(world), [world.head, world.base]);
  assert.equal(await world.github.origin.read("work", "a.txt"), "theirs\n");
});

Deno.test("a person's push during the merge stands", async () => {
  await using world = await start();
  does(world, { files: SETTLED });
  const between = () => world.github.push({ number: 1, by: "noor", files: { "mine.txt": "mine\n" } });
  assert.equal((await world.runInPhases(ask(world), { between })).outcome, "failed");
  assert.deepEqual(await parents(world), [world.head]);
});

Deno.test("an agent that settles nothing is heard, and the conflict is said to remain", async () => {
  await using world = await start();
  does(world, {}, { summary: "WHICH SIDE?" });
  await world.run(ask(world));
  assert.match(reply(world), /WHICH SIDE\?[^]*still conflicts with `main`/);
  assertNotPushed(world);
});

Deno.test("a conflict without markers must be touched or vouched for", async () => {
  await using world = await start({ ours: { "b.txt": "edited\n" }, theirs: { "b.txt": null } });
  does(world, { files: SETTLED });
  await world.run(ask(world));
  assert.match(world.calls()[0].prompt, /CONFLICT \(modify\/delete\): b.txt/);
  assert.match(reply(world), /conflict in `b.txt` is not settled/);
  assertNotPushed(world);
  does(world, { files: SETTLED }, { kept_files: ["b.txt"] });
  await world.run(ask(world));
  assert.equal(await git(world, "diff", "--name-status", "main...work"), "M\ta.txt\nA\tb.txt");
});

Deno.test("conflicts in instructions, binaries and files with CRLF are settled as the agent left them", async () => {
  const side = (word) => ({ "AGENTS.md": `${word}\n`, "pic.bin": `\0${word}`, "run.cmd": `${word}\n` });
  const files = { ...side("old"), "a.txt": "old\n", ".gitattributes": "*.cmd text eol=crlf\n" };
  await using world = await start({ files, ours: side("ours"), theirs: side("theirs") });
  does(world, { files: { ...SETTLED, ...side("both"), "run.cmd": "both\r\n" } });
  const { outcome, notes } = await world.runInPhases(ask(world));
  assert.equal(outcome, "done", notes);
  for (const [path, text] of Object.entries(side("both"))) {
    assert.equal(await world.github.origin.read("work", path), text);
  }
});

for (const command of ["! grep -q '<<<<' a.txt", "echo by the installer > a.txt"]) {
  Deno.test(`a setup hook neither stops a merge nor hides its conflict: ${command}`, async () => {
    await using world = await start({ config: { hooks: [{ event: "setup", command }] } });
    does(world, { shell: "cat a.txt", files: SETTLED });
    const { outcome, notes } = await world.run(ask(world));
    assert.equal(outcome, "done", notes);
    assert.match(world.calls()[0].seen, /^<<<<<<< HEAD/);
    assert.equal(await world.github.origin.read("work", "a.txt"), SETTLED["a.txt"]);
  });
}

Deno.test("a conflict in a protected path, or on a fork, is left to a person before any agent is paid", async () => {
  await using world = await start({ ours: { [CI]: "ours\n" } });
  assertSaid(await world.run(ask(world)), "merge_protected");
  await using fork = await start({ pull: { by: "sam", fork: true } });
  assertSaid((await fork.runInPhases(ask(fork, "@oz-agent fix the conflict"))).prepare, "merge_by_hand");
  assert.deepEqual([...world.calls(), ...fork.calls()], []);
});

Deno.test("another request merges nothing, and an agent's own merge is not pushed with one parent", async () => {
  await using world = await start();
  does(world, { shell: `${GIT} merge -q -X ours origin/main` });
  await world.run(ask(world, "@oz-agent tidy up"));
  assert.match(reply(world), /the agent merged by itself/);
  assertNotPushed(world);
  does(world, { files: { "b.txt": "tidy\n" } });
  await world.run(ask(world, "@oz-agent tidy up"));
  assert.deepEqual(await parents(world), [world.head]);
  assert.equal(await git(world, "diff", "--name-only", world.head, "work"), "b.txt");
  assert.match(reply(world), /I didn't merge `main`[^]*`\/oz-fix`/);
});

const WISHES = {
  always: [
    "merge main",
    "please merge in the latest `main`",
    "merge the base branch",
    "can you rebase this?",
    "bring this up to date with main",
    "sync with origin/main",
    "update the branch",
  ],
  if_conflicting: [
    "resolve the conflicts",
    "fix the merge conflict",
    "this conflicts now. Could you sort it out?",
    "settle the conflict and don't leave markers",
    "fix the conflict without rebasing",
    "don't rebase, just fix the conflicts",
    "fix this so that it can be merged",
    "résous les conflits",
  ],
  never: [
    "merge these two functions",
    "update the main loop",
    "see if you can merge the two loops",
    "update the branch name in the docs",
    "rename it, but don't merge main",
    "add a test. Ignore the conflict for now",
    "why does this conflict?",
    "rename `conflict` to `clash`",
    "do this\n\n> please rebase",
  ],
};
for (const [wish, requests] of Object.entries(WISHES)) {
  Deno.test(`the words of a mention say when to merge: ${wish}`, () => {
    for (const request of requests) assert.equal(whenToMergeFor(`@oz-agent ${request}`, "main"), wish, request);
  });
}
