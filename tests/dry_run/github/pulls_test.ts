import assert from "node:assert/strict";
import { LINES, startWithClient } from "./fixture_client.ts";

const CHANGED = { "a.txt": LINES.replace("line 2\n", "two\n").replace("line 25\n", "twenty-five\n") };

Deno.test("a pull request's files come from git, whatever their kind or name", async () => {
  const files = { "a.txt": LINES, "old.txt": "moved\n", gone: "gone\n", link: "was a file\n" };
  await using fixture = await startWithClient({ files });
  const { github, api } = fixture;
  await github.openPullRequest({
    by: "rey",
    title: "All kinds",
    files: {
      "bin.png": new Uint8Array([0, 0, 1]),
      gone: null,
      link: { symlink: "a.txt" },
      "old.txt": null,
      'new "é".txt': "moved\n",
      "run.sh": { executable: "diff --git a b\n" },
      sub: { mode: "160000", sha: "1".repeat(40) },
    },
  });
  const { body } = await api("GET pulls/1/files");
  assert.deepEqual(body.map((file: Record<string, string>) => [file.filename, file.status, file.patch]), [
    ["bin.png", "added", undefined],
    ["gone", "removed", "@@ -1 +0,0 @@\n-gone"],
    ["link", "changed", "@@ -1 +0,0 @@\n-was a file\n@@ -0,0 +1 @@\n+a.txt\n\\ No newline at end of file"],
    ['new "é".txt', "renamed", undefined],
    ["run.sh", "added", "@@ -0,0 +1 @@\n+diff --git a b"],
    ["sub", "added", `@@ -0,0 +1 @@\n+Subproject commit ${"1".repeat(40)}`],
  ]);
  assert.equal(body[3].previous_filename, "old.txt");
  await github.merge({ by: "maya", number: 1 });
  assert.deepEqual(await github.origin.paths("main"), ["a.txt", "bin.png", "link", 'new "é".txt', "run.sh", "sub"]);
});

Deno.test("the list of files stops at 3,000 while the count goes on", async () => {
  await using fixture = await startWithClient();
  const files = Object.fromEntries(Array.from({ length: 3001 }, (_, n) => [`f/${n}`, "x"]));
  await fixture.github.openPullRequest({ by: "rey", title: "Huge", files });
  assert.equal((await fixture.api("GET pulls/1")).body.changed_files, 3001);
  assert.deepEqual((await fixture.api("GET pulls/1/files?per_page=100&page=31")).body, []);
});

Deno.test("creating a pull request is refused for each of GitHub's reasons", async () => {
  await using fixture = await startWithClient();
  const { github, api, list } = fixture;
  const create = (more = {}) => api("POST pulls", { title: "Work", head: "work", base: "main", ...more });
  assert.match((await create()).text, /"field":"head","code":"invalid"/);
  github.origin.setBranch("work", github.origin.tip("main")!);
  assert.match((await create()).text, /No commits between main and work/);
  await github.commit({ by: "maya", branch: "work", files: CHANGED });
  Object.assign(github.settings, { pullRequestsForbidden: true, draftsUnsupported: true });
  assert.equal((await create()).status, 403);
  github.settings.pullRequestsForbidden = false;
  assert.match((await create({ draft: true })).text, /Draft pull requests are not supported/);
  const both = await Promise.all([create(), create()]);
  assert.deepEqual(both.map(({ status }) => status).sort(), [201, 422]);
  assert.deepEqual(await list("GET pulls?head=acme:work&base=main", "number"), [1]);
  assert.deepEqual(await list("GET pulls?head=acme:other", "number"), []);
});

Deno.test("a fork's branch is only a pull ref, which stands still while the pull request is closed", async () => {
  await using fixture = await startWithClient();
  const { github, api, status } = fixture;
  const head = async () => (await api("GET pulls/1")).body.head;
  await github.openPullRequest({ by: "rey", title: "Fork", fork: true, files: { b: "1" }, labels: ["new"] });
  assert.deepEqual(await github.origin.branches(), ["main"]);
  await api("PATCH pulls/1", { state: "closed" });
  const closed = await head();
  const { payload } = await github.push({ by: "rey", number: 1, files: { c: "2" }, force: true });
  assert.equal((await head()).sha, closed.sha);
  assert.ok((await head()).repo.pushed_at > closed.repo.pushed_at);
  github.settings.reopenRefused = true;
  assert.equal(await status("PATCH pulls/1", { state: "open" }), 422);
  github.settings.reopenRefused = false;
  assert.equal((await api("PATCH pulls/1", { state: "open" })).body.head.sha, payload.after);
  assert.deepEqual(await github.origin.paths("refs/pull/1/head"), ["a.txt", "c"]);
  github.deleteFork({ number: 1 });
  assert.equal((await head()).repo, null);
  assert.equal((await api("GET pulls")).body[0].head.repo, null);
});

