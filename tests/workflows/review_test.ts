import assert from "node:assert/strict";
import { assertSaid, BOT, DEFAULT_SCRIPT } from "../support/world.ts";
import { answer, finding, lines, offer, pull, push, start } from "./review/stage.ts";

Deno.test("an outsider's fork is fetched by number, and a finding outside the diff moves to the summary", async () => {
  await using world = await start();
  world.agent("review", {
    ...answer([finding(1), finding(2), finding(3), finding(2, { path: "src/app.js", body: "Outside." })]),
    shell: "cat src/new.js",
  });
  const run = await world.run(await offer(world, { branch: "fix/#12+a@b" }));
  assertSaid(run, "complete_commented");
  assert.deepEqual(world.comments(1), [], "the review is the round's only post");
  const { reviews, inlineComments, headSha } = pull(world);
  assert.deepEqual(reviews.map(({ state, commitId }) => [state, commitId]), [["COMMENTED", headSha]]);
  assert.equal(inlineComments.length, 3);
  assert.match(reviews[0].body, /`src\/app\.js:2`\n\nOutside\./);
  assert.equal(world.calls()[0].seen, lines(40));
});

Deno.test("thirty findings go inline, the most severe first, and the rest into the summary", async () => {
  await using world = await start();
  world.agent(
    "review",
    answer(
      Array.from({ length: 35 }, (_, index) => finding(index + 1, { severity: index === 34 ? "critical" : "nit" })),
    ),
  );
  await world.run(await offer(world));
  assert.equal(pull(world).inlineComments.length, 30);
  assert.match(pull(world).inlineComments[0].body, /^\*\*Critical:\*\* Problem number 35/);
  assert.equal(pull(world).reviews[0].body.match(/Problem number/g).length, 5);
});

Deno.test("a pending review of ours is cleared, and a refusal of the comments puts them all in the summary", async () => {
  await using world = await start();
  world.agent("review", answer([finding(1)]));
  const event = await offer(world);
  await world.github.review({ number: 1, by: BOT, verdict: "PENDING", body: "left over" });
  world.github.intercept(({ body }) =>
    body?.comments?.length ? { status: 422, body: { message: "Unprocessable Entity" } } : undefined
  );
  assert.equal((await world.run(event)).outcome, "done");
  assert.deepEqual(pull(world).reviews.map(({ state, body }) => [state, /Problem number 1/.test(body)]), [[
    "COMMENTED",
    true,
  ]]);
});

Deno.test("five pushes give no finding twice, and an end that is said once", async () => {
  await using world = await start();
  world.agent("review", answer([finding(1)]));
  await world.run(await offer(world));
  for (const index of [1, 2, 3, 4, 5]) {
    const run = await world.run(await push(world, { [`src/more${index}.js`]: `MORE${index}\n` }));
    if (index === 1) assertSaid(run, "complete_no_feedback");
    if (index === 5) assert.deepEqual(world.writes(), []);
  }
  assert.deepEqual([world.calls().length, world.comments(1).length, pull(world).inlineComments.length], [4, 1, 1]);
  assert.match(world.comments(1)[0].body, /Comment `\/oz-review`/);
  assert.match(world.calls()[2].prompt, /MORE2/);
  assert.doesNotMatch(world.calls()[2].prompt, /MORE1|line 39/);
});

Deno.test("a declined or resolved finding stays settled in other words, through a force-push", async () => {
  await using world = await start();
  world.agent(
    "review",
    answer([finding(1), finding(2)]),
    answer([finding(1, { body: "Reworded." }), finding(2, { body: "Again." }), finding(9)]),
  );
  await world.run(await offer(world));
  const [first, second] = pull(world).inlineComments;
  world.github.reply({ number: 1, id: first.id, by: "sam", body: "That is intended." });
  world.github.resolveThread({ number: 1, id: second.id, by: "sam" });
  assert.equal((await world.run(await push(world, { "src/new.js": lines(41) }, { force: true }))).outcome, "done");
  assert.deepEqual(pull(world).inlineComments.filter(({ author }) => author === BOT).map(({ line }) => line), [
    1,
    2,
    9,
  ]);
  assert.match(world.calls()[1].prompt, /That is intended\./);
});

