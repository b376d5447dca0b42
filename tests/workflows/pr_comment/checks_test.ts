import assert from "node:assert/strict";
import { runAction } from "../../support/action.ts";
import { assertSaid, startWorld } from "../../support/world.ts";

const FIX = { answer: { summary: "Count from zero." }, files: { "src/new.js": "zero\n" } };

async function start(options, pull) {
  const world = await startWorld(options);
  const files = { "src/new.js": "one\n" };
  await world.github.openPullRequest({ by: "noor", title: "A change", branch: "work", files, ...pull });
  world.agent("pr-comment", FIX);
  return world;
}
const ask = ({ github }, body = "/oz-fix", by = "maya") => github.comment({ number: 1, by, body });
const fail = ({ github }, name, more) => github.reportCheck({ number: 1, name, result: "failure", ...more });
const reply = (world) => world.comments(1).at(-1).body;
const refuse = ({ github }, path, status) =>
  github.intercept((request) =>
    path.test(request.path) ? { status, body: { message: "Resource not accessible by integration" } } : undefined
  );

for (const [request, method] of [["@oz-agent fix the failing CI", "run"], ["/oz-fix", "runInPhases"]]) {
  Deno.test(`"${request}" shows the agent what fails, why, and what fails on the base too (${method})`, async () => {
    await using world = await start();
    const { github } = world;
    const passing = Array.from({ length: 20_000 }, (_, index) => `2026-01-01T00:00:00.0000000Z ok ${index}`);
    const log = [...passing, `not ok: EXPECTED ZERO with ${github.token}`, ...passing, "##[error]Exit code 1."];
    fail(world, "test", { log: log.join("\n"), annotations: [{ path: "src/new.js", line: 1, message: "OFF BY ONE" }] });
    fail(world, "ci/deploy", { app: "status", summary: "NO QUOTA" });
    fail(world, "ci/deploy", { app: "status", number: undefined });
    fail(world, "flaky");
    fail(world, "flaky", { result: "success" });
    assert.equal((await world[method](ask(world, request))).outcome, "done");

    const [{ prompt }] = world.calls("pr-comment");
    assert.match(prompt, /<untrusted-\S+ name="test \(fails\)">[^<]*src\/new.js:1: failure: OFF BY ONE/);
    assert.match(prompt, /not ok: EXPECTED ZERO with \[redacted\][^<]*##\[error\]Exit code 1/);
    assert.match(prompt, /name="ci\/deploy \(also fails on the base branch\)">\nNO QUOTA/);
    assert.doesNotMatch(prompt, /flaky/);
    assert.ok(prompt.length < 40_000, `The prompt has ${prompt.length} characters.`);
    assert.equal(await github.origin.read("work", "src/new.js"), "zero\n");
    if (request === "/oz-fix") assert.match(reply(world), /Count from zero\.\n\nPlease review it, .* `test`\./);
  });
}

Deno.test("the end of a huge log comes from another host, without the token, under the action's permissions", async () => {
  await using world = await start();
  const downloads = [];
  await using storage = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ headers }) => {
    downloads.push(headers.get("authorization"));
    return new Response(`${`${"passed ".repeat(100)}\n`.repeat(26_000)}##[error]THE END`);
  });
  const redirect = { status: 302, headers: { location: `http://127.0.0.1:${storage.addr.port}/log` } };
  world.github.intercept(({ path }) => path.endsWith("/logs") ? redirect : undefined);
  fail(world, "test");
  const { code, log } = await runAction(world, ask(world));
  assert.equal(code, 0, log);
  assert.deepEqual(downloads, [null]);
  assert.match(world.calls()[0].prompt, /##\[error\]THE END/);
});

const GAPS = {
  "an expired log": [/\/logs$/, 410, /couldn't get the log of `test`/],
  "a log that its host refuses": [/^\/log-storage/, 404, /couldn't get the log of `test`/],
  "no permission for logs": [/\/logs$/, 403, /`actions: read`/],
  "no permission for checks": [/\/(check-runs|status)$/, 403, /`checks: read`, `statuses: read`/],
  "a server without checks": [/\/check-runs$/, 404, /may have missed a failure/],
};
for (const [name, [path, status, said]] of Object.entries(GAPS)) {
  Deno.test(`${name} is said and survived`, async () => {
    await using world = await start();
    fail(world, "test", { log: "THE LOG" });
    refuse(world, path, status);
    assertSaid(await world.run(ask(world, "@oz-agent fix the failing CI")), "complete_pushed");
    assert.match(reply(world), said);
    assert.match(world.calls()[0].prompt, /could not be read/);
  });
}

Deno.test("/oz-fix pays no agent when there is nothing to fix, and claims only what it could read", async () => {
  await using world = await start();
  fail(world, "test", { result: "success" });
  fail(world, "superseded", { result: "cancelled" });
  fail(world, "Ozma / prepare");
  await world.github.commit({ by: "maya", files: { "other.js": "no conflict\n" } });
  assertSaid(await world.run(ask(world)), "nothing_to_fix");
  fail(world, "slow", { result: "pending" });
  assertSaid(await world.run(ask(world)), "nothing_to_fix_yet");
  refuse(world, /\/check-runs$/, 403);
  assertSaid(await world.run(ask(world)), "no_failure_seen", "checks_forbidden");
  assert.equal(world.calls().length, 0);
});

Deno.test("a stranger's /oz-fix starts nothing, and a fork gets a patch", async () => {
  await using world = await start({}, { by: "sam", fork: true });
  fail(world, "test", { log: "THE LOG" });
  await world.runInPhases(ask(world, "/oz-fix", "sam"));
  assert.equal(world.calls().length, 0);
  await world.runInPhases(ask(world));
  assert.match(reply(world), /```diff[^]*\+zero/);
});

Deno.test("a hundred failing checks with long logs fit a small budget, and leave room for the diff", async () => {
  await using world = await start({ config: { agent: { max_prompt_tokens: 20_000 } } });
  for (let index = 0; index < 120; index++) fail(world, `job ${index}`, { log: "ERROR in a test\n".repeat(5000) });
  await world.run(ask(world));
  const [{ prompt }] = world.calls();
  assert.match(prompt, /120 failing check[^]*job 9 \(fails\)[^]*further failing checks[^]*## The diff/);
  assert.ok(prompt.length < 35_000, `The prompt has ${prompt.length} characters.`);
});
