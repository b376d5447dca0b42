import assert from "node:assert/strict";
import { manifestsFor } from "../../lib/own_workflows/routing.ts";
import { periodOf } from "../../lib/own_workflows/schedule.ts";
import { inRepository } from "../config/scratch.ts";
import { scriptedModel } from "../support/scripted_model.ts";
import { hoursAgo } from "../support/world.ts";
import { EXAMPLES, lastComment, openPull, ownFile, sweep, worldWith } from "./setting.ts";

const SAYS = { answer: { comment: "SAID" } };
const job = (more = {}) =>
  ownFile("job", { subject: "issue", on: { command: "job", label: "go" }, writes: { comment: true }, ...more });

async function worldWithIssue(files, config) {
  const world = await worldWith(files, config);
  world.github.openIssue({ by: "rey", title: "Work", body: "AS ASKED" });
  world.agent("job", SAYS);
  return world;
}
const ask = (world, by, body = "/oz-job") => world.run(world.github.comment({ number: 1, by, body }));

for (const [who, allowed] of [["maintainers", "maya"], ["author", "maya rey"], ["anyone", "maya rey sam"]]) {
  Deno.test(`who: ${who} lets in ${allowed}, by event and by sweep`, async () => {
    await using world = await worldWithIssue(job({ who }));
    for (const by of ["maya", "rey", "sam"]) await ask(world, by);
    for (const by of ["maya", "rey", "sam"]) world.github.comment({ number: 1, by, body: "/oz-job" });
    await sweep(world);
    await sweep(world);
    const askers = world.calls().map(({ prompt }) => /## The request\n\n.* by (\w+) \((\w+)\)/.exec(prompt).slice(1));
    assert.equal(askers.map(([login]) => login).join(" "), `${allowed} ${allowed}`);
    for (const [login, role] of askers) assert.equal(role === "maintainer", login === "maya");
  });
}

Deno.test("strangers' runs are budgeted, even with nothing to say, and a maintainer's are not", async () => {
  const config = { budgets: { runs_per_thread: 2 }, silenced_comments: ["own-workflow.*"] };
  await using world = await worldWithIssue(job({ who: "anyone" }), config);
  world.agent("job", { answer: {} });
  for (const by of ["sam", "sam", "sam", "maya"]) await ask(world, by);
  assert.equal(world.calls().length, 3);
});

Deno.test("silent runs on strangers' new pull requests count against the day", async () => {
  await using world = await worldWith(EXAMPLES, { budgets: { runs_per_day: 2 } });
  world.agent("docs-check", { answer: {} });
  for (const by of ["sam", "kim", "lee"]) await world.run(await openPull(world, { by, fork: true }));
  assert.equal(world.calls().length, 2);
});

Deno.test("opened is a person's opening: no bot's, no reopening and no leaving of the draft state", async () => {
  await using world = await worldWith(job({ subject: "pull_request", on: { opened: true }, access: "run" }));
  const { github } = world;
  world.agent("job", SAYS);
  await world.run(await openPull(world, { by: "sam" }));
  github.closeThread({ number: 1, by: "sam" });
  const reopening = github.reopen({ number: 1, by: "maya" });
  await world.run(reopening);
  await world.run({ ...reopening, payload: { ...reopening.payload, action: "ready_for_review" } });
  await world.run(await openPull(world, { by: "renovate[bot]" }));
  await sweep(world);
  assert.deepEqual(world.calls(), []);
  await openPull(world);
  await sweep(world);
  await sweep(world);
  assert.equal(world.calls().length, 1);
  assert.match(lastComment(world, 3), /SAID/);
});

Deno.test("the sweep takes each labelling by a maintainer once, with the issue as it then stood", async () => {
  await using world = await worldWithIssue(job({ access: "run" }));
  const { github } = world;
  const relabel = (
    by,
  ) => (github.unlabel({ number: 1, by, label: "go" }), github.label({ number: 1, by, label: "go" }));
  github.label({ number: 1, by: "rey", label: "go" });
  await sweep(world);
  assert.deepEqual(world.calls(), []);

  const late = relabel("maya");
  github.edit({ number: 1, by: "rey", body: "REWRITTEN" });
  await sweep(world);
  await sweep(world);
  await world.run(late);
  assert.equal(world.calls().length, 1);
  assert.match(world.calls()[0].prompt, /AS ASKED/);
  await world.run(relabel("maya"));
  assert.equal(world.calls().length, 2);
});

Deno.test("a reply to a command that a person deleted is not made again by the sweep", async () => {
  await using world = await worldWithIssue(job());
  await ask(world, "maya");
  world.github.deleteComment({ id: world.comments(1)[0].id, by: "maya" });
  await sweep(world);
  assert.equal(world.calls().length, 1);
});

Deno.test("a reply to a label that a person deleted is not made again, until the label is set anew", async () => {
  await using world = await worldWithIssue(job({ access: "run" }));
  const { github } = world;
  await world.run(github.label({ number: 1, by: "maya", label: "go", at: hoursAgo(1) }));
  github.deleteComment({ id: world.comments(1)[0].id, by: "maya", at: hoursAgo(0.5) });
  await sweep(world);
  assert.deepEqual(world.comments(1), []);

  github.unlabel({ number: 1, by: "maya", label: "go" });
  github.label({ number: 1, by: "maya", label: "go" });
  await sweep(world);
  assert.equal(world.comments(1).length, 1);
});

for (const access of ["read", "run"]) {
  Deno.test(`with access: ${access}, the agent sees a pull request's reviews and threads`, async () => {
    await using world = await worldWith(job({ subject: "pull_request", access }));
    world.agent("job", SAYS);
    await openPull(world);
    const comments = [{ path: "src/new.js", line: 1, body: "ON A LINE" }];
    await world.github.review({ number: 1, by: "maya", verdict: "COMMENT", body: "IN A REVIEW", comments });
    await ask(world, "maya");
    assert.match(world.calls()[0].prompt, /IN A REVIEW[^]*ON A LINE/);
  });
}

for (const form of ["run", "runInPhases"]) {
  for (const [what, step, runs] of [["has nothing to write", { answer: {} }, 1], ["fails", { answer: "?" }, 3]]) {
    Deno.test(`${form}: a schedule that ${what} is paid for ${runs} time(s) in its period`, async () => {
      const keys = {
        subject: "repository",
        on: { schedule: "daily" },
        access: "edit",
        writes: { pull_request: "docs/" },
      };
      await using world = await worldWith(job(keys));
      world.agent("job", step);
      let asked = 0;
      for (let sweeps = 0; sweeps < runs + 1; sweeps++) {
        const before = world.calls().length;
        await sweep(world, form);
        asked += Number(world.calls().length > before);
      }
      assert.equal(asked, runs);
      assert.deepEqual(world.github.state.threads, []);
    });
  }
}

Deno.test("a schedule runs again in the next period", async () => {
  await using world = await worldWith(EXAMPLES);
  world.agent("digest", { answer: { issue_body: "News" } });
  await sweep(world);
  const issue = world.github.thread(1);
  issue.body = issue.body.replace(`"period":"${periodOf("weekly")}"`, '"period":"2020-01-06"');
  await sweep(world);
  await sweep(world);
  assert.equal(world.calls().length, 2);
  assert.equal(world.github.state.threads.length, 1);

  assert.equal(periodOf("weekly", new Date("2027-01-03T23:59:59Z")), "2026-12-28");
  assert.equal(periodOf("weekly", new Date("2027-01-04T00:00:00Z")), "2027-01-04");
  assert.equal(periodOf("daily", new Date("2027-01-03T23:59:59Z")), "2027-01-03");
});

Deno.test("the config can disable one, or give it an agent of its own", async () => {
  await using model = scriptedModel([SAYS]);
  const agent = { workflows: { job: { backend: "openai", model: "small", base_url: model.baseUrl } } };
  await using world = await worldWithIssue({ ...job(), ...EXAMPLES }, { agent, disabled_workflows: ["digest"] });
  await ask(world, "maya");
  await sweep(world);
  assert.match(lastComment(world), /SAID[^]*openai \(small\)/);
  assert.deepEqual(world.calls(), []);
});

Deno.test("/oz-help lists one with its description", async () => {
  await using world = await worldWithIssue(job({ description: "Does the job" }));
  await ask(world, "maya", "/oz-help");
  assert.match(lastComment(world), /`\/oz-job`: Does the job/);
});

for (
  const [mistake, file] of [["a bad key", job({ acess: "edit" })], ["bad YAML", {
    ".github/oz/workflows/job.md": "---\non:\n  command: job\nwrites: [\n---\nDo it.",
  }]]
) {
  Deno.test(`${mistake} stops only its own workflow, and the maintainer who asks is told`, async () => {
    await using world = await worldWithIssue({ ...file, ...EXAMPLES }, {
      agent: { workflows: { job: { model: "m" } } },
    });
    assert.equal((await ask(world, "maya")).outcome, "failed");
    assert.match(lastComment(world), /workflows\/job\.md:\d+:\d+: error/);
    world.agent("digest", { answer: {} });
    const { outcome, events } = await sweep(world);
    assert.equal(outcome, "done");
    assert.ok(events.some(({ problem }) => problem?.file.endsWith("job.md")));
    assert.deepEqual(world.calls().map(({ task }) => task), ["digest"]);
  });
}

Deno.test("routing parses the files only for an event that could start one", async () => {
  await inRepository(EXAMPLES, async (root) => {
    const loads = async (payload, entrypoint = "auto") =>
      (await manifestsFor(root, { name: "any", payload }, entrypoint)).some(({ name }) => name === "changelog");
    assert.equal(await loads({ action: "created", comment: { body: "Thanks @rey" } }), false);
    assert.equal(await loads({ action: "labeled", label: { name: "bug" } }), false);
    assert.equal(await loads({ action: "opened" }, "triage"), false);
    assert.equal(await loads({ action: "created", comment: { body: "/OZ-changelog" } }), true);
    assert.equal(await loads({ action: "labeled", label: { name: "Needs-Changelog" } }), true);
  });
});
