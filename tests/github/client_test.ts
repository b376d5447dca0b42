import assert from "node:assert/strict";
import { Client, ensure } from "../../lib/github/client.ts";
import { startWorld } from "../support/world.ts";

/** A client whose first requests meet these outcomes. `stored` has GitHub take the request first. */
async function start(outcomes, { stored = false, timeoutMs = 2000 } = {}) {
  const world = await startWorld();
  const { github } = world;
  github.openIssue({ by: "rey", title: "t" });
  const left = [...outcomes];
  github.intercept(async (_request, proceed) => {
    const outcome = left.shift();
    if (outcome && stored) await proceed();
    return typeof outcome === "number" ? { status: outcome, body: { message: "No." } } : outcome;
  });
  const { url, token, repository } = github;
  const client = new Client({
    token,
    repository,
    apiUrl: url,
    graphqlUrl: `${url}/graphql`,
    serverUrl: url,
    timeoutMs,
  });
  const issue = { ...client.repo, issue_number: 1 };
  const { issues } = client.octokit;
  const comment = () =>
    client.createOnce(
      async () => (await issues.createComment({ ...issue, body: "Once." })).data,
      async () => (await issues.listComments(issue)).data[0],
    );
  return { ...world, client, comment, read: () => issues.get(issue) };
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
  "a bad token is not tried again": [[401], "token", 1],
  "nor is a missing permission": [[403], "refused", 1],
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
