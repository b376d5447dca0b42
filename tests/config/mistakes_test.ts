import assert from "node:assert/strict";
import { parseConfig } from "../../lib/config/load.ts";
import { collect, formatProblem, type Problem } from "../../lib/config/problems.ts";
import { sourceOf } from "../../lib/markdown/parts.ts";
import { TEMPLATE_IDS, TEMPLATES } from "../../lib/templates.ts";
import { message, render } from "../../lib/wording.ts";
import { configOf } from "./scratch.ts";

async function said(text: string) {
  const errors: Problem[] = [];
  const parsed = await collect(errors, () => parseConfig(text, "f"));
  return (parsed?.warnings ?? errors).map(formatProblem);
}

const asking = (text: string) => `workflow_comments:\n  triage-new-issues:\n    follow_up_with_reporter: ${text}`;

const MISTAKES: [string, RegExp][] = [
  [
    "labels: { triaged: ok, ready_to_spec: [a, OK] }",
    /1:43: error: labels.ready_to_spec\[1\]: "OK" is also labels.triaged/,
  ],
  ["labels: { triaged: needs-info }", /error: labels.triaged: .* the default of labels.needs_info/],
  ["labels: { triaged: { name: ok } }", /error: labels.triaged: expected text, found a mapping/],
  [
    "labels: { needs_info: [status: waiting] }",
    /needs_info\[0\]: expected text, found a mapping.* quotes if it holds ": "/,
  ],
  ["labels: { review: false }", /error: .*Write \[\] for no label/],
  ["labels: { review: null }", /error: .*Write \[\] for no label/],
  [`labels: { review: ${"x".repeat(51)} }`, /error: .*at most 50/],
  ["labels:\n  triaged: one, two", /warning: .*one label/],
  ["labels: { triaged: kind/* }", /warning: .*no wildcard/],
  ["labels: { needs-info: x }", /error: .*Did you mean "needs_info"/],
  ["version:\u00a01\n# Ours\nreview:\n  verdicts: true", /1:9: error: .*no-break/],
  ["labels: [bug]", /error: labels: expected a mapping, found a list/],
  ["labels: { needs_triage: new }\ntriage: { prior_triage_labels: [new] }", /error: .*would never get it/],
  ["triage: { labels: { allow: [bug], deny: [Bug] } }", /warning: .*deny wins/],
  ["triage: { labels: { deny: [*-blocked] } }", /error: .*put it in quotes/],
  ["triage: { comment: false }", /error: .*auto, never/],
  ["review: { ignore: { paths: [./dist] } }", /warning: .*never match/],
  ['enforce: { exempt: { paths: ["*.{md,txt}"] } }', /warning: .*Braces/],
  ["enforce: { exempt: { authors: [org/team] } }", /error: .*not a GitHub login/],
  ["specs: { folder: docs/rfcs }", /error: .*\$\{number\}/],
  ["branches: { prefix: my bot/ }", /error: .*no branch's name/],
  ["silenced_comments: [triage.*]", /error: .*Did you mean "triage-new-issues\.\*"/],
  ["silenced_comments: [triage-new-issues]", /error: .*Did you mean "triage-new-issues\.\*"/],
  [asking("Tell us more."), /3:5: warning: .*leaves out \$\{questions_markdown\}/],
  [asking("Hi {{ author }}, ${questions_markdown}"), /3:33: warning: .*no placeholder.*Write \$\{author\}/],
  [asking("${questions_markdown} {name}"), /3:52: warning: .*\{name\} is no placeholder/],
];
for (const [text, expected] of MISTAKES) {
  Deno.test(`one problem names the mistake in ${JSON.stringify(text)}`, async () => {
    const problems = await said(text);
    assert.equal(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], expected);
  });
}

Deno.test("what only resembles a mistake passes", async () => {
  const fine = [
    'labels: { triaged: needs-info, needs_info: [], review: "none", ready_to_spec: 1.10 }',
    asking("${questions_markdown} Paste `{config}` or $${{ secrets }}."),
  ];
  for (const text of fine) assert.deepEqual(await said(text), []);
});

Deno.test("every default text is a valid override of itself", async () => {
  const byNamespace: Record<string, Record<string, string>> = {};
  for (const id of TEMPLATE_IDS) (byNamespace[id.split(".")[0]] ??= {})[id.split(".")[1]] = TEMPLATES[id].text;
  assert.deepEqual(await said(JSON.stringify({ workflow_comments: byNamespace })), []);
});

Deno.test("namespace.* silences that namespace and no other", () => {
  const { silenced } = configOf("silenced_comments: [notify.*, notify.text]").wording;
  assert.deepEqual(silenced, TEMPLATE_IDS.filter((id) => id.startsWith("notify.")));
});

Deno.test("every text may use the author, the number and the repository", () => {
  const { wording } = configOf("workflow_comments:\n  notify:\n    button: '@${author} ${repository}#${number}'");
  const text = (about: typeof wording.about) => sourceOf(render({ ...wording, about }, message("notify.button")));
  assert.equal(text({ author: "ada", number: 7, repository: "acme/lantern" }), "@ada acme/lantern#7");
  assert.equal(text({ repository: "acme/lantern" }), "@ acme/lantern#");
});
