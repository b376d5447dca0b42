import assert from "node:assert/strict";
import { assertSaid, startWorld } from "../support/world.ts";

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

Deno.test("settled threads are answered and resolved, and a new description keeps the link to the issue", async () => {
  await using world = await start();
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
  assert.deepEqual([title, pull.inlineComments[0].resolved, pull.inlineComments.length], ["Wider", true, 2]);
  assert.match(body, /^Now wider\.\n\nCloses #1/);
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
