import assert from "node:assert/strict";
import { caseOf, startPast } from "./past.ts";

const READY = { labels: ["ready-to-implement"] };

Deno.test("pull requests are judged as things stood, and those turned away but merged come first", async () => {
  await using past = await startPast({ enforce: { mode: "close" } });
  const { github, issue, pull, later } = past;
  const [ready, unready, readyLater, relabelled] = [issue("A", READY), issue("B"), issue("C"), issue("D", READY)];
  const makeReady = () => github.label({ by: "maya", number: readyLater, label: "ready-to-implement", ...later() });
  const expected = {
    [await pull(`Fixes #${unready}`)]: false,
    [await pull(`Fixes #${readyLater}`, { beforeMerge: makeReady })]: false,
    [await pull(`Fixes #${ready}`)]: true,
    [await pull(`Fixes #${relabelled}`)]: true,
    [await pull("See the sidebar", { linkedIssues: [issue("E", READY)] })]: true,
    [await pull("Mine", { by: "maya" })]: true,
    [await pull("A bump", { by: "dependabot[bot]" })]: true,
    [await pull("A typo", { path: "README.md" })]: true,
    [await pull("Fixes #999", { merged: false })]: false,
  };
  github.unlabel({ by: "maya", number: relabelled, label: "ready-to-implement", ...later() });

  for (const args of [[], ["--issues", "0", "--refresh"]]) {
    const report = await past.backtest(...args);
    assert.deepEqual(Object.fromEntries(report.pulls.map(({ number, allowed }) => [number, allowed])), expected);
    assert.deepEqual(report.pulls.slice(0, 2).map(({ number }) => number), [6, 5]);
    assert.deepEqual(report.summary.turned_away_but_merged, [6, 5]);
    assert.equal(caseOf(report, 6).allowed_by_merge, true);
    assert.equal(caseOf(report, 5).allowed_by_merge, false);
  }
  const { out } = await past.ozma(["--refresh"]);
  assert.ok(!github.requests.some(({ path }) => path.endsWith("/999")), "the list shows that #999 does not exist");
  assert.match(out, /turned away 3 of 9 pull requests. You merged 2 [^]*#5 +closed +sam[^]*Issues[^]*cannot know/);
});

Deno.test("the label that marks accepted work is suggested, and taking the advice lets those through", async () => {
  await using past = await startPast({ enforce: { mode: "warn" } });
  for (const title of ["A", "B", "C"]) {
    past.issue(`Not accepted ${title}`, { labels: ["bug"] });
    await past.pull(`Fixes #${past.issue(title, { labels: ["bug", "accepted"] })}`, { by: `sam${title}` });
  }
  const { suggestions: [{ config }], summary } = await past.backtest();
  assert.equal(summary.turned_away, 3);
  assert.equal(config, "labels:\n  ready_to_implement:\n    - accepted");
  await past.project.write(".github/oz/config.yml", `version: 1\nenforce: { mode: warn }\n${config}\n`);
  assert.equal((await past.backtest()).summary.turned_away, 0);
});

Deno.test("an endpoint that is missing is asked for twice, and not once for each case", async () => {
  await using past = await startPast({ enforce: { mode: "warn" } });
  for (const by of ["ann", "bob", "cy", "di"]) await past.pull("Unasked", { by });
  const missing = /(events|issues\/comments|permission|files|graphql)$/;
  past.github.intercept(({ path }) => missing.test(path) ? { status: 410, body: { message: "Gone" } } : undefined);
  const { summary, caveats } = await past.backtest();
  assert.equal(summary.turned_away, 4);
  assert.match(caveats.join("\n"), /did not list every pull request's files/);
  for (const endpoint of ["permission", "files", "graphql"]) {
    assert.equal(past.github.requests.filter(({ path }) => path.endsWith(endpoint)).length, 2, endpoint);
  }
});

Deno.test("it does without the repository's events and people's permissions, and says so", async () => {
  await using past = await startPast({ enforce: { mode: "warn" } });
  const allowed = [await past.pull(`Fixes #${past.issue("A", READY)}`), await past.pull("Mine", { by: "maya" })];
  await past.pull("Unasked");
  past.github.intercept(({ path }) =>
    /issues\/events$|permission$/.test(path) ? { status: 410, body: { message: "Gone" } } : undefined
  );
  const { pulls, caveats } = await past.backtest();
  assert.deepEqual(pulls.filter((pull) => pull.allowed).map(({ number }) => number).sort(), allowed);
  assert.match(caveats.join("\n"), /Not all events[^]*guessed/);
});
