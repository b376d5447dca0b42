// Parts, the second look, and which findings are posted.

import assert from "node:assert/strict";
import { answer, ask, finding, largeFiles, lastReview, lines, offer, pull, push, standing, start } from "./stage.ts";

const withReview = (review, options) => start({ config: { review }, ...options });
const judged = (...valid) => ({
  answer: { findings: valid.map((valid, index) => ({ number: index + 1, valid, reason: `Reason ${index + 1}.` })) },
});
const postedLines = (world) => pull(world).inlineComments.map(({ line }) => line);

for (const form of ["run", "runInPhases"]) {
  Deno.test(`${form}: a large change is read in parts, checked once, and posted as one review`, async () => {
    await using world = await withReview({ verdicts: true, verify: true });
    const inFile = (index) => finding(index, { path: `src/large${index}.js`, severity: "nit" });
    world.agent(
      "review",
      answer([inFile(1), inFile(2)], { verdict: "APPROVE", summary: "FIRST THOUGHTS" }),
      answer([inFile(4)], { verdict: "APPROVE", summary: "SECOND THOUGHTS" }),
    );
    world.agent("review-check", judged(true, false, true));
    const run = await world[form](await offer(world, { files: largeFiles(5) }));

    assert.deepEqual(world.calls().map(({ task }) => task), ["review", "review", "review-check"]);
    assert.ok(world.calls().every(({ prompt }) => prompt.length < 320_000));
    assert.deepEqual(pull(world).reviews.map(({ state }) => state), ["APPROVED"]);
    assert.match(lastReview(world).body, /FIRST THOUGHTS\n\nSECOND THOUGHTS/);
    assert.deepEqual([postedLines(world), world.comments(1)], [[1, 4], []]);
    assert.match(run.notes, /refuted[^]*`src\/large2\.js:2` · Problem number 2\. · Reason 2\./);

    await run.applyAgain?.();
    assert.deepEqual(pull(world).reviews.map(({ state }) => state), ["APPROVED"]);
  });
}

Deno.test("the second look gets the numbered findings, and nothing else that the first agent said or left", async () => {
  await using world = await withReview({ verify: true }, { files: { ".github/oz/prompts/review.md": "OWN GUIDANCE" } });
  world.agent("review", {
    ...answer([finding(5), finding(2)], { summary: "MY REASONING" }),
    files: { "notes.txt": "x" },
  });
  world.agent("review-check", { ...judged(true, true), shell: "ls" });
  await world.run(await offer(world));
  const [{ prompt, seen, access }] = world.calls("review-check");
  assert.match(prompt, /try to\srefute[^]*1\. src\/new\.js:5: Problem number 5[^]*2\. src\/new\.js:2:[^]*\+line 5\n/);
  assert.deepEqual([/MY REASONING|OWN GUIDANCE/.test(prompt), /notes/.test(seen), access], [false, false, "read"]);
});

Deno.test("findings stand if the second look fails, passes them over or contradicts itself", async () => {
  const muddled = { findings: [{ number: 1, valid: false }, { number: 1, valid: true }, { number: 7, valid: false }] };
  for (const [check, note] of [["no JSON", true], [muddled, false]]) {
    await using world = await withReview({ verify: true });
    world.agent("review", answer([finding(1), finding(2)]));
    world.agent("review-check", { answer: check });
    const run = await world.run(await offer(world));
    assert.deepEqual([run.outcome, postedLines(world), /second look failed/.test(run.notes)], ["done", [1, 2], note]);
  }
});

Deno.test("there is no second look without a new finding, nor by default for a command", async () => {
  await using world = await withReview({ verify: true });
  world.agent("review", answer([]));
  await world.run(await offer(world));
  await using plain = await start();
  plain.agent("review", answer([finding(1)]));
  await plain.run(await offer(plain));
  assert.deepEqual([world.calls("review-check"), plain.calls("review-check")], [[], []]);
});

Deno.test("a request for changes whose findings are all refuted is neither made nor described", async () => {
  await using world = await withReview({ verdicts: true, verify: true });
  world.agent(
    "review",
    answer([finding(1, { severity: "critical" })], { verdict: "REQUEST_CHANGES", summary: "A hole." }),
  );
  world.agent("review-check", judged(false));
  await world.run(await offer(world));
  assert.deepEqual([standing(world), postedLines(world)], [[], []]);
  assert.match(lastReview(world).body, /^I have no new findings\.\n\n<sub>/);
});

Deno.test("a fault that any prompt would meet ends the round at the first", async () => {
  await using world = await start();
  let opened = 0;
  const agent = { name: "broken", open: () => (opened++, Promise.reject(new Error("no program"))) };
  const run = await world.run(await offer(world, { files: largeFiles(5) }), { agent });
  assert.deepEqual([run.outcome, opened, pull(world).reviews], ["failed", 1, []]);
});

Deno.test("min_severity holds slight findings back, and max_comments moves the rest into the review's text", async () => {
  await using world = await withReview({ min_severity: "suggestion", max_comments: 1 });
  const severities = ["nit", "suggestion", "critical", undefined];
  world.agent("review", answer(severities.map((severity, index) => finding(index + 1, { severity }))));
  const run = await world.run(await offer(world));
  assert.deepEqual(postedLines(world), [3]);
  assert.deepEqual(lastReview(world).body.match(/Problem number \d/g), ["Problem number 2", "Problem number 4"]);
  assert.match(run.notes, /below `review\.min_severity`/);
});

Deno.test("only Ozma's own threads are resolved as fixed, and not one that the answer repeats", async () => {
  await using world = await start();
  world.agent("review", answer([finding(1), finding(2), finding(3)]));
  await world.run(await offer(world));
  await world.github.inlineComment({ number: 1, by: "maya", path: "src/new.js", line: 9, body: "Rename this." });
  const [first, second, , maintainers] = pull(world).inlineComments;
  world.agent("review", answer([finding(2)], { fixed: [String(first.id), second.id, maintainers.id, 424242] }));
  await world.run(await push(world, { "src/new.js": lines(41) }));
  assert.deepEqual(pull(world).inlineComments.map(({ resolved }) => Boolean(resolved)), [true, false, false, false]);
});

Deno.test("a review that someone asks for takes down the notice that an automatic one failed", async () => {
  await using world = await start();
  world.agent("review", { answer: "no JSON" });
  await world.run(await offer(world));
  assert.equal(world.comments(1).length, 1);
  world.agent("review", answer([]));
  await ask(world);
  assert.deepEqual(world.comments(1), []);
  assert.match(lastReview(world).body, /"paid":\[\d+\]/);
});

Deno.test("with nothing to say and its texts silenced, a head is still paid for once", async () => {
  await using world = await start({ config: { silenced_comments: ["review-pull-request.*"] } });
  world.agent("review", answer([], { summary: "" }));
  const event = await offer(world);
  for (const _ of [1, 2]) await world.run(event);
  await world.run(await push(world, { "b.js": "b\n" }));
  assert.deepEqual([world.calls().length, pull(world).reviews, world.comments(1).length], [2, [], 1]);
  assert.equal(/line 39/.test(world.calls()[1].prompt), false);
});

Deno.test("a summary that asks for changes is left out when min_severity holds all its findings back", async () => {
  await using world = await start({ config: { review: { min_severity: "critical" } } });
  const held = [finding(1, { severity: "important" })];
  world.agent("review", answer(held, { verdict: "REQUEST_CHANGES", summary: "MUST BE FIXED" }));
  await world.run(await offer(world));
  assert.doesNotMatch(lastReview(world).body, /MUST BE FIXED/);
});
