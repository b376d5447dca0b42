import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const lesson = (name, text = "A lesson.") => ({
  answer: { pr_title: "Learn", pr_summary: "From #1." },
  files: { [`.agents/skills/${name}-local/SKILL.md`]: text },
});
const learn = (world, env) => world.run(world.github.schedule(), { entrypoint: "learn", env });

async function corrected(by, config = {}) {
  const world = await startWorld({ config: { enforce: { mode: "off" }, ...config } });
  world.agent("triage", DEFAULT_SCRIPT.triage());
  await world.run(world.github.openIssue({ by: "rey", title: "Please add dark mode" }));
  world.github.unlabel({ number: 1, by, label: "bug" });
  return world;
}

Deno.test("with no correction by a maintainer, no agent runs", async () => {
  await using world = await corrected("sam");
  assert.deepEqual([(await learn(world)).outcome, world.calls("learn"), world.writes()], ["skipped", [], []]);
});

Deno.test("each kind of correction becomes a pull request on its own branch", async () => {
  await using world = await corrected("maya", { self_improvement: { reviewers: ["maya"] } });
  const { github } = world;
  github.openIssue({ by: "sam", title: "A night theme" });
  github.comment({ number: 2, by: "maya", body: "Duplicate of #1" });
  github.closeThread({ number: 2, by: "maya", reason: "duplicate" });
  world.agent("review", DEFAULT_SCRIPT.review());
  await world.run(await github.openPullRequest({ by: "sam", title: "t", fork: true, files: { "src/new.js": "x\n" } }));
  github.reply({
    number: 3,
    id: github.pullRequest(3).pull.inlineComments[0].id,
    by: "noor",
    body: "We let it throw.",
  });
  await github.commit({ by: "maya", branch: "next", files: { "n": "n" } });

  world.agent("learn", lesson("triage-issue"), lesson("dedupe-issue"), lesson("review-pr"));
  assert.equal(
    (await learn(world, { SELF_IMPROVEMENT_REVIEWERS: "@noor", SELF_IMPROVEMENT_BASE_BRANCH: "next" })).outcome,
    "done",
  );
  assert.deepEqual(
    world.pulls().slice(1).map(({ pull }) => [pull.branch, pull.base, pull.requestedReviewers]),
    ["triage", "dedupe", "pr-review"].map((name) => [`oz-agent/update-${name}`, "next", ["noor"]]),
  );
  assert.match(
    world.calls("learn").map(({ prompt }) => prompt).join(""),
    /removed "bug"[^]*duplicate of #1[^]*We let it throw\./,
  );
});

Deno.test("learning writes only its own folders, and does not build on a proposal that was turned down", async () => {
  await using world = await corrected("maya");
  world.agent("learn", lesson("review-pr"), lesson("triage-issue"), {
    ...lesson("triage-issue"),
    files: { ".github/issue-triage/config.json": "{}" },
  });
  assert.match((await learn(world)).notes, /review-pr-local\/SKILL\.md/);
  await learn(world);
  world.github.closeThread({ number: 2, by: "maya" });
  await learn(world);
  assert.deepEqual(world.github.pullRequest(3).pull.files.map(({ path }) => path), [
    ".github/issue-triage/config.json",
  ]);
});

Deno.test("under a maintainer's token, Ozma's own labels are no correction", async () => {
  await using world = await startWorld({ botLogin: "maya" });
  world.agent("triage", DEFAULT_SCRIPT.triage());
  const env = { OZMA_BOT_LOGIN: "maya" };
  await world.run(world.github.openIssue({ by: "rey", title: "Please add dark mode" }), { env });
  assert.deepEqual(world.github.thread(1).events.map(({ actor }) => actor), ["maya", "maya"]);
  assert.deepEqual([(await learn(world, env)).outcome, world.calls("learn")], ["skipped", []]);
});
