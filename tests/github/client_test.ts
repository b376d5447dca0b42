import assert from "node:assert/strict";
import { Client, ensure } from "../../lib/github/client.ts";
import { Pace } from "../../lib/github/pace.ts";
import { Reader } from "../../lib/github/reader.ts";
import { BOT, startWorld } from "../support/world.ts";

/** A client whose first requests meet these outcomes. `stored` has GitHub take the request first. */
async function start(outcomes, { stored = false, timeoutMs = 2000, ...options } = {}) {
  const world = await startWorld(options);
  const { github } = world;
  github.openIssue({ by: "rey", title: "t" });
  const left = [...outcomes];
  github.intercept(async (_request, proceed) => {
    const outcome = left.shift();
    if (outcome && stored) await proceed();
    return typeof outcome === "number" ? { status: outcome, body: { message: "No." } } : outcome;
  });
  const { url, token, repository } = github;
  const settled = [];
  const client = new Client({
    token,
    repository,
    apiUrl: url,
    graphqlUrl: `${url}/graphql`,
    serverUrl: url,
    timeoutMs,
    botLogin: BOT,
  }, (less) => settled.push(less.id));
  const issue = { ...client.repo, issue_number: 1 };
  const { issues } = client.octokit;
  const comment = () =>
    client.createOnce(
      async () => (await issues.createComment({ ...issue, body: "Once." })).data,
      async () => (await issues.listComments(issue)).data[0],
    );
  return { ...world, client, settled, issue, comment, read: () => issues.get(issue) };
}

const limited = (status, seconds) => ({ status, body: { message: "Slow." }, headers: { "retry-after": `${seconds}` } });
const truncated = { status: 200, body: '{"number": 1, "ti', headers: { "content-type": "application/json" } };

/** What the first requests meet, the fault that the caller then sees, and how many requests were made. */
const READS = {
  "two server errors are outlasted": [[500, 503], undefined, 3],
  "a third is the end": [[500, 502, 503], "unsure", 3],
  "half an answer is no answer": [[truncated], undefined, 2],
  "a reply that never comes is given up on": [["hang"], undefined, 2],
  "one 404 is not believed": [[404], undefined, 2],
  "two are": [[404, 404], "gone", 2],
  "a 410 is believed at once": [[410], "gone", 1],
  "one 401 is not believed": [[401], undefined, 2],
  "two mean a bad token": [[401, 401], "token", 2],
  "one refusal of any other status is outlasted": [[409], undefined, 2],
  "two 403s mean a missing permission": [[403, 403], "refused", 2],
  "a limit that lifts within a minute is waited for": [[limited(403, 0), limited(429, 0)], undefined, 3],
  "a longer one is not": [[limited(429, 61)], "limited", 1],
};

for (const [name, [outcomes, fault, requests]] of Object.entries(READS)) {
  Deno.test(`reading: ${name}`, async () => {
    await using world = await start(outcomes);
    const error = await world.read().then(({ data }) => assert.equal(data.title, "t"), (error) => error);
    assert.deepEqual([error && (error.fault ?? error), world.requests().length], [fault, requests]);
  });
}

Deno.test("nothing is sent again until retry-after has passed", async () => {
  await using world = await start([limited(429, 1)]);
  // Timers fire in order, however busy the machine is. The back-off alone would be under 100 ms.
  const waited = new Promise((resolve) => setTimeout(resolve, 800)).then(() => world.requests().length);
  await world.read();
  assert.deepEqual([await waited <= 1, world.requests().length], [true, 2]);
});

Deno.test("during an outage later requests get one attempt each, until GitHub answers", async () => {
  await using world = await start([500, 500, 500, 500, undefined, 500]);
  await assert.rejects(world.read());
  await assert.rejects(world.read());
  assert.equal(world.requests().length, 4);
  await world.read();
  await world.read();
  assert.equal(world.requests().length, 7);
});

