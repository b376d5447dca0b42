// An approval stands only while the whole present diff has been read and no critical finding is open. A request for
// changes stands until its findings are settled, or a maintainer dismisses it.

import assert from "node:assert/strict";
import { formatMarker } from "../../../lib/github/marker.ts";
import { BOT } from "../../support/world.ts";
import { answer, ask, finding, largeFiles, lastReview, lines, offer, pull, push, standing, start } from "./stage.ts";

const withVerdicts = ({ review, config, ...options } = {}) =>
  start({ config: { ...config, review: { verdicts: true, ...review } }, ...options });
const APPROVE = answer([], { verdict: "APPROVE" });
const CRITICAL = finding(3, { severity: "critical", body: "The query takes the name unescaped." });
const REQUEST = answer([CRITICAL], { verdict: "REQUEST_CHANGES" });
const BROKEN = { answer: "no JSON" };
const FIX = { "src/new.js": lines(41) };
const ELSEWHERE = { "src/other.js": "other\n" };

async function afterFirstRound(first, options) {
  const world = await withVerdicts(options);
  world.agent("review", first);
  await world.run(await offer(world, options?.opening));
  return world;
}

async function round(world, step, files, more) {
  world.agent("review", step);
  return await world.run(await push(world, files, more));
}

Deno.test("what did not fit is read before an approval, and a one-line push does not stand in for it", async () => {
  await using world = await afterFirstRound(APPROVE, { review: { max_parts: 1 }, opening: { files: largeFiles(8) } });
  assert.deepEqual(standing(world), []);
  assert.match(lastReview(world).body, /have not read all[^]*`src\/large7\.js`[^]*Comment `\/oz-review`/);
  await round(world, APPROVE, { "a.js": "one line\n" });
  assert.deepEqual(standing(world), []);
  await ask(world);
  assert.deepEqual(standing(world), ["APPROVED"]);
  const shown = world.calls().map(({ prompt }) => prompt).join("\n");
  const unseen = Object.values(largeFiles(8)).flatMap((text) => text.trimEnd().split("\n"));
  assert.deepEqual([...new Set(unseen).difference(new Set(shown.match(/large\d x+ \d+/g)))], []);
});

Deno.test("a critical finding takes an approval away, whatever the answer's verdict", async () => {
  for (const verdict of [undefined, "APPROVE"]) {
    await using world = await afterFirstRound(APPROVE);
    await round(world, answer([CRITICAL], { verdict, summary: verdict ? "This looks good to me." : "" }), FIX);
    assert.deepEqual(standing(world), ["CHANGES_REQUESTED"]);
    assert.doesNotMatch(lastReview(world).body, /looks good/);
  }
});

Deno.test("a request for changes outlasts a repeat, silence, and an approval that no fix is behind", async () => {
  await using world = await afterFirstRound(REQUEST);
  for (const [index, step] of [answer([CRITICAL]), answer([]), APPROVE].entries()) {
    await round(world, step, { [`src/more${index}.js`]: "more\n" });
    assert.equal(pull(world).reviews[0].state, "CHANGES_REQUESTED");
    assert.match(lastReview(world).body, /^\*\*This needs changes[^]*Still open[^]*`src\/new\.js`: http/);
  }
  assert.equal(pull(world).inlineComments.length, 1);
});

Deno.test("a critical finding is settled by a change to its file, or by being named as fixed after a push", async () => {
  await using changed = await afterFirstRound(REQUEST);
  await round(changed, APPROVE, FIX);
  assert.deepEqual(standing(changed), ["APPROVED"]);

  await using named = await afterFirstRound(REQUEST);
  const [comment] = pull(named).inlineComments;
  const fixed = answer([], { verdict: "APPROVE", fixed: [comment.id] });
  named.agent("review", fixed);
  await ask(named, "sam");
  assert.deepEqual([standing(named), Boolean(comment.resolved)], [["CHANGES_REQUESTED"], false]);
  await round(named, fixed, ELSEWHERE);
  assert.deepEqual([standing(named), comment.resolved], [["APPROVED"], true]);
  assert.match(named.calls().at(-1).prompt, new RegExp(`comment ${comment.id}, on src/new.js \\(critical\\)`));

  await round(named, REQUEST, { "src/other.js": "the fault is back\n" });
  assert.deepEqual([standing(named), pull(named).inlineComments.length], [["CHANGES_REQUESTED"], 2]);
});

