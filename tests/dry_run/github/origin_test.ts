import assert from "node:assert/strict";
import { git, startWithClient } from "./fixture_client.ts";

Deno.test("a push from a shallow checkout moves the pull request's head at once", async () => {
  await using fixture = await startWithClient();
  const { github, api } = fixture;
  await github.commit({ by: "maya", files: { second: "2" } });
  await github.openPullRequest({ by: "maya", title: "Work", branch: "work", files: { b: "b\n" } });
  const folder = await github.checkout();
  assert.equal((await git(folder, "rev-list", "--count", "--all")).out, "1");
  await git(folder, "fetch", "--depth=1", "origin", "refs/pull/1/head");
  await git(folder, "checkout", "FETCH_HEAD");
  await Deno.writeTextFile(`${folder}/b`, "changed\n");
  await git(folder, "commit", "-am", "Change b\n\nBecause.");

  github.origin.refusePushes("GH013: Repository rule violations found");
  assert.match((await git(folder, "push", "origin", "HEAD:work")).error, /remote: GH013/);
  github.origin.refusePushes(null);
  assert.match((await git(folder, "push", "origin", "HEAD:refs/pull/1/head")).error, /hidden ref/);
  assert.equal((await git(folder, "push", "origin", "HEAD:work")).code, 0);

  const [newest] = await github.origin.log("refs/pull/1/head");
  assert.deepEqual([newest.author, newest.message], ["Ozma", "Change b\n\nBecause."]);
  const { head, commits } = (await api("GET pulls/1")).body;
  assert.deepEqual([head.sha, commits], [newest.sha, 2]);
  assert.equal(await github.origin.read("work", "b"), "changed\n");
  assert.match(await github.origin.diff("work"), /^\+changed$/m);
});

Deno.test("git over HTTP needs the token, speaks protocol 2, and can be given faults", async () => {
  await using fixture = await startWithClient({ gitOverHttp: true });
  const { github } = fixture;
  await github.openPullRequest({ by: "rey", title: "Fork", fork: true, files: { b: "b" } });
  const folder = await github.checkout();
  const header = `http.extraHeader=Authorization: Basic ${btoa(`x-access-token:${github.token}`)}`;
  const withToken = (...args: string[]) => git(folder, "-c", header, ...args);
  const push = () => withToken("push", "origin", `${github.pullRequest(1).pull.headSha}:refs/heads/copy`);

  assert.notEqual((await git(folder, "fetch", "origin")).code, 0);
  assert.equal(github.requests[0].status, 401);
  assert.equal((await withToken("fetch", "origin", "refs/pull/1/head")).code, 0);
  assert.match(String(github.requests[1].response), /version 2/);

  github.settings.readOnlyToken = true;
  assert.match((await push()).error, /Permission to acme\/widgets.git denied/);
  github.settings.readOnlyToken = false;
  const stop = github.intercept((request) => request.writes ? { status: 502 } : undefined);
  assert.match((await push()).error, /502/);
  stop();
  assert.equal((await push()).code, 0);
  assert.deepEqual(await github.origin.branches(), ["copy", "main"]);
});

Deno.test("closing the fixture removes its origin and its checkouts", async () => {
  const { github } = await startWithClient({ files: {} });
  const folders = [await github.checkout(), github.origin.directory];
  await github.close();
  for (const folder of folders) await assert.rejects(Deno.stat(folder), Deno.errors.NotFound);
});