for (const stored of [true, false]) {
  Deno.test(`a comment exists once after an unclear answer, when GitHub ${stored ? "stored" : "lost"} it`, async () => {
    for (const outcome of [502, "drop"]) {
      await using world = await start([undefined, outcome], { stored });
      // On a connection that has been used, Deno would repeat a dropped request by itself.
      await world.read();
      const { id } = await world.comment();
      assert.deepEqual(world.github.thread(1).comments.map((comment) => comment.id), [id]);
    }
  });
}

Deno.test("after a 404 or no clear answer, a look decides whether a write is done", async () => {
  await using world = await start([404, 404, 404, 404, 502, 502, 502]);
  await ensure(world.read(), () => Promise.resolve(true));
  await assert.rejects(ensure(world.read(), () => Promise.resolve(false)), { status: 404 });
  await ensure(world.read(), () => Promise.resolve(true));
});

const tooQuick = {
  status: 422,
  body: { message: "Validation Failed", errors: [{ code: "abuse", message: "was submitted too quickly" }] },
};

Deno.test("a comment that was submitted too quickly is sent again, and a lasting limit is no refusal", async () => {
  await using world = await start([tooQuick, tooQuick]);
  await world.comment();
  assert.equal(world.github.thread(1).comments.length, 1);
  await using limitedWorld = await start([tooQuick, tooQuick, tooQuick]);
  await assert.rejects(limitedWorld.comment(), { fault: "limited" });
});

Deno.test("a comment exists once after any other 422, even one that came with storing it", async () => {
  for (const stored of [true, false]) {
    await using world = await start([422], { stored });
    await world.comment();
    assert.equal(world.github.thread(1).comments.length, 1);
  }
});

Deno.test("an error inside GraphQL's 200 is tried again, whatever its type", async () => {
  for (const type of [undefined, "INTERNAL", "RATE_LIMITED", "NOT_FOUND", "FORBIDDEN"]) {
    await using world = await start([{ status: 200, body: { data: null, errors: [{ type, message: "No." }] } }]);
    assert.equal(await new Reader(world.client).thread(1).bodyAt(new Date().toISOString(), "now"), "now");
    assert.equal(world.requests().length, 2, type);
  }
});

Deno.test("a repository named search is retried as any other", async () => {
  await using world = await start([502, 502], { repository: "acme/search" });
  assert.equal(world.client.repo.repo, "search");
  assert.equal((await world.read()).data.title, "t");
});

Deno.test("a search outlasts a passing refusal, and a lasting one is said and spoils nothing else", async () => {
  await using world = await start([limited(403, 0), undefined, limited(403, 50), 500]);
  const reader = new Reader(world.client);
  assert.equal((await reader.search(["t", "u"])).length, 1);
  assert.equal(world.requests()[0].query.advanced_search, "true");
  assert.deepEqual(world.settled, []);
  assert.deepEqual(await reader.search(["t"]), []);
  assert.deepEqual(world.settled, ["summary.search_failed"]);
  await world.read();
  assert.ok(reader.requestsLeft > 0);
});

Deno.test("writes that are started together go one after another, in order, even if one is refused", async () => {
  await using world = await start([403, 403]);
  world.github.settings.latencyMs = 20;
  const add = (name) => world.client.octokit.issues.addLabels({ ...world.issue, labels: [name] });
  await Promise.allSettled(["a", "b", "c"].map(add));
  assert.deepEqual(world.requests().map(({ body }) => body.labels[0]), ["a", "a", "b", "c"]);
  assert.equal(world.github.roundTrips(), 4);
});

Deno.test("a pace lets a burst through, and never more than its limit in a period", () => {
  const pace = new Pace(2.5, 60);
  assert.deepEqual([0, 10, 20, 20, 20].map((now) => pace.reserve(now)), [0, 0, 40, 50, 100]);
  assert.equal(pace.room(100), 0);
  assert.equal(pace.room(200), 2);
  assert.equal(pace.reserve(200), 0);
});

Deno.test("each shard of a backlog gets its share of the hour's writes", () => {
  const left = (shards) => new Client({ repository: "a/b", backlog: { shards } }).writesLeft;
  assert.ok(left(1) <= 500 && left(4) * 4 <= left(1) && left(4) > 100);
});
