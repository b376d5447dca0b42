import assert from "node:assert/strict";
import { formatProblem } from "../../lib/config/problems.ts";
import { loadRepository } from "../../lib/config/repository.ts";
import { pathMatcher } from "../../lib/own_workflows/path_matcher.ts";
import { ownTriggers } from "../../lib/own_workflows/triggers.ts";
import { inRepository } from "../config/scratch.ts";
import { EXAMPLES } from "./setting.ts";

const FOLDER = ".github/oz/workflows/";
const CONFIG = ".github/oz/config.yml";
const file = (...lines) => `---\n${lines.join("\n")}\n---\nDo it.\n`;
const [ISSUE, ON, WRITES] = ["subject: issue", "on: { command: job }", "writes: { comment: true }"];

async function problemsOf(files) {
  let found;
  await inRepository(files, async (root) => {
    found = await loadRepository(root).then(({ warnings }) => warnings, ({ problems }) => problems);
  });
  return found.map((problem) => formatProblem(problem).replace(FOLDER, ""));
}

const MISTAKES = [
  ["triage.md", file(ISSUE, ON, WRITES), /^triage.md:1:1: error: the name triage belongs to a built-in/],
  ["triage-new-issues.md", file(ISSUE, ON, WRITES), /belongs to a built-in/],
  ["My Job.md", file(ISSUE, ON, WRITES), /error: this cannot be a workflow's name/],
  ["job.yml", "on: push", /warning: this is not read/],
  [
    "job.md",
    file(ISSUE, "on:", "  command: /oz-review", WRITES),
    /^job.md:4:12: error: on.command: \/oz-review belongs to/,
  ],
  ["job.md", file(ISSUE, "on: { command: two words }", WRITES), /nobody could give this command/],
  ["job.md", file(ISSUE, ON, "who: anyone", "access: run", WRITES), /^job.md:5:9: error: access: .*stranger/],
  ["job.md", file(ISSUE, ON, "who: author", "access: edit", WRITES), /stranger could start an agent that may edit/],
  ["job.md", file(ISSUE, ON, "who: anyone", "writes: { labels: [Plan-Approved] }"), /error: writes.labels: .*go-ahead/],
  ["job.md", file(ISSUE, "on: { schedule: daily }", WRITES), /on.schedule: this needs the subject repository/],
  ["job.md", file("subject: repository", "on: { schedule: hourly }", WRITES), /Use one of: daily, weekly/],
  ["job.md", file("subject: repository", "on: { opened: true }", WRITES), /on.opened: this needs the subject issue or/],
  [
    "job.md",
    file(ISSUE, ON, "access: edit", "writes: { push: a }"),
    /writes.push: this needs the subject pull_request/,
  ],
  ["job.md", file(ISSUE, ON, "writes: { pull_request: [a] }"), /Set access: edit/],
  ["job.md", file(ISSUE, ON, "access: edit", "writes: { pull_request: [.github/oz/**] }"), /no agent may change/],
  ["job.md", file(ISSUE, ON, "access: edit", "writes: { pull_request: [../a] }"), /not a path inside/],
  ["job.md", file(ISSUE, ON, "writes: { coment: true }"), /^job.md:4:11: error: .*Did you mean "comment"/],
  ["job.md", file(ON, WRITES), /subject: this key is required/],
  ["job.md", file(ISSUE, WRITES), /warning: .*only a run by name/],
  ["job.md", file(ISSUE, ON), /warning: .*can write nothing/],
  ["job.md", "Do it.", /does not start with front matter/],
  ["job.md", `---\n${ISSUE}\nDo it.`, /never closed/],
  ["job.md", file(ISSUE, ON, WRITES).replace("Do it.", ""), /^job.md:5:1: error: the prompt is blank/],
  ["job.md", file(ISSUE, ON, WRITES) + "x".repeat(50_000), /over the limit of 50000/],
];

for (const [name, text, expected] of MISTAKES) {
  Deno.test(`the check finds ${expected.source}`, async () => {
    const problems = await problemsOf({ [FOLDER + name]: text });
    assert.equal(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], expected);
  });
}

Deno.test("two files cannot share a command, and there may be 50", async () => {
  const copies = (count) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`${FOLDER}j${index}.md`, file(ISSUE, ON, WRITES)]));
  assert.match((await problemsOf(copies(2))).join(), /^j1.md:3:16: .*\/oz-job belongs to j0.md/);
  assert.match((await problemsOf(copies(51))).join(), /51 files, over the limit of 50/);
});

Deno.test("the config takes their names wherever it takes a workflow's, and still catches a slip", async () => {
  const config = (name) =>
    [
      `disabled_workflows: [${name}]`,
      `agent: { workflows: { ${name}: { model: m } } }`,
      `hooks: [{ event: setup, command: x, workflows: [${name}] }]`,
      `notify: [{ type: slack, url_env: URL, workflows: [${name}] }]`,
    ].join("\n");
  assert.deepEqual(await problemsOf({ ...EXAMPLES, [CONFIG]: config("changelog") }), []);
  const slips = await problemsOf({ ...EXAMPLES, [CONFIG]: config("changlog") });
  assert.deepEqual(slips.map((line) => line.endsWith('Did you mean "changelog"?')), Array(4).fill(true));
  assert.match((await problemsOf({ ...EXAMPLES, [CONFIG]: config("digest") })).join(), /digest run none/);
  assert.match((await problemsOf({ ...EXAMPLES, [CONFIG]: "disabled_workflows: [sweep]" })).join(), /the sweep starts/);
});

Deno.test("the workflow file's needs are listed for those that are enabled", async () => {
  await inRepository({ ...EXAMPLES, [CONFIG]: "disabled_workflows: [docs-check]" }, async (root) => {
    assert.deepEqual(ownTriggers((await loadRepository(root)).config), {
      names: ["changelog", "digest"],
      labels: [{ workflow: "changelog", label: "needs-changelog", subject: "pull_request" }],
      schedules: [{ workflow: "digest", period: "weekly" }],
    });
  });
});

Deno.test("a plain name is the one at the root, and a pattern is gitignore's", () => {
  const paths = ["NEWS", "news", "a/NEWS", "docs/a/b.md", "a/docs/c", "a/b.txt", "docs/keep.md"];
  const matching = (...patterns) => paths.filter(pathMatcher(patterns));
  assert.deepEqual(matching("NEWS"), ["NEWS"]);
  assert.deepEqual(matching("docs/"), ["docs/a/b.md", "docs/keep.md"]);
  assert.deepEqual(matching("docs/*", "!docs/keep.md", "*.txt"), ["docs/a/b.md", "a/b.txt"]);
  assert.deepEqual(matching(), []);
});