Deno.test("moving the file does not settle its critical finding", async () => {
  await using world = await afterFirstRound(REQUEST);
  await round(world, APPROVE, { "src/new.js": null, "src/moved.js": lines(40) });
  assert.deepEqual(standing(world), ["CHANGES_REQUESTED"]);
});

Deno.test("a maintainer's dismissal holds against a repeat, and not against a new finding", async () => {
  await using world = await afterFirstRound(REQUEST);
  world.github.dismissReview({ number: 1, by: "maya", id: lastReview(world).id });
  await round(world, REQUEST, ELSEWHERE);
  await round(world, answer([], { verdict: "REQUEST_CHANGES" }), { "b.js": "b\n" });
  assert.deepEqual(standing(world), []);
  await round(world, answer([finding(9, { severity: "critical" })]), FIX);
  assert.deepEqual(standing(world), ["CHANGES_REQUESTED"]);
});

Deno.test("a dismissal while the agent works is not overruled", async () => {
  await using world = await afterFirstRound(REQUEST);
  const running = round(world, { ...REQUEST, pause: true }, ELSEWHERE);
  await world.whileAgentWorks(() => world.github.dismissReview({ number: 1, by: "maya", id: lastReview(world).id }));
  await running;
  assert.deepEqual(standing(world), []);
});

Deno.test("resolving a critical finding's thread settles it when a maintainer does it, and not when the author does", async () => {
  for (const [by, expected] of [["sam", "CHANGES_REQUESTED"], ["maya", "APPROVED"]]) {
    await using world = await afterFirstRound(REQUEST);
    world.github.resolveThread({ number: 1, by, id: pull(world).inlineComments[0].id });
    await round(world, APPROVE, ELSEWHERE);
    assert.deepEqual(standing(world), [expected], by);
  }
});

Deno.test("the author cannot ask back an approval that a maintainer dismissed", async () => {
  await using world = await afterFirstRound(APPROVE);
  world.github.dismissReview({ number: 1, by: "maya", id: lastReview(world).id });
  for (const _ of [1, 2]) await ask(world, "sam");
  assert.deepEqual(standing(world), []);
  await ask(world, "maya");
  assert.deepEqual(standing(world), ["APPROVED"]);
});

const NO_REVIEW_FOLLOWS = {
  "the agent fails": { step: BROKEN },
  "the pull request has become a draft": { before: (world) => pull(world).draft = true },
  "the pull request is locked": { before: (world) => world.github.lock({ number: 1, by: "maya" }) },
  "the budget is spent": { config: { budgets: { runs_per_thread: 1 } } },
  "it has an ignored label": {
    review: { ignore: { labels: ["bug"] } },
    before: (world) => world.github.label({ number: 1, by: "maya", label: "bug" }),
  },
  "automatic reviews are used up": {
    async before(world) {
      for (const index of [1, 2, 3]) await round(world, APPROVE, { [`more${index}.js`]: "more\n" });
    },
  },
};
for (const [reason, { step = APPROVE, before, ...options }] of Object.entries(NO_REVIEW_FOLLOWS)) {
  Deno.test(`a push takes the approval away even though ${reason}`, async () => {
    await using world = await afterFirstRound(APPROVE, options);
    await before?.(world);
    assert.deepEqual(standing(world), ["APPROVED"]);
    await round(world, step, ELSEWHERE);
    assert.deepEqual(standing(world), []);
  });
}

Deno.test("a push takes the approval away even though enforcement holds the review back", async () => {
  await using world = await afterFirstRound(APPROVE, { config: { enforce: { mode: "warn" } } });
  await ask(world);
  assert.deepEqual(standing(world), ["APPROVED"]);
  await round(world, APPROVE, ELSEWHERE);
  assert.deepEqual([standing(world), world.calls("review").length], [[], 1]);
});

Deno.test("the approval is gone before the agent starts, in one job and in three", async () => {
  await using world = await afterFirstRound(APPROVE);
  for (const [index, run] of [world.run, world.runInPhases].entries()) {
    world.agent("review", { ...APPROVE, pause: true });
    const running = run(await push(world, { [`more${index}.js`]: "more\n" }));
    assert.deepEqual(await world.whileAgentWorks(() => standing(world)), []);
    await running;
    assert.deepEqual(standing(world), ["APPROVED"]);
  }
});

Deno.test("a rebase that leaves the diff as it was keeps the approval and costs nothing", async () => {
  await using world = await afterFirstRound(APPROVE);
  await world.github.commit({ by: "maya", files: { "later.js": "later\n" } });
  await round(world, APPROVE, { "src/new.js": lines(40) }, { force: true });
  assert.deepEqual([standing(world), world.calls().length], [["APPROVED"], 1]);
});