Deno.test("a review is checked against the diff, and one bad comment refuses all of it", async () => {
  await using fixture = await startWithClient();
  const { github, api, status, list } = fixture;
  await github.openPullRequest({ by: "rey", title: "Change", files: CHANGED });
  const good = { path: "a.txt", body: "Hm", line: 5, start_line: 1 };
  const review = (more: object) => status("POST pulls/1/reviews", { event: "COMMENT", body: "Look", ...more });
  for (const bad of [{ path: "b" }, { line: 6 }, { line: 25 }, { start_line: 5 }, { line: 0 }]) {
    assert.equal(await review({ comments: [good, { ...good, ...bad }] }), 422, JSON.stringify(bad));
  }
  assert.equal(await review({ commit_id: github.origin.tip("main") }), 422);
  assert.deepEqual(github.pullRequest(1).pull.reviews, []);

  const pending = (await api("POST pulls/1/reviews", { comments: [good] })).body;
  assert.deepEqual(await list("GET pulls/1/comments", "id"), []);
  assert.equal(await review({}), 422);
  assert.equal(await status(`DELETE pulls/1/reviews/${pending.id}`), 200);

  const commit_id = github.pullRequest(1).pull.headSha;
  await github.push({ by: "rey", number: 1, files: { "a.txt": LINES, b: "b" } });
  assert.equal(await review({ comments: [good] }), 422);
  assert.equal(await review({ comments: [good], commit_id, event: "REQUEST_CHANGES" }), 200);
  const [id] = await list("GET pulls/1/reviews", "id");
  assert.equal(await status(`DELETE pulls/1/reviews/${id}`), 422);
  assert.equal((await api(`PUT pulls/1/reviews/${id}/dismissals`, { message: "Fixed" })).body.state, "DISMISSED");
});

Deno.test("an author can neither judge nor be asked to review their own pull request", async () => {
  await using fixture = await startWithClient({ teams: ["core"] });
  const { github, status } = fixture;
  await github.openPullRequest({ by: github.state.botLogin, title: "Own", files: CHANGED });
  await github.openPullRequest({ by: "maya", title: "Hers", files: CHANGED });
  for (const event of ["APPROVE", "REQUEST_CHANGES"]) {
    assert.equal(await status("POST pulls/1/reviews", { event, body: "Mine" }), 422);
  }
  for (const request of [{ reviewers: ["maya"] }, { reviewers: ["rey"] }, { team_reviewers: ["nope"] }]) {
    assert.equal(await status("POST pulls/2/requested_reviewers", request), 422);
  }
  assert.equal(
    await status("POST pulls/1/requested_reviewers", { reviewers: ["maya"], team_reviewers: ["core"] }),
    201,
  );
  assert.deepEqual(github.pullRequest(1).pull.requestedTeams, ["core"]);
  assert.deepEqual(await fixture.list("GET issues/1/events", "event"), ["review_requested", "review_requested"]);
});

Deno.test("review threads take replies at their first comment, come in pages, and can be resolved", async () => {
  await using fixture = await startWithClient();
  const { github, api, status, list, graphql } = fixture;
  await github.openPullRequest({ by: "rey", title: "Change", files: CHANGED });
  const first = await github.inlineComment({ by: "maya", number: 1, path: "a.txt", line: 2, body: "Why?" });
  await github.inlineComment({ by: "maya", number: 1, path: "a.txt", line: 25, side: "LEFT", body: "And?" });
  const reply = (await api(`POST pulls/1/comments/${first.id}/replies`, { body: "Because" })).body;
  assert.equal(await status(`POST pulls/1/comments/${reply.id}/replies`, { body: "Deeper" }), 422);
  assert.deepEqual(await list(`GET pulls/comments?since=${reply.created_at}`, "in_reply_to_id"), [first.id]);

  const query = `query($after: String) { repository(owner: "acme", name: "widgets") { pullRequest(number: 1) {
    threads: reviewThreads(first: 1, after: $after) { pageInfo { hasNextPage endCursor }
      nodes { id isResolved comments(first: 9) { nodes { databaseId fullDatabaseId } } } } } } }`;
  const page = async (after?: string) => (await graphql(query, { after })).data.repository.pullRequest.threads;
  const { nodes: [thread], pageInfo } = await page();
  assert.deepEqual(
    thread.comments.nodes,
    [first.id, reply.id].map((id) => ({ databaseId: id, fullDatabaseId: `${id}` })),
  );
  assert.deepEqual([pageInfo.hasNextPage, (await page(pageInfo.endCursor)).pageInfo.hasNextPage], [true, false]);
  await graphql("mutation($id: ID!) { resolveReviewThread(input: {threadId: $id}) { thread { id } } }", thread);
  assert.deepEqual([thread.isResolved, (await page()).nodes[0].isResolved], [false, true]);
});

Deno.test("closing keywords count on the default branch only, sidebar links anywhere", async () => {
  await using fixture = await startWithClient();
  const { github, graphql } = fixture;
  for (const title of ["One", "Two", "Three"]) github.openIssue({ by: "rey", title });
  await github.commit({ by: "maya", branch: "next", files: { n: "n" } });
  const pull = { by: "rey", title: "Fix", files: CHANGED, linkedIssues: [3] };
  const body = "Fixes #1, #2, `closes #2`, fixes #99 and resolves other/repo#7";
  const linked = async (base: string) => {
    const { number } = await github.openPullRequest({ ...pull, body, base });
    const { data } = await graphql(`{ repository(owner: "acme", name: "widgets") { pullRequest(number: ${number}) {
      closingIssuesReferences(first: 9) { nodes { number repository { nameWithOwner } } } } } }`);
    return data.repository.pullRequest.closingIssuesReferences.nodes
      .map((node: { number: number; repository: { nameWithOwner: string } }) =>
        `${node.repository.nameWithOwner}#${node.number}`
      );
  };
  assert.deepEqual(await linked("main"), ["acme/widgets#1", "other/repo#7", "acme/widgets#3"]);
  assert.deepEqual(await linked("next"), ["acme/widgets#3"]);
  await github.merge({ by: "maya", number: 4 });
  assert.deepEqual([1, 2, 3].map((number) => github.thread(number).state), ["closed", "open", "closed"]);
});
