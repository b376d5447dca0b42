import assert from "node:assert/strict";
import { startWithClient } from "./fixture_client.ts";

Deno.test("issues are listed by state, label and time, in order and in pages", async () => {
  await using fixture = await startWithClient();
  const { github, api, list } = fixture;
  github.openIssue({ by: null, title: "Old", labels: ["bug"], at: "2021-01-01" });
  github.openIssue({ by: "rey", title: "Closed", at: "2022-01-01" });
  github.closeThread({ by: "maya", number: 2, at: "2022-02-01" });
  await github.openPullRequest({ by: "rey", title: "Pull", files: { b: "b" }, labels: ["bug"] });
  github.comment({ by: "rey", number: 1, body: "Still there" });

  assert.deepEqual(await list("GET issues", "number"), [3, 1]);
  assert.deepEqual(await list("GET issues?state=all&labels=BUG&direction=asc", "comments"), [1, 0]);
  assert.deepEqual(await list("GET issues?state=all&sort=updated", "number"), [1, 3, 2]);
  assert.deepEqual(await list("GET issues?state=all&since=2023-01-01T00:00:00Z", "number"), [3, 1]);
  const first = await api("GET issues?state=all&per_page=2");
  assert.deepEqual(first.body.map((issue: object) => "pull_request" in issue), [true, false]);
  const next = await api(`GET ${first.headers.get("link")!.match(/<http:\/\/[^/]+([^>]+)>; rel="next"/)![1]}`);
  assert.deepEqual([next.body.length, next.body[0].user], [1, null]);
  assert.doesNotMatch(next.headers.get("link")!, /next/);
});

Deno.test("a transferred issue redirects to another repository, and a deleted one is gone", async () => {
  await using fixture = await startWithClient();
  const { github, api, status, list } = fixture;
  github.transferIssue({ by: "maya", number: github.openIssue({ by: "rey", title: "One" }).number });
  github.deleteIssue({ by: "maya", number: github.openIssue({ by: "rey", title: "Two" }).number });
  assert.equal((await api("GET issues/1", undefined, { redirect: "manual" })).status, 301);
  assert.match((await api("GET issues/1")).body.repository_url, /acme\/elsewhere$/);
  assert.deepEqual([await status("GET issues/2"), await status("GET issues/3")], [410, 404]);
  assert.deepEqual(await list("GET issues?state=all", "number"), []);
});

Deno.test("comments are written as the bot, and refused when blank, too long or locked out", async () => {
  await using fixture = await startWithClient({ botLogin: "ozma[bot]" });
  const { github, api, status, list } = fixture;
  github.openIssue({ by: "rey", title: "One" });
  const { id, user } = (await api("POST issues/1/comments", { body: "😀".repeat(65_536) })).body;
  assert.deepEqual([user.login, user.type], ["ozma[bot]", "Bot"]);
  github.comment({ by: "rey", number: 1, body: "Second" });
  const { updated_at } = (await api(`PATCH issues/comments/${id}`, { body: "Edited" })).body;
  assert.equal((await api("GET issues/comments")).body.find((comment) => comment.id === id).body, "Edited");
  assert.deepEqual(await list("GET issues/comments?sort=updated&direction=asc", "body"), ["Second", "Edited"]);
  assert.deepEqual(await list(`GET issues/comments?since=${updated_at}`, "body"), ["Edited"]);
  assert.equal(await status(`DELETE issues/comments/${id}`), 204);
  assert.equal(await status(`PATCH issues/comments/${id}`, { body: "Again" }), 404);
  for (const body of [" ", "x".repeat(65_537)]) assert.equal(await status("POST issues/1/comments", { body }), 422);
  github.lock({ by: "maya", number: 1 });
  assert.equal(await status("POST issues/1/comments", { body: "Hello" }), 403);
  assert.deepEqual(await list("GET issues/1/comments", "body"), ["Second"]);
});

Deno.test("labels ignore case, are created on first use, and follow GitHub's rules", async () => {
  await using fixture = await startWithClient({ labels: ["Bug"] });
  const { github, status, list } = fixture;
  github.openIssue({ by: "rey", title: "One" });
  await status("POST issues/1/labels", { labels: ["bug", "area:a/b"] });
  assert.deepEqual(github.thread(1).labels, ["Bug", "area:a/b"]);
  assert.equal(await status("DELETE issues/1/labels/AREA%3Aa%2Fb"), 200);
  assert.equal(await status("DELETE issues/1/labels/AREA%3Aa%2Fb"), 404);
  const bad = [{ name: "BUG" }, { name: "x".repeat(51) }, { color: "#ffffff" }, { description: "x".repeat(101) }];
  for (const label of bad) assert.equal(await status("POST labels", { name: "new", ...label }), 422);
  assert.equal(await status("POST labels", { name: "new", color: "00ff00" }), 201);
  assert.equal(await status("GET labels/AREA%3Aa%2Fb"), 200);
  assert.equal(await status("GET labels/none"), 404);
  assert.deepEqual(await list("GET labels", "name"), ["area:a/b", "Bug", "new"]);
});

