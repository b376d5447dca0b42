import assert from "node:assert/strict";
import { runAction } from "../support/action.ts";
import { EXAMPLES, lastComment, openPull, sweep, worldWith } from "./setting.ts";

const example = (name) => Object.fromEntries(Object.entries(EXAMPLES).filter(([path]) => path.endsWith(`/${name}.md`)));
const ENTRY = "# Unreleased\n\n- Export works.\n";
const WRITES_ENTRY = { answer: { labels: ["Has-Changelog"] }, files: { "CHANGELOG.md": ENTRY } };

for (const form of ["run", "runInPhases"]) {
  for (const trigger of ["comment", "label"]) {
    Deno.test(`${form}: the changelog example pushes an entry for a ${trigger}, once`, async () => {
      await using world = await worldWith(example("changelog"));
      const { github } = world;
      await openPull(world);
      world.agent("changelog", WRITES_ENTRY);
      const event = github[trigger]({
        number: 1,
        by: "maya",
        body: "/oz-changelog be brief",
        label: "needs-changelog",
      });
      const { outcome, notes } = await world[form](event);
      assert.equal(outcome, "done", notes);
      const { labels, pull } = github.pullRequest(1);
      assert.deepEqual(pull.files.map(({ path }) => path).toSorted(), ["CHANGELOG.md", "src/new.js"]);
      assert.ok(labels.includes("has-changelog"));
      assert.match(lastComment(world), /@maya[^]*I pushed a change to `CHANGELOG.md`/);

      await world[form](event);
      await sweep(world, form);
      assert.equal(world.comments(1).length, 1);
      const [{ prompt, schema, access }, ...more] = world.calls("changelog");
      assert.deepEqual(more, []);
      assert.equal(access, "write");
      assert.deepEqual(Object.keys(schema.properties), ["labels"]);
      assert.match(prompt, /Add one line about this pull request[^]*Title: Add export[^]*src\/new\.js/);
      assert.equal(/maya \(maintainer\)">\n\/oz-changelog be brief/.test(prompt), trigger === "comment");
    });
  }

  Deno.test(`${form}: the docs example comments on a stranger's fork, and is silent where all is well`, async () => {
    await using world = await worldWith(example("docs-check"));
    const finding = { comment: "`docs/guide.md` is out of date, @everyone.", labels: ["needs-docs"] };
    world.agent("docs-check", { answer: finding }, { answer: {} });
    const { outcome, notes } = await world[form](await openPull(world, { by: "sam", fork: true }));
    assert.equal(outcome, "done", notes);
    assert.deepEqual(world.github.thread(1).labels, ["needs-docs"]);
    assert.match(lastComment(world), /`docs\/guide.md` is out of date/);
    assert.doesNotMatch(lastComment(world), / @everyone/);

    await world[form](await openPull(world, { by: "kim", fork: true }));
    await sweep(world, form);
    assert.deepEqual(world.comments(2), []);
    assert.deepEqual(world.calls().map(({ task, access }) => `${task} ${access}`), Array(2).fill("docs-check read"));
  });

  Deno.test(`${form}: the digest example opens one issue, once in the week, and a run by name rewrites it`, async () => {
    await using world = await worldWith(EXAMPLES);
    const { github } = world;
    github.openIssue({ by: "rey", title: "Export is slow" });
    const digest = (issue_body) => ({ answer: { issue_title: "This week", issue_body } });
    world.agent("digest", digest("FIRST #1"), digest("SECOND"));
    const { outcome, notes } = await sweep(world, form);
    assert.equal(outcome, "done", notes);
    await sweep(world, form);
    assert.equal(world.calls("digest").length, 1);
    assert.match(world.calls("digest")[0].prompt, /#1 \(open; opened [\d-]+ by rey\)">\nTitle: Export is slow/);
    assert.match(github.thread(2).body, /^FIRST #1/);

    await world[form](github.dispatch({ by: "maya", inputs: { workflow: "digest" } }));
    await sweep(world, form);
    assert.equal(world.calls("digest").length, 2);
    assert.match(world.calls("digest")[1].prompt, /as it stands[^]*FIRST/);
    assert.equal(github.state.threads.length, 2);
    assert.match(github.thread(2).body, /^SECOND/);
  });
}

Deno.test("through the action, one runs from auto and by its name, under the permissions that it is given", async () => {
  await using world = await worldWith(EXAMPLES);
  const { github } = world;
  await openPull(world);
  world.agent("changelog", WRITES_ENTRY);
  world.agent("docs-check", { answer: { comment: "CHECKED" } });
  world.agent("digest", { answer: {} });
  const runs = [
    [github.comment({ number: 1, by: "maya", body: "/oz-changelog" }), {}],
    [github.dispatch({ by: "maya", inputs: {} }), { workflow: "docs-check", number: "1" }],
    [github.schedule(), {}],
  ];
  for (const [event, inputs] of runs) {
    const { code, log } = await runAction(world, event, inputs);
    assert.equal(code, 0, log);
  }
  assert.deepEqual(world.calls().map(({ task }) => task), ["changelog", "docs-check", "digest"]);
  assert.match(lastComment(world), /CHECKED/);

  const { code, log } = await runAction(world, github.schedule(), { workflow: "digets" });
  assert.equal(code, 1);
  assert.match(log, /must be one of: auto, .*digest/);
});