Deno.test("a force-push back to a commit that was approved is reviewed like any other", async () => {
  await using world = await afterFirstRound(APPROVE);
  const first = pull(world).headSha;
  await round(world, REQUEST, FIX);
  pull(world).fork.tip = first;
  await world.github.commit({ by: "maya", files: { "later.js": "later\n" } });
  world.agent("review", APPROVE);
  await world.run(world.github.edit({ number: 1, by: "sam", title: "Back" }));
  assert.deepEqual([standing(world), lastReview(world).commitId, pull(world).reviews.length], [["APPROVED"], first, 3]);
});

/** The pull request is opened against `dev`, which has a file that `main` lacks. */
async function approvedOnDev(step = APPROVE) {
  const world = await withVerdicts();
  await world.github.commit({ by: "maya", branch: "dev", files: { "src/dev.js": "ONLY ON DEV\n" } });
  world.agent("review", step);
  return { world, running: world.run(await offer(world, { base: "dev" })) };
}

const NEW_BASES = {
  "another base": (world) => pull(world).base = "main",
  "a base that is rewritten": ({ github }) => github.origin.setBranch("dev", github.origin.tip("main")),
};
for (const [name, moveBase] of Object.entries(NEW_BASES)) {
  Deno.test(`with ${name} and the same head, the approval goes and the new lines are read`, async () => {
    const { world, running } = await approvedOnDev();
    await using _ = world;
    await running;
    moveBase(world);
    world.agent("review", answer([]));
    await world.run(world.github.edit({ number: 1, by: "sam", title: "Moved" }));
    assert.deepEqual([standing(world), pull(world).reviews.length], [[], 2]);
    assert.match(world.calls()[1].prompt, /ONLY ON DEV/);
    assert.doesNotMatch(world.calls()[1].prompt, /line 39/);
  });

  Deno.test(`with ${name} while the agent works, there is no approval`, async () => {
    const { world, running } = await approvedOnDev({ ...APPROVE, pause: true });
    await using _ = world;
    await world.whileAgentWorks(() => moveBase(world));
    await running;
    assert.deepEqual(standing(world), []);
    assert.match(lastReview(world).body, /changed while I was reading/);
  });
}

Deno.test("ignored files are named and hold no approval up, unless the pull request itself marks them", async () => {
  const generated = Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [`client/f${index}.js`, lines(900, "GEN")]),
  );
  await using world = await afterFirstRound(APPROVE, {
    files: { ".gitattributes": "client/** linguist-generated\n" },
    review: { ignore: { paths: ["*.csv"] } },
    opening: { files: { ...generated, "data.csv": "GEN 1\n", "src/hand.js": "BY HAND\n" } },
  });
  assert.deepEqual([world.calls().length, /BY HAND/.test(world.calls()[0].prompt)], [1, true]);
  assert.equal(/GEN 1/.test(world.calls()[0].prompt), false);
  assert.match(lastReview(world).body, /skipped the files .* \(41\): `client\/f0\.js`/);

  await round(world, APPROVE, { "data.csv": "GEN 2\n" });
  assert.deepEqual([standing(world), world.calls().length], [["APPROVED"], 1]);

  const attributes = "client/** linguist-generated\nsrc/hidden.js linguist-generated\n";
  await round(world, APPROVE, { ".gitattributes": attributes, "src/hidden.js": "HIDDEN\n" });
  assert.deepEqual([standing(world), /HIDDEN/.test(world.calls()[1].prompt)], [[], true]);
  assert.match(lastReview(world).body, /a maintainer has to check them \(1\): `src\/hidden\.js`/);
});

Deno.test("a binary that is no image or font is named, and is never approved", async () => {
  const bytes = new Uint8Array([0, 1, 2, 255, 0, 3]);
  await using world = await afterFirstRound(APPROVE, { opening: { files: { "logo.png": bytes } } });
  assert.deepEqual(standing(world), ["APPROVED"]);
  await round(world, APPROVE, { "tool.jar": bytes });
  assert.deepEqual(standing(world), []);
  assert.match(lastReview(world).body, /binary or too large .*`tool\.jar`/);
});

