import assert from "node:assert/strict";
import { startWithClient } from "./fixture_client.ts";

Deno.test("a wrong token, a read-only token and a spent allowance are each refused", async () => {
  await using fixture = await startWithClient();
  const { github, api, status } = fixture;
  const as = (authorization: string) => api("GET /repos/acme/widgets", undefined, { headers: { authorization } });
  assert.deepEqual([(await as("Bearer wrong")).status, (await as(`Bearer ${github.token}`)).status], [401, 200]);
  assert.equal(await status("GET /repos/acme/other"), 404);
  github.settings.readOnlyToken = true;
  assert.match((await api("POST labels", { name: "new" })).text, /Resource not accessible by integration/);
  github.settings.remaining.core = 1;
  assert.equal((await api("GET labels")).headers.get("x-ratelimit-remaining"), "0");
  assert.equal(await status("GET labels"), 403);
  assert.equal((await api("GET /rate_limit")).body.resources.core.remaining, 0);
});

Deno.test("workflow runs and the Actions setting can be read", async () => {
  await using fixture = await startWithClient({ settings: { pullRequestsForbidden: true } });
  const { github, api, status } = fixture;
  github.state.runs[7] = { status: "completed", conclusion: "cancelled" };
  assert.equal((await api("GET actions/runs/7")).body.conclusion, "cancelled");
  assert.equal(await status("GET actions/runs/8"), 404);
  assert.equal((await api("GET actions/permissions/workflow")).body.can_approve_pull_request_reviews, false);
});

Deno.test("an interceptor can answer instead, answer after the write, or drop the connection", async () => {
  await using fixture = await startWithClient();
  const { github, status } = fixture;
  github.openIssue({ by: "rey", title: "One" });
  github.intercept(async (request, proceed) => {
    const { body } = request.body as { body: string };
    if (body.includes("stored")) await proceed();
    if (body.includes("502")) return { status: 502 };
    if (body.includes("drop")) return "drop";
  });
  const post = (body: string) => status("POST issues/1/comments", { body });
  assert.deepEqual([await post("502"), await post("stored 502"), await post("stored once")], [502, 502, 201]);
  // On a connection that it has used before, Deno's fetch would send the request a second time.
  using client = Deno.createHttpClient({});
  await assert.rejects(fixture.api("POST issues/1/comments", { body: "stored drop" }, { client }));
  assert.deepEqual(github.thread(1).comments.map(({ body }) => body), ["stored 502", "stored once", "stored drop"]);
  assert.deepEqual(github.requests.map(({ status }) => status), [502, 502, 201, undefined]);
});

Deno.test("a reply that never comes does not keep the fixture from closing", async () => {
  const { github, api } = await startWithClient();
  const arrived = Promise.withResolvers<void>();
  github.intercept(() => (arrived.resolve(), "hang"));
  const refused = assert.rejects(api("GET labels"));
  await arrived.promise;
  await github.close();
  await refused;
});

Deno.test("requests that overlap count as one round trip", async () => {
  await using fixture = await startWithClient({ settings: { latencyMs: 1 } });
  const { github, api } = fixture;
  const allArrived = Promise.withResolvers<void>();
  github.intercept(() => {
    if (github.requests.length === 3) allArrived.resolve();
    return allArrived.promise;
  });
  await Promise.all([api("GET labels"), api("GET issues"), api("GET pulls")]);
  await api("GET labels");
  assert.deepEqual([github.requests.length, github.roundTrips()], [4, 2]);
});
