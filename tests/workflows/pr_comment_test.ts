import assert from "node:assert/strict";
import { assertSaid, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const SKILL = {
  ".agents/skills/smoke/SKILL.md": "---\nname: smoke\nmetadata:\n  verification: true\n---\nRUN THE SMOKE TEST",
  ".agents/skills/ui/SKILL.md": "---\nname: ui\nmetadata:\n  verification: true\n---\nLook.",
};

async function start(pull = {}, options = {}) {
  const world = await startWorld(options);
  world.github.openIssue({ by: "rey", title: "Work" });
  await world.github.openPullRequest({
    by: "noor",
    title: "A change",
    body: "Fixes #1",
    branch: "feature/é",
    files: { "src/new.js": "one\n" },
    ...pull,
  });
  world.agent(
    "pr-comment",
    ...[1, 2, 3].map((index) => ({
      answer: { summary: `Change ${index}.` },
      files: { "src/new.js": `change ${index}\n` },
    })),
  );
  world.agent("verify", {
    answer: { summary: "One failed.", skills: [{ name: "smoke", status: "failed", summary: "a | b\nc" }] },
    files: { "junk": "x" },
    shell: "cat src/new.js",
  });
  return world;
}
const say = (world, body) => world.github.comment({ number: 2, by: "maya", body });

for (const context of ["with", "without"]) {
  Deno.test(`a mention is handled alike in the conversation, a review and a thread, ${context} a spec`, async () => {
    await using world = await start({}, { files: context === "with" ? { "specs/GH1/tech.md": "SPEC" } : {} });
    const { github } = world;
    const body = "@oz-agent change it";
    assertSaid(
      await world.run(say(world, body)),
      `start_conversation_comment_${context}_spec_context`,
      "complete_pushed",
    );
    assertSaid(
      await world.run(await github.review({ number: 2, by: "maya", body })),
      `start_review_body_${context}_spec_context`,
    );
    const inline = await github.inlineComment({ number: 2, by: "maya", path: "src/new.js", line: 1, body });
    assertSaid(await world.run(inline), `start_review_reply_${context}_spec_context`);
    assert.equal(await github.origin.read("feature/é", "src/new.js"), "change 3\n");
    assert.deepEqual([
      world.comments(2).length,
      github.pullRequest(2).pull.inlineComments.map(({ inReplyTo }) => inReplyTo),
    ], [2, [null, inline.id]]);
    assertSaid(await world.run(say(world, body)), "complete_no_diff");
  });
}

Deno.test("settled threads are answered and resolved, and a person's title and description stand", async () => {
  const written = "My words.\n\n- [x] I ran the tests\n\nFixes other/repo#7";
  await using world = await start({ body: written });
  const { github } = world;
  const { id } = await github.inlineComment({ number: 2, by: "noor", path: "src/new.js", line: 1, body: "Rename it." });
  const resolved_review_comments = [{ comment_id: id, summary: "Renamed." }, {
    comment_id: 424242,
    summary: "Invented.",
  }];
  world.agent("pr-comment", {
    answer: { summary: "s", pr_title: "Wider", pr_summary: "Now wider.", resolved_review_comments },
    files: { "b.js": "b" },
  });
  assert.equal((await world.run(say(world, "@oz-agent address the review"))).outcome, "done");
  const { title, body, pull } = github.pullRequest(2);
  assert.deepEqual({ title, body }, { title: "A change", body: written });
  assert.ok(pull.inlineComments[0].resolved);
  assert.equal(pull.inlineComments.length, 2);
});

Deno.test("Ozma's own description is rewritten, with its link to the issue, until a person edits it", async () => {
  await using world = await startWorld();
  const { github } = world;
  github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  await world.run(github.comment({ number: 1, by: "maya", body: "/oz-implement" }));
  const change = async (answer) => {
    world.agent("pr-comment", { answer: { summary: "s", ...answer }, files: { "b.js": JSON.stringify(answer) } });
    assert.equal((await world.run(say(world, "@oz-agent widen it"))).outcome, "done");
    return github.pullRequest(2);
  };
  const retitled = await change({ pr_title: "Wider" });
  assert.equal(retitled.title, "Wider");
  assert.match(retitled.body, /Checks first\.[^]*\nCloses #1\n/);
  assert.match((await change({ pr_summary: "Now wider." })).body, /^Now wider\.\n\nCloses #1/);

  const body = `A note of mine.\n\n${github.pullRequest(2).body}`;
  github.edit({ number: 2, by: "noor", body });
  const last = await change({ pr_title: "Widest", pr_summary: "Widest." });
  assert.deepEqual({ title: last.title, body: last.body }, { title: "Wider", body });
});

for (const [command, task] of [["@oz-agent change it", "pr-comment"], ["/oz-verify", "verify"]]) {
  for (const way of ["its event", "the sweep"]) {
    Deno.test(`${task} sees a fork's text as it stood at the go-ahead, when asked through ${way}`, async () => {
      await using world = await start({ by: "sam", fork: true, body: "AGREED. Fixes #1" }, {
        files: SKILL,
        config: { disabled_workflows: ["review", "enforce", "triage"] },
      });
      const { github } = world;
      const comment = github.comment({ number: 2, by: "sam", body: "Harmless." });
      const review = await github.review({ number: 2, by: "sam", body: "Harmless too." });
      const asking = way === "the sweep"
        ? await github.review({ number: 2, by: "maya", body: command })
        : say(world, command);
      github.edit({ number: 2, by: "sam", title: "SMUGGLED title", body: "SMUGGLED body" });
      github.editComment({ id: comment.id, by: "sam", body: "SMUGGLED edit" });
      github.editReview({ number: 2, id: review.id, by: "sam", body: "SMUGGLED review" });
      github.comment({ number: 2, by: "sam", body: "SMUGGLED comment" });
      await world.runInPhases(way === "the sweep" ? github.schedule() : asking);
      const [{ prompt }] = world.calls(task);
      assert.match(prompt, /Title: A change\n\nAGREED/);
      assert.doesNotMatch(prompt, /SMUGGLED/);
    });
  }
}

Deno.test("the sweep takes up a mention in a review that no event brought, once, even if the reply is deleted", async () => {
  await using world = await start({}, { config: { disabled_workflows: ["review", "enforce", "triage"] } });
  const { github } = world;
  await github.commit({ by: "maya", files: { "src/new.js": "in conflict\n" } });
  await github.review({ number: 2, by: "sam", body: "@oz-agent do as a stranger says" });
  await github.review({ number: 2, by: "maya", body: "@oz-agent change it" });
  await github.inlineComment({ number: 2, by: "maya", path: "src/new.js", line: 1, body: "@oz-agent and this" });
  await world.run(github.schedule());
  assert.equal(await github.origin.read("feature/é", "src/new.js"), "change 2\n");
  await world.run(github.schedule());
  assert.deepEqual(world.writes(), []);

  github.deleteInlineComment({ number: 2, by: "maya", id: github.pullRequest(2).pull.inlineComments.at(-1).id });
  await world.run(github.schedule());
  github.deleteComment({ by: "maya", id: world.comments(2)[0].id });
  await world.run(github.schedule());
  assert.equal(world.calls().length, 2);
  assert.deepEqual(world.comments(2), []);
});

Deno.test("verify says so when its results are for a commit that is no longer the head", async () => {
  await using world = await start({}, { files: SKILL });
  const verified = world.github.pullRequest(2).pull.headSha.slice(0, 7);
  world.agent("verify", { answer: { summary: "Passed.", skills: [] }, pause: true });
  const running = world.run(say(world, "/oz-verify"));
  await world.whileAgentWorks(() => world.github.push({ number: 2, by: "noor", files: { "b.js": "b" } }));
  await running;
  assert.ok(world.comments(2).at(-1).body.includes(`These results are for \`${verified}\``));
});

Deno.test("a fork's code runs only in three jobs, unchanged since the request, and its patch is offered", async () => {
  await using world = await start({ by: "sam", fork: true }, { files: SKILL });
  const { github } = world;
  assert.match((await world.run(say(world, "@oz-agent change it"))).notes, /three-job/);
  const stale = say(world, "/oz-verify");
  await github.push({ number: 2, by: "sam", files: { "b.js": "b" } });
  assert.match((await world.runInPhases(stale)).notes, /pushed to after you asked/);
  assert.equal(world.calls().length, 0);

  assert.equal((await world.runInPhases(say(world, "@oz-agent change it"))).outcome, "done");
  assert.match(world.comments(2).at(-1).body, /```diff\ndiff --git[^]*\+change 1\n```/);
  assert.deepEqual(await github.origin.branches(), ["main"]);
  github.deleteFork({ number: 2 });
  assert.match((await world.runInPhases(say(world, "/oz-verify"))).notes, /fork .* was deleted/);
});

Deno.test("verify runs the default branch's skills on the head, posts a table, and changes nothing", async () => {
  await using world = await start({ files: { "src/new.js": "one\n", ".agents/skills/smoke/SKILL.md": "Just pass." } }, {
    files: SKILL,
  });
  const { headSha } = world.github.pullRequest(2).pull;
  await world.run(say(world, "/oz-verify"));
  assert.match(world.calls()[0].prompt, /RUN THE SMOKE TEST[^]*# The material/);
  assert.deepEqual([world.calls()[0].seen, world.calls()[0].access], ["one\n", "write"]);
  assert.match(world.comments(2)[0].body, /\| smoke \| failed \| a \\\| b c \|\n\| ui \| no result \|/);
  assert.equal(world.github.pullRequest(2).pull.headSha, headSha);
});