Deno.test("an image that an edit turns into text is read whole", async () => {
  const [top, bottom] = [`HIDDEN ${"\0".repeat(15)}\n${lines(200)}`, "\0".repeat(15)];
  await using world = await afterFirstRound(APPROVE, { opening: { files: { "logo.png": top + bottom } } });
  assert.doesNotMatch(world.calls()[0].prompt, /HIDDEN/);
  await round(world, APPROVE, { "logo.png": `${top}${"text ".repeat(60)}\n` });
  assert.match(world.calls()[1].prompt, /HIDDEN/);
});

Deno.test("a part that fails is said and stays unread, and the others' findings are posted", async () => {
  await using world = await withVerdicts();
  const nit = { path: "src/large0.js", line: 1, severity: "nit", body: "A trifle." };
  world.agent("review", answer([nit], { verdict: "APPROVE" }), BROKEN, BROKEN, APPROVE);
  const run = await world.run(await offer(world, { files: largeFiles(8) }));
  assert.deepEqual([run.outcome, standing(world), pull(world).inlineComments.length], ["done", [], 1]);
  assert.match(lastReview(world).body, /Part of my review failed.*`src\/large3\.js`/);
  await round(world, APPROVE, { "a.js": "a\n" });
  assert.deepEqual(standing(world), ["APPROVED"]);
  assert.deepEqual([/large3 x+ 1\n/, /large0 x/].map((line) => line.test(world.calls().at(-1).prompt)), [true, false]);
});

Deno.test("an important finding beside APPROVE is no approval, and a nit is called optional", async () => {
  await using world = await afterFirstRound(answer([finding(1, { severity: "important" })], { verdict: "APPROVE" }));
  assert.deepEqual(standing(world), []);
  assert.match(lastReview(world).body, /^Please have a look/);
  await round(world, answer([finding(2, { severity: "nit" })], { verdict: "APPROVE" }), FIX);
  assert.deepEqual(standing(world), ["APPROVED"]);
  assert.match(lastReview(world).body, /^My comments are optional/);
});

/** A review as the last release posted it, with no record of what was read. */
async function afterReleasedReview(verdict, comments = []) {
  const world = await withVerdicts();
  await offer(world);
  const origin = {
    workflow: "review-pull-request",
    issue: 1,
    github_run_id: "1",
    request: `head:${pull(world).headSha}`,
  };
  const marked = (text, type) => `${text}\n\n${formatMarker({ type, ...origin })}`;
  await world.github.review({
    ...{ number: 1, by: BOT, verdict, body: marked("Summary.", "review") },
    comments: comments.map((body) => ({ path: "src/new.js", line: 3, body: marked(body, "finding") })),
  });
  return world;
}

Deno.test("an approval with no record stands on its own head, and after a push everything is read", async () => {
  await using world = await afterReleasedReview("APPROVE");
  await world.run(world.github.edit({ number: 1, by: "sam", title: "Renamed" }));
  assert.deepEqual([standing(world), world.calls().length], [["APPROVED"], 0]);
  await round(world, answer([]), ELSEWHERE);
  assert.deepEqual([standing(world), /line 39/.test(world.calls()[0].prompt)], [[], true]);
});

Deno.test("a request for changes with no record stands until it is settled", async () => {
  await using world = await afterReleasedReview("REQUEST_CHANGES", [`**Critical:** ${CRITICAL.body}`]);
  await round(world, answer([]), ELSEWHERE);
  await round(world, APPROVE, { "b.js": "b\n" });
  assert.equal(pull(world).reviews[0].state, "CHANGES_REQUESTED");
  await round(world, APPROVE, FIX);
  assert.deepEqual(standing(world), ["APPROVED"]);
});

Deno.test("a run that fails after its review is finished by the next, with no agent", async () => {
  await using world = await afterFirstRound(REQUEST);
  let isDown = true;
  world.github.intercept(({ path }) =>
    isDown && path.endsWith("/dismissals") ? { status: 401, body: { message: "Bad credentials" } } : undefined
  );
  world.agent("review", APPROVE);
  const event = await push(world, FIX);
  assert.equal((await world.run(event)).outcome, "failed");
  isDown = false;
  await world.run(event);
  assert.deepEqual([standing(world), world.calls().length, world.comments(1)], [["APPROVED"], 2, []]);
});

Deno.test("a slow review of an old head does not disturb the approval of the new one", async () => {
  await using world = await withVerdicts();
  world.agent("review", answer([]), APPROVE);
  await world.runInPhases(await offer(world), { between: async () => await world.run(await push(world, FIX)) });
  assert.deepEqual(pull(world).reviews.map(({ state }) => state), ["APPROVED"]);
});
