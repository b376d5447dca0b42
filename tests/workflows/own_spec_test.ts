import assert from "node:assert/strict";
import { assertSaid, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

/** Issue 1, whose spec Ozma has written as pull request 2 after a mention. */
async function specified(options) {
  const world = await startWorld(options);
  const { github } = world;
  github.openIssue({ by: "rey", title: "A crash", body: "It crashes." });
  world.agent("spec", DEFAULT_SCRIPT.spec(1));
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  const labelled = github.label({ number: 1, by: "maya", label: "ready-to-spec" });
  assertSaid(await world.run(github.comment({ number: 1, by: "maya", body: "@oz-agent" })), "complete_created");
  await world.run(labelled);
  return world;
}
const approve = ({ github }) => github.label({ number: 2, by: "maya", label: "plan-approved" });
const ready = ({ github }, by = "maya") => github.label({ number: 1, by, label: "ready-to-implement" });
const page = (world) => world.comments(1).map(({ body }) => body).join("\n");

for (const acts of [[approve, ready], [ready, approve]]) {
  for (const delivery of ["at once", "afterwards", "afterwards, reversed"]) {
    Deno.test(`after Ozma's spec, ${acts[0].name} then ${acts[1].name}, delivered twice ${delivery}, implement once`, async () => {
      await using world = await specified();
      const events = [];
      for (const act of acts) {
        events.push(act(world));
        if (delivery === "at once") await world.run(events.at(-1));
      }
      if (delivery.endsWith("reversed")) events.reverse();
      for (const event of delivery === "at once" ? events : [...events, ...events]) {
        assert.notEqual((await world.run(event)).outcome, "failed");
      }
      assert.equal(world.calls("implementation").length, 1, "implementations");
      assert.equal(await world.github.origin.read("oz-agent/spec-issue-1", "src/fix.js"), "fixed();\n");
      assert.doesNotMatch(page(world), /Contributions are welcome|\/oz-implement/);
    });
  }
}

Deno.test("Ozma's spec, once merged, is implemented on the ready label, and not again on a second one", async () => {
  await using world = await specified();
  await world.github.merge({ number: 2, by: "maya" });
  assertSaid(await world.run(ready(world)), "complete_created_new_draft_pr");
  world.github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" });
  await world.run(ready(world));
  assert.equal(world.calls("implementation").length, 1, "implementations");
  assert.doesNotMatch(page(world), /Contributions are welcome/);
});

const ENDS = {
  "the issue is given to a person": ({ github }) => github.assign({ number: 1, by: "maya", assignee: "noor" }),
  "the spec is closed unmerged": ({ github }) => github.closeThread({ number: 2, by: "maya" }),
};
for (const [name, act] of Object.entries(ENDS)) {
  Deno.test(`the two labels start nothing once ${name}`, async () => {
    await using world = await specified();
    await act(world);
    for (const label of [approve, ready]) await world.run(label(world));
    assert.equal(world.calls("implementation").length, 0, "implementations");
  });
}

Deno.test("a ready label from someone without write access is no go-ahead for Ozma's spec", async () => {
  await using world = await specified({ people: { maya: "admin", tia: "triage" } });
  await world.run(ready(world, "tia"));
  assertSaid(await world.run(approve(world)), "next_steps");
  assert.equal(world.calls("implementation").length, 0, "implementations");
});

Deno.test("an approval from someone without write access waits for a maintainer's", async () => {
  await using world = await specified({ people: { maya: "admin", tia: "triage" } });
  await world.run(world.github.label({ number: 2, by: "tia", label: "plan-approved" }));
  assertSaid(await world.run(ready(world)), "approval_needs_maintainer");
  assert.equal(world.calls("implementation").length, 0, "implementations before the maintainer's approval");
  world.github.unlabel({ number: 2, by: "maya", label: "plan-approved" });
  await world.run(approve(world));
  assert.equal(world.calls("implementation").length, 1, "implementations after it");
});
