import assert from "node:assert/strict";
import { join } from "node:path";
import { startPast } from "./past.ts";

Deno.test("it stops before the rate limit is used up, and goes on from there", async () => {
  await using past = await startPast();
  const { github } = past;
  for (const by of ["ann", "bob", "cy"]) await past.pull("A change", { by, merged: false });
  const read = () => github.requests.map(({ path, query, body }) => JSON.stringify([path, query, body]));
  github.settings.remaining.core = 57;
  const stopped = await past.ozma();
  assert.equal(stopped.code, 1);
  assert.match(stopped.err, /last 50 requests[^]*goes on from here/);
  assert.equal(github.settings.remaining.core, 50);
  const before = read();

  github.settings.remaining.core = 1000;
  assert.equal((await past.backtest()).pulls.length, 3);
  assert.deepEqual(read().filter((request) => before.includes(request)), [], "nothing is read twice");
});

Deno.test("a damaged cache is read again, and --refresh sees what is new", async () => {
  await using past = await startPast();
  past.issue("One");
  await past.backtest();
  const home = join(past.project.root, "cache/ozma/backtest");
  const folder = join(home, [...Deno.readDirSync(home)][0].name);
  assert.equal(Deno.statSync(folder).mode & 0o077, 0);
  for (const { name } of Deno.readDirSync(folder)) if (name.endsWith(".json")) Deno.truncateSync(join(folder, name), 5);
  assert.equal((await past.backtest()).issues.length, 1);
  past.issue("Two");
  assert.equal((await past.backtest()).issues.length, 1);
  assert.equal((await past.backtest("--refresh")).issues.length, 2);
});

Deno.test("the page has each case, and people's text stays text there and in the terminal", async () => {
  await using past = await startPast({ enforce: { mode: "warn" } });
  const title = "<img src=x> \x1b[2J";
  past.issue(title);
  await past.pull("Unasked", { title });
  const { code, out } = await past.ozma(["--html", "out/page.html"]);
  const page = await Deno.readTextFile(join(past.project.root, "out/page.html"));
  assert.equal(code, 0);
  assert.match(out, /\\u001b\[2J/);
  assert.match(page, /id="case-2"[^]*Ozma: warned[^]*id="case-1"/);
  assert.doesNotMatch(page, /<img|<script/);
});

Deno.test("an API that only lists, with few fields and in any order, is enough", async () => {
  await using past = await startPast({ enforce: { mode: "close" } });
  const thread = (number, more) => ({
    number,
    title: `Thread ${number}`,
    state: "open",
    user: { login: "sam" },
    ...more,
  });
  const pull = (number, body) => thread(number, { body, state: "closed", merged_at: "2024-01-01T00:00:00Z" });
  const crash = { title: "Crash with an exception and a stack trace", body: "It fails with an error at the start." };
  const answers = {
    "": {},
    "/labels": [{ name: "bug" }, { name: "ready-to-implement" }],
    "/issues": [thread(1, { labels: ["ready-to-implement"] }), thread(2, { ...crash, labels: [{ name: "bug" }] })],
    "/pulls": [pull(3, "Fixes #1"), pull(4, "Fixes #2")],
  };
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const answer = answers[new URL(url).pathname.replace("/repos/acme/widgets", "")];
    return answer ? Response.json(answer) : Response.json({ message: "Gone" }, { status: 410 });
  });
  const env = { GITHUB_API_URL: `http://127.0.0.1:${server.addr.port}`, GITHUB_GRAPHQL_URL: "" };
  const { code, out, err } = await past.ozma(["--json", "--html", "page.html"], { env });
  assert.equal(code, 0, err + out);
  assert.partialDeepStrictEqual(JSON.parse(out), {
    issues: [{ number: 2, actual_labels: ["bug"] }, { number: 1, labels: [] }],
    pulls: [{ number: 4, allowed: false, merged: true }, { number: 3, allowed: true, merged: true }],
  });
});

Deno.test("an empty repository is no failure, and each mistake is told with its fix", async () => {
  await using past = await startPast();
  assert.match((await past.ozma()).out, /0 issues and 0 pull requests/);
  for (
    const [args, env, code, expected] of [
      [["--issues", "many"], {}, 2, /whole number from 0 to 2000/],
      [["--pulls", "2001"], {}, 2, /whole number from 0 to 2000/],
      [[], { GITHUB_TOKEN: "" }, 1, /Give a token/],
      [["--refresh"], { GITHUB_TOKEN: "wrong" }, 1, /does not accept the token/],
      [[], { GITHUB_REPOSITORY: "" }, 1, /--repo OWNER\/NAME/],
    ]
  ) {
    const result = await past.ozma(args, { env });
    assert.equal(result.code, code, result.err);
    assert.match(result.err, expected);
  }
});