Deno.test("events record who did what, each later than the last", async () => {
  await using fixture = await startWithClient();
  const { github, api, list } = fixture;
  const on = { by: "maya", number: github.openIssue({ by: "rey", title: "One" }).number };
  github.label({ ...on, label: "bug" });
  github.assign({ ...on, assignee: "oz-agent" });
  await api("DELETE issues/1/assignees", { assignees: ["oz-agent"] });
  await api("PATCH issues/1", { title: "Renamed", state: "closed", state_reason: "not_planned" });
  github.reopen(on);
  const { body: events } = await api("GET issues/1/events");
  assert.deepEqual(events.map((e: { event: string; actor: { login: string } }) => `${e.event} ${e.actor.login}`), [
    "labeled maya",
    "assigned maya",
    "unassigned github-actions[bot]",
    "renamed github-actions[bot]",
    "closed github-actions[bot]",
    "reopened maya",
  ]);
  assert.equal(events[4].state_reason, "not_planned");
  assert.ok(events[0].created_at < events[1].created_at);
  github.closeThread({ ...on, by: null, reason: "duplicate" });
  assert.deepEqual(await list("GET issues/events?per_page=2", "event"), ["closed", "marked_as_duplicate"]);
});

Deno.test("the edit history is newest first and ends with the original", async () => {
  await using fixture = await startWithClient();
  const { github, graphql } = fixture;
  const query = `query($n: Int!) { repository(owner: "acme", name: "widgets") {
    issue(number: $n) { lastEditedAt userContentEdits(first: 9) { nodes { diff } } } } }`;
  const history = async () => (await graphql(query, { n: 1 })).data.repository.issue;
  github.openIssue({ by: "rey", title: "One", body: "first", at: "2021-01-01" });
  assert.deepEqual(await history(), { lastEditedAt: null, userContentEdits: { nodes: [] } });
  github.edit({ by: "rey", number: 1, body: "second", at: "2021-01-02" });
  assert.deepEqual(await history(), {
    lastEditedAt: "2021-01-02T00:00:00Z",
    userContentEdits: { nodes: [{ diff: "second" }, { diff: "first" }] },
  });
  assert.equal((await graphql(query, { n: 2 })).errors[0].type, "NOT_FOUND");
});

Deno.test("search finds issues by any of the words, and refuses more than five operators", async () => {
  await using fixture = await startWithClient();
  const { github, api } = fixture;
  for (const title of ["Crash on start", "Slow start", "Crashes"]) github.openIssue({ by: "rey", title });
  await github.openPullRequest({ by: "rey", title: "Fix the crash", files: { b: "b" } });
  const search = (words: string) => api(`GET /search/issues?q=${encodeURI(`repo:acme/widgets is:issue ${words}`)}`);
  assert.deepEqual((await search("crash OR start")).body.items.map(({ number }: { number: number }) => number), [1, 2]);
  const count = async (words: string, more = "") =>
    (await api(`GET /search/issues?q=${encodeURI(`repo:acme/widgets is:issue ${words}`)}${more}`)).body.total_count;
  assert.equal(await count("(crash OR start)"), 0, "a bracket is text in the older syntax");
  assert.equal(await count("(crash OR start)", "&advanced_search=true"), 2);
  assert.equal(await count("slow OR crash", "&advanced_search=true"), 3, "is:issue does not reach past the OR");
  assert.equal(await count("start NOT slow created:>2020-01-01"), 1);
  assert.equal(await count("start created:<=2020-01-01"), 0);
  assert.equal((await search("crash start")).body.total_count, 1);
  assert.equal((await search([..."abcdefg"].join(" OR "))).status, 422);
});

Deno.test("permissions fold roles as GitHub does, and only users have one", async () => {
  await using fixture = await startWithClient({ people: { maya: "maintain", tom: "triage", Copilot: "bot" } });
  fixture.github.openIssue({ by: "rey", title: "One" });
  const answers = await Promise.all(["MAYA", "tom", "rey", "Copilot", "nobody"].map(async (login) => {
    const { status, body } = await fixture.api(`GET collaborators/${login}/permission`);
    return status === 200 ? `${body.permission} ${body.role_name}` : status;
  }));
  assert.deepEqual(answers, ["write maintain", "read triage", "read read", 404, 404]);
});
