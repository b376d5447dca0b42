import assert from "node:assert/strict";
import { startWorld } from "../support/world.ts";

async function start(options) {
  const world = await startWorld(options);
  world.agent("answer", { answer: { analysis_comment: "THE ANSWER" }, files: { "src/app.js": "changed\n" } });
  return world;
}
const ask = ({ github }, more = {}) =>
  github.comment({ number: 1, by: "maya", body: "/oz-ask Why is two so?", ...more });
const offer = ({ github }) =>
  github.openPullRequest({ by: "sam", title: "A change", files: { "src/new.js": "NEW LINE\n" }, fork: true });

for (const labels of [[], ["ready-to-implement"], ["needs-info"]]) {
  Deno.test(`/oz-ask on an issue labelled [${labels}] gets one answer, and changes nothing`, async () => {
    await using world = await start();
    world.github.openIssue({ by: "rey", title: "A report", labels });
    const event = ask(world, { body: "@oz-agent /oz-ask Why is two so?" });
    await world.run(event);
    await world.run(event);
    assert.deepEqual(world.calls().map(({ task, access }) => `${task} ${access}`), ["answer read"]);
    assert.match(world.calls()[0].prompt, /Why is two so\?[^]*Files that may be involved[^]*src\/app.js/);
    assert.equal(world.comments(1).length, 1);
    assert.match(world.comments(1)[0].body, /^@maya\W+THE ANSWER/);
    assert.deepEqual(world.github.thread(1).labels, labels);
    assert.deepEqual(world.pulls(), []);
  });
}

for (const form of ["run", "runInPhases"]) {
  Deno.test(`/oz-ask on a pull request shows the agent its diff, even once it is closed (${form})`, async () => {
    await using world = await start();
    await offer(world);
    world.github.closeThread({ number: 1, by: "maya" });
    assert.equal((await world[form](ask(world))).outcome, "done");
    assert.match(world.calls()[0].prompt, /run none of its code[^]*NEW LINE/);
    assert.match(world.comments(1)[0].body, /THE ANSWER/);
  });
}

Deno.test("/oz-ask on a merged pull request is answered", async () => {
  await using world = await start();
  await offer(world);
  await world.github.merge({ number: 1, by: "maya" });
  assert.equal((await world.run(ask(world))).outcome, "done");
  assert.match(world.calls()[0].prompt, /It is merged/);
});

Deno.test("/oz-ask in a review thread is answered there", async () => {
  await using world = await start();
  const { github } = world;
  await github.openPullRequest({ by: "noor", title: "A change", files: { "src/new.js": "NEW LINE\n" } });
  await world.run(
    await github.inlineComment({ number: 1, by: "maya", path: "src/new.js", line: 1, body: "/oz-ask Why?" }),
  );
  assert.match(world.calls()[0].prompt, /The lines that the question is on/);
  assert.match(github.thread(1).pull.inlineComments.at(-1).body, /THE ANSWER/);
  assert.deepEqual(world.comments(1), []);
});

Deno.test("no agent is paid for a stranger's /oz-ask, nor for one with no question", async () => {
  await using world = await start();
  world.github.openIssue({ by: "rey", title: "A report" });
  await world.run(ask(world, { by: "rey" }));
  assert.deepEqual(world.comments(1), []);
  await world.run(ask(world, { body: "/oz-ask" }));
  assert.match(world.comments(1)[0].body, /Write your question/);
  assert.deepEqual(world.calls(), []);
});
