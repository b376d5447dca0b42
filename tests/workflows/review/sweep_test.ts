// What the sweep does for reviews when GitHub delivered no event.

import assert from "node:assert/strict";
import { hoursAgo } from "../../support/world.ts";
import { answer, finding, offer, pull, push, standing, start } from "./stage.ts";

const sweep = (world) => world.run(world.github.schedule());
const APPROVE = answer([], { verdict: "APPROVE" });

Deno.test("the sweep takes up the review label once, on a draft and on a head that has been reviewed", async () => {
  await using world = await start();
  world.agent("review", answer([]));
  await world.run(await offer(world, { fork: false, by: "noor" }));
  await offer(world, { draft: true });
  for (const number of [1, 2]) world.github.label({ number, by: "maya", label: "oz-review" });
  for (const _ of [1, 2]) await sweep(world);
  assert.deepEqual([world.calls().length, pull(world).reviews.length, pull(world, 2).reviews.length], [3, 2, 1]);
  assert.deepEqual(world.writes(), []);
});

Deno.test("a label on a head that has had no review gives one review, and a late event gives no second", async () => {
  await using world = await start();
  world.agent("review", answer([finding(1)]));
  await offer(world);
  const event = world.github.label({ number: 1, by: "maya", label: "oz-review" });
  await sweep(world);
  await world.run(event);
  assert.equal(world.calls().length, 1);
});

Deno.test("an old pull request that was only commented on costs the review no request, label or not", async () => {
  await using world = await start({ config: { review: { verdicts: true } } });
  for (const _ of [1, 2, 3, 4, 5, 6]) await offer(world, { labels: ["oz-review"], at: hoursAgo(100) });
  for (const number of [1, 2, 3, 4, 5, 6]) world.github.comment({ number, by: "rey", body: "Any news?" });
  await sweep(world);
  const lookedAt = new Set(world.requests().flatMap(({ path }) => /\/(?:pulls|issues)\/(\d+)/.exec(path)?.[1] ?? []));
  assert.ok(lookedAt.size <= 3, "only the sweep's own sample is looked at");
  assert.deepEqual(world.calls(), []);
});

Deno.test("the sweep takes back an approval after a push that brought no event, even from a draft", async () => {
  await using world = await start({ config: { review: { verdicts: true } } });
  world.agent("review", APPROVE);
  await world.run(await offer(world));
  pull(world).draft = true;
  await push(world, { "b.js": "b\n" });
  await sweep(world);
  assert.deepEqual([standing(world), world.calls().length], [[], 1]);
});

for (const [age, hours] of [["new", 0], ["idle", 100]]) {
  Deno.test(`the sweep finds that the base of an approved, ${age} pull request was rewritten`, async () => {
    await using world = await start({ config: { review: { verdicts: true } } });
    const { github } = world;
    await github.commit({ by: "maya", branch: "dev", files: { "src/dev.js": "ONLY ON DEV\n" } });
    world.agent("review", APPROVE, answer([]));
    await world.run(await offer(world, { base: "dev" }));
    github.thread(1).updatedAt = hoursAgo(hours);
    await sweep(world);
    assert.deepEqual(world.writes(), [], "the approval stands while the diff is the same");

    github.origin.setBranch("dev", github.origin.tip("main"));
    await sweep(world);
    assert.deepEqual(standing(world), []);
    assert.match(world.calls()[1].prompt, /ONLY ON DEV/);
  });
}

Deno.test("a review that keeps failing is tried three times in all", async () => {
  await using world = await start();
  world.agent("review", { answer: "no JSON" });
  await world.run(await offer(world));
  for (const _ of [1, 2, 3, 4]) await sweep(world);
  // Each try asks twice.
  assert.deepEqual([world.calls().length, world.comments(1).length], [6, 1]);
});

for (const delivery of ["its event", "the sweep"]) {
  Deno.test(`a markdown-only pull request that gains code is reviewed again, by ${delivery}`, async () => {
    await using world = await start({ config: { enforce: { mode: "close" } } });
    world.agent("review", answer([]));
    await world.run(await offer(world, { files: { "docs/guide.md": "Guide\n" } }));
    const event = await push(world, { "src/code.js": "NEW CODE\n" });
    await (delivery === "its event" ? world.run(event) : sweep(world));
    assert.deepEqual([pull(world).reviews.length, world.github.thread(1).state], [2, "open"]);
    assert.match(world.calls("review")[1].prompt, /NEW CODE/);
  });
}