Deno.test("a draft or a reviewed head is reviewed only on request, and outsiders get three requests and no focus", async () => {
  await using world = await start({ people: { "maya": "admin", "oz-agent": "write" } });
  const { github } = world;
  world.agent("review", answer([]));
  await world.run(await offer(world, { draft: true }));
  assert.equal(world.calls().length, 0);
  await world.run(github.comment({ number: 1, by: "sam", body: "/oz-review FOCUS" }));
  await world.run(github.markReady({ number: 1, by: "sam" }));
  assert.equal(world.calls().length, 1);
  await world.run(github.label({ number: 1, by: "sam", label: "oz-review" }));
  await world.run(github.requestReview({ number: 1, by: "sam", reviewer: "oz-agent" }));
  for (const _ of [1, 2]) await world.run(github.comment({ number: 1, by: "sam", body: "/oz-review" }));
  assert.equal(world.calls().length, 3);
  assert.equal(world.comments(1).filter(({ body }) => body.includes("used up")).length, 1);
  assert.doesNotMatch(world.calls()[0].prompt, /a maintainer's focus/);
  await world.run(github.comment({ number: 1, by: "maya", body: "/oz-review FOCUS" }));
  assert.match(world.calls()[3].prompt, /a maintainer's focus">\nFOCUS/);
});

const OWNERS = { ".github/STAKEHOLDERS": "* @maya\n/src/ @sam @noor @acme/core @stranger @maya\n" };

Deno.test("with verdicts, changes are requested, then withdrawn on approval, and stakeholders are asked", async () => {
  await using world = await start({ config: { review: { verdicts: true } }, files: OWNERS, teams: ["core"] });
  world.agent("review", answer([finding(1)], { verdict: "REQUEST_CHANGES" }), answer([], { verdict: "APPROVE" }));
  assertSaid(await world.run(await offer(world)), "complete_changes_requested");
  assertSaid(await world.run(await push(world, { "src/b.js": "b\n" })), "complete_approved_with_reviewers");
  assert.deepEqual(pull(world).reviews.map(({ state }) => state), ["DISMISSED", "APPROVED"]);
  assert.deepEqual([pull(world).requestedReviewers, pull(world).requestedTeams], [["noor"], ["core"]]);
  assert.match(pull(world).reviews[1].body, /^I found nothing .* review: @noor, @acme\/core\./);
  assert.deepEqual(world.comments(1), []);
});

Deno.test("a maintainer's pull request, a spec, or a token that may not approve gets a plain comment", async () => {
  await using world = await start({ config: { review: { verdicts: true }, comments: { progress: "always" } } });
  world.agent("review", answer([], { verdict: "APPROVE" }));
  assertSaid(await world.run(await offer(world, { by: "noor" })), "start_first_review_code");
  assertSaid(await world.run(await push(world, { "b.js": "b\n" }, { by: "noor" })), "start_rereview_code");
  assertSaid(await world.run(await offer(world, { files: { "specs/GH9/tech.md": "t\n" } })), "start_first_review_spec");
  assertSaid(
    await world.run(world.github.comment({ number: 2, by: "maya", body: "/oz-review" })),
    "start_rereview_spec",
  );
  world.github.settings.pullRequestsForbidden = true;
  assertSaid(await world.run(await offer(world)), "complete_approved_no_reviewers");
  assert.deepEqual(
    new Set(world.pulls().flatMap(({ pull }) => pull.reviews.map(({ state }) => state))),
    new Set(["COMMENTED"]),
  );
});

Deno.test("the spec and all instructions come from the default branch, never from the pull request", async () => {
  const files = {
    "specs/GH1/tech.md": "AGREED SPEC",
    "AGENTS.md": "ROOT RULES",
    "src/CLAUDE.md": "SRC RULES",
    ".agents/skills/review-pr-local/SKILL.md": "---\nname: x\n---\nLOCAL SKILL",
    ".github/oz/prompts/review.md": "OWN GUIDANCE for #${number}",
  };
  await using world = await start({ files });
  world.github.openIssue({ by: "rey", title: "Work" });
  world.agent("review", { ...answer([]), shell: "cat AGENTS.md; ls -a . src" });
  await world.run(
    await offer(world, {
      body: "Fixes #1",
      files: {
        "AGENTS.md": "EVIL",
        "src/AGENTS.md": "EVIL",
        ".claude/settings.json": "{}",
        ".mcp.json": "{}",
        "src/new.js": "x\n",
      },
    }),
  );
  const { prompt, seen } = world.calls()[0];
  assert.match(
    prompt,
    /OWN GUIDANCE for #2[^]*ROOT RULES[^]*SRC RULES[^]*LOCAL SKILL[^]*AGREED SPEC[^]*fits this schema/,
  );
  assert.doesNotMatch(prompt.split("# The material")[0], /EVIL/);
  assert.match(seen, /^ROOT RULES/);
  assert.doesNotMatch(seen, /\.claude|\.mcp\.json|src:[^]*AGENTS/);
});

Deno.test("odd names, renames, binaries, links and submodules go through a review", async () => {
  await using world = await start();
  const odd = 'src/na me "q" 日本.js';
  world.agent("review", answer([finding(1, { path: odd })]));
  const moved = await world.github.origin.read("main", "src/app.js");
  const files = {
    [odd]: "x\n",
    "src/app.js": null,
    "src/moved.js": moved,
    "a.bin": new Uint8Array([0, 1, 255]),
    "link": { symlink: "/etc/hosts" },
    "sub": { mode: "160000", sha: "1".repeat(40) },
  };
  await world.run(await offer(world, { files }));
  assert.deepEqual(pull(world).inlineComments.map(({ path }) => path), [odd]);
});

Deno.test("a pull request that is closed while the agent works gets no review, and one pushed to gets it on the commit read", async () => {
  await using world = await start();
  world.agent("review", { ...DEFAULT_SCRIPT.review(), pause: true });
  let running = world.run(await offer(world));
  const read = pull(world).headSha;
  await world.whileAgentWorks(() => push(world, { "src/new.js": null, "b.js": "b" }));
  await running;
  assert.equal(pull(world).reviews[0].commitId, read);

  running = world.run(await offer(world));
  await world.whileAgentWorks(() => world.github.closeThread({ number: 2, by: "sam" }));
  assert.deepEqual([(await running).outcome, pull(world, 2).reviews, world.comments(2)], ["skipped", [], []]);
});

Deno.test("with no model, a person who asks is told so once, and a push is skipped in the summary", async () => {
  await using world = await start({ config: { agent: { backend: "builtin" } } });
  assert.match((await world.run(await offer(world))).notes, /agent\.backend/);
  assert.deepEqual(world.comments(1), []);
  for (const _ of [1, 2]) await world.run(world.github.comment({ number: 1, by: "sam", body: "/oz-review" }));
  assert.deepEqual(world.comments(1).map(({ body }) => body.includes("agent.backend")), [false]);
});

Deno.test("a new critical finding is raised on a settled line, and keeps the request for changes standing", async () => {
  await using world = await start({ config: { review: { verdicts: true } } });
  world.agent(
    "review",
    answer([finding(1)], { verdict: "REQUEST_CHANGES" }),
    answer([finding(1, { body: "SQL injection.", severity: "critical" })]),
  );
  await world.run(await offer(world));
  world.github.reply({ number: 1, id: pull(world).inlineComments[0].id, by: "sam", body: "ok" });
  await world.run(await push(world, { "b.js": "b" }));
  assert.match(pull(world).inlineComments.at(-1).body, /SQL injection/);
  assert.equal(pull(world).reviews[0].state, "CHANGES_REQUESTED");
});

Deno.test("a command that is run again after a push is not reviewed again", async () => {
  await using world = await start();
  world.agent("review", answer([]));
  await offer(world);
  const command = world.github.comment({ number: 1, by: "maya", body: "/oz-review" });
  const { runId } = await world.run(command);
  await world.run(await push(world, { "b.js": "b" }));
  await world.run(command, { runId });
  assert.deepEqual([world.calls().length, pull(world).reviews.length], [2, 2]);
});
