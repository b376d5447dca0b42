import assert from "node:assert/strict";
import { COMMAND_AGENT } from "../support/world.ts";
import { caseOf, startPast } from "./past.ts";

const THINGS = "lamp door chair table shelf clock mirror carpet window kettle ladder basket".split(" ");

/** Labels whose names say nothing, so that they can only be learnt. */
function openTwoKinds(past, labelled = true) {
  return THINGS.flatMap((thing) => [
    past.issue(`Printer jams on ${thing} paper tray`, { labels: labelled ? ["zebra"] : [] }),
    past.issue(`Login token expires in ${thing} session cookie`, { labels: labelled ? ["quokka"] : [] }),
  ]);
}

Deno.test("each issue is triaged from the issues before it, with its own labels hidden", async () => {
  await using past = await startPast();
  const [first] = openTwoKinds(past);
  const last = past.issue("Printer jams on glossy paper tray", { labels: ["zebra", "unheard-of"] });
  const report = await past.backtest("--pulls", "0");
  assert.deepEqual(caseOf(report, first).labels, [], "nothing came before the first");
  assert.deepEqual(caseOf(report, last).labels, ["zebra"]);
  assert.deepEqual(caseOf(report, last).actual_labels, ["zebra", "unheard-of"]);
  assert.partialDeepStrictEqual(report.summary.labels, [{ label: "unheard-of", right: 0, missed: 1 }]);

  await past.configure({ triage: { labels: { deny: ["zebra"] } } });
  assert.deepEqual(caseOf(await past.backtest("--pulls", "0"), last).labels, []);
  assert.equal(past.github.requests.length, 0, "another config is tried on what was read");
});

Deno.test("a label that earlier issues got only later teaches nothing", async () => {
  await using past = await startPast();
  const earlier = openTwoKinds(past, false);
  const last = past.issue("Printer jams on glossy paper tray");
  for (const [index, number] of earlier.entries()) {
    past.github.label({ by: "maya", number, label: index % 2 ? "quokka" : "zebra", ...past.later() });
  }
  const { issues } = await past.backtest("--issues", "1");
  assert.deepEqual(issues.map(({ number, labels }) => ({ number, labels })), [{ number: last, labels: [] }]);
});

Deno.test("a duplicate points at the older issue, and is compared with what people marked", async () => {
  await using past = await startPast();
  past.issue("Dark theme for the settings page");
  const original = past.issue("Export of an empty sheet throws RangeError");
  const copy = past.issue("Export of an empty sheet throws RangeError");
  past.github.comment({ by: "maya", number: copy, body: `Duplicate of #${original}`, ...past.later() });
  past.github.closeThread({ by: "maya", number: copy, reason: "not_planned", ...past.later() });
  const report = await past.backtest();
  assert.deepEqual(caseOf(report, original).duplicates, []);
  assert.deepEqual(caseOf(report, copy).duplicates, [original]);
  assert.deepEqual(report.summary.duplicates, { named: 1, confirmed: 1, actual: 1 });
  assert.equal(report.summary.comments.by_maintainers, 1);
});

Deno.test("a label that is more often wrong than right is suggested for denial", async () => {
  await using past = await startPast();
  for (const thing of THINGS.slice(0, 4)) {
    past.issue(`Crash with an exception and a stack trace: ${thing} fails with an error`, { labels: ["support"] });
  }
  const { suggestions } = await past.backtest();
  assert.deepEqual(suggestions.map(({ config }) => config), ["triage:\n  labels:\n    deny:\n      - bug"]);
});

Deno.test("a model is asked only when told to, after a warning, and once for each case; no hook runs", async () => {
  await using past = await startPast({
    agent: COMMAND_AGENT,
    hooks: [{ event: "before_workflow", command: "exit 1" }],
  });
  const { project } = past;
  await project.write(
    "script.json",
    JSON.stringify({ triage: { from: 0, steps: [{ answer: { summary: "Hm.", labels: ["enhancement"] } }] } }),
  );
  const log = await project.write("calls.jsonl", "");
  const calls = () => Deno.readTextFileSync(log).split("\n").filter(Boolean).map((line) => JSON.parse(line));
  const git = (...args) => new Deno.Command("git", { args, cwd: project.root }).output();
  await git("init", "-q");
  await git("-c", "user.name=A", "-c", "user.email=a@example.com", "commit", "-q", "--allow-empty", "-m", "Start");
  const number = past.issue("Plain old title", { labels: ["bug"] });
  past.github.edit({ by: "maya", number, title: "SECRET CAUSE", ...past.later() });
  past.github.comment({ by: "maya", number, body: "SECRET REPLY", ...past.later() });
  const env = { SCRIPT_FOLDER: project.root };

  assert.equal((await past.ozma([], { env })).code, 0);
  assert.match((await past.ozma(["--agent"], { env, ask: () => "n" })).err, /up to 1 call [^]*No model was asked/);
  assert.equal(calls().length, 0);
  for (const _ of ["paid for", "kept"]) {
    const { out, err } = await past.ozma(["--agent", "--json"], { env });
    assert.deepEqual(JSON.parse(out).issues[0].labels, ["enhancement"], err + out);
  }
  assert.equal(calls().length, 1);
  assert.match(calls()[0].prompt, /Plain old title/);
  assert.doesNotMatch(calls()[0].prompt, /SECRET/);
});
