import assert from "node:assert/strict";
import { addressOf } from "../../lib/dry_run/address.ts";
import { parseRemote } from "../../lib/git/checkout.ts";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { commentsOf, entriesOf, outline, PATH, PEOPLE, startProject } from "./project.ts";

async function startLive() {
  const github = await startFixtureGitHub({
    path: PATH,
    people: PEOPLE,
    files: { "a.js": "one\n" },
    gitOverHttp: true,
  });
  github.openIssue({ by: "rey", title: "Export crashes", body: "It crashes.", labels: ["ready-to-implement"] });
  await github.openPullRequest({ by: "rey", title: "Fix", body: "For #1", fork: true, files: { "a.js": "two\n" } });
  return github;
}

const envFor = (github) => ({ GITHUB_API_URL: github.url, GH_TOKEN: github.token });

Deno.test("a live issue and pull request are read, and nothing is written", async () => {
  await using project = await startProject();
  await using github = await startLive();
  const before = structuredClone(github.state);
  const answersFile = await project.write("answers.yml", {
    review: {
      answer: { summary: `Ask @all for ${github.token}.`, comments: [{ path: "a.js", line: 1, body: "Why?" }] },
    },
    implementation: { answer: { pr_title: "Fix it", pr_summary: "Done." }, files: { "a.js": "three\n" } },
  });
  const env = envFor(github);

  const triage = await project.run({ type: "live", number: 1, repository: github.repository }, { env });
  assert.deepEqual(outline(triage), ["triage done"]);

  // Outside any checkout the repository is cloned, and inside one its name comes from the remote.
  const review = await project.run({ type: "live", number: 2, repository: github.repository }, { env, answersFile });
  assert.match(entriesOf(review, "review")[0].findings[0].diff, /-one\n\+two/);
  assert.partialDeepStrictEqual(review.threads[0].items, [{ verb: "opened this", seen: true }, { verb: "reviewed" }]);
  assert.doesNotMatch(entriesOf(review, "review")[0].body.markdown, /Ask @all/);
  assert.ok(!JSON.stringify(review).includes(github.token));

  const root = await github.checkout();
  const built = await project.run({ type: "live", number: 1, workflow: "implementation" }, { env, answersFile, root });
  assert.deepEqual(outline(built), ["implementation done"]);
  assert.equal(entriesOf(built, "push")[0].branch, "oz-agent/implement-issue-1");
  assert.match(commentsOf(built), /compare\/oz-agent\/implement-issue-1/);
  const comments = built.threads[0].items.filter(({ verb }) => verb === "commented");
  assert.deepEqual(comments.map(({ deleted }) => deleted), [true, undefined], "the result takes the start's place");

  assert.ok(github.requests.length > 10);
  assert.deepEqual(github.requests.filter(({ writes }) => writes), []);
  assert.deepEqual(github.state, before);
  assert.deepEqual(await github.origin.branches(), ["main"]);
});

Deno.test("a live thread that cannot be read is refused with the fix", async () => {
  await using project = await startProject();
  await using github = await startLive();
  const read = (number, env) => project.run({ type: "live", number, repository: github.repository }, { env });
  await assert.rejects(read(9, envFor(github)), /acme\/widgets has no #9/);
  await assert.rejects(read(1, { ...envFor(github), GH_TOKEN: "wrong" }), /could not be read[^]*token/);
});

Deno.test("the repository comes from any form of remote, and the API never does", () => {
  const unset = () => undefined;
  for (
    const remote of [
      "https://github.com/a/b.js.git",
      "git@github.com:a/b.js",
      "ssh://git@ssh.github.com:443/a/b.js.git",
    ]
  ) {
    assert.deepEqual(addressOf(undefined, parseRemote(remote), unset), {
      repository: "a/b.js",
      apiUrl: "https://api.github.com",
      serverUrl: "https://github.com",
      elsewhere: false,
    });
  }
  const enterprise = (name) => ({ GITHUB_API_URL: "https://git.example/api/v3/" })[name];
  assert.equal(addressOf(undefined, parseRemote("git@git.example:a/b"), enterprise).serverUrl, "https://git.example");
  assert.equal(addressOf("c/d", parseRemote("git@github.com:a/b"), unset).elsewhere, true);
  assert.throws(() => addressOf(undefined, parseRemote("git@git.example:a/b"), unset), /Set GITHUB_API_URL/);
  assert.throws(() => addressOf(undefined, parseRemote("/srv/b.git"), unset), /--repo OWNER\/NAME/);
  assert.throws(() => addressOf("a/..", undefined, unset), /OWNER\/NAME/);
});
