import assert from "node:assert/strict";
import { parseIssueTemplate } from "../../lib/config/files/issue_template_files.ts";
import { unfilledSections } from "../../lib/config/files/unfilled_sections.ts";

const BUG = `**Describe the bug**
Say what went wrong.

**Steps**
1.
2.

## Environment
### Version
<!-- ozma --version -->

### Additional context
`;

const FORM = `name: Crash
labels: [crash]
body:
  - { type: markdown, attributes: { value: Thanks } }
  - { type: textarea, attributes: { label: What happened?, value: It crashed! }, validations: { required: true } }
  - { type: input, attributes: { label: Version }, validations: { required: true } }
  - { type: textarea, attributes: { label: Logs } }
`;

const templates = [parseIssueTemplate(BUG, "bug.md"), parseIssueTemplate(FORM, "crash.yml")];

const CASES: [string, string, string[]][] = [
  ["an untouched template", BUG, ["Describe the bug", "Steps", "Version"]],
  ["CRLF line ends", BUG.replace("1.", "1. Run it").replaceAll("\n", "\r\n"), ["Describe the bug", "Version"]],
  ["an answer beside the hint", BUG.replace("wrong.", "wrong.\nIt hangs.").replace("-->", "--> 1.2"), ["Steps"]],
  ["the reporter's own subheading", "**Describe the bug**\n#### On Linux\nIt hangs\n**Steps**\n```\n```", ["Steps"]],
  ["a heading inside code", "**Describe the bug**\nIt hangs\n**Steps**\n```sh\n### Version\n```", []],
  [
    "a form with no response",
    "### What happened?\n\nIt crashed!\n\n### Version\n\n_No response_\n\n### Logs\n\n_No response_",
    ["What happened?", "Version"],
  ],
  ["a filled form", "### What happened?\n\nA panic\n\n### Version\n\n1.2\n\n### Logs\n\n_No response_", []],
  ["free-form text", "It hangs.\n\n## Version\n", []],
  ["nothing", "", []],
];
for (const [name, body, unfilled] of CASES) {
  Deno.test(`a report with ${name} has ${unfilled.length} unfilled sections`, () => {
    assert.deepEqual(unfilledSections(templates, { title: "", body, labels: [] }), unfilled);
  });
}

const formWith = (header: string, logRequired: boolean) =>
  parseIssueTemplate(
    `${header}\nbody:\n  - { type: input, attributes: { label: Summary }, validations: { required: true } }\n` +
      `  - { type: textarea, attributes: { label: Log }, validations: { required: ${logRequired} } }`,
    "form.yml",
  );

Deno.test("between forms with the same headings, the title and labels tell which was used", () => {
  const forms = [
    formWith('title: "[Crash]: <what>"\nlabels: [bug, crash]', true),
    formWith('title: "bug: "\nlabels: [bug]', false),
  ];
  const body = "### Summary\n\nIt hangs\n\n### Log\n\n_No response_";
  for (const order of [forms, forms.toReversed()]) {
    const asked = (title: string, ...labels: string[]) => unfilledSections(order, { title, body, labels });
    assert.deepEqual(asked("[crash] on save"), ["Log"]);
    assert.deepEqual(asked("Hangs", "Bug", "crash"), ["Log"]);
    assert.deepEqual(asked("Bug: hangs"), []);
    assert.deepEqual(asked("Hangs", "bug"), []);
    assert.deepEqual(asked("Hangs"), [], "where nothing tells them apart, only what both require is asked");
  }
});

Deno.test("a reporter is not asked about samples, notices, checklists or what is for maintainers", () => {
  const body = [
    "**Tool 1.2.3**",
    "**Please do not delete this template**",
    "**Thanks!**",
    "**Tool v2**",
    "**macOS 14 / Chrome 120**",
    "**Please fill in everything below.**",
    "**If you have a question, use Discussions.**",
    "**Issues that ignore this template are closed.**",
    "**Does it happen in 2.0?**",
    "**Version (e.g. 1.2.3)**",
    "**Please describe the problem in full.**",
    "## Logs\n<!-- Optional: paste them here -->",
    "## Config <!-- Delete this section if you changed nothing -->",
    "## Reserved for project members",
    "## QA use only",
    "## Checklist\n- [ ] I searched",
    "## For maintainers\nPriority:\n### Root cause\n### Owner",
    "## Internal error message",
    "## Triage (team use only)",
  ].join("\n\n");
  assert.deepEqual(unfilledSections([parseIssueTemplate(body, "bug.md")], { title: "", body, labels: [] }), [
    "Does it happen in 2.0?",
    "Version (e.g. 1.2.3)",
    "Please describe the problem in full.",
    "Internal error message",
  ]);
});

Deno.test("a sentence between two rules is part of a markdown template", () => {
  for (const sentence of ["Please fill in everything.", "Note: read `this`: all of it", "**Search first**, please"]) {
    const { text, sections } = parseIssueTemplate(`---\n${sentence}\n---\n## Steps\n`, "bug.md");
    assert.ok(text.includes(sentence));
    assert.deepEqual(sections.map(({ heading }) => heading), ["Steps"]);
  }
});

Deno.test("a quoted string may go on at its key's indentation, as on GitHub", () => {
  const { name, sections } = parseIssueTemplate(
    `name: 'It''s a
bug'
body:
  - type: markdown
    attributes:
      value: |
        "An open quote
  - type: input
    attributes:
      description: "One \\"
      two: three

  four"
      label: "Your
      version"
    validations: { required: true }
`,
    "bug.yml",
  );
  assert.equal(name, "It's a bug");
  assert.deepEqual(sections, [{ heading: "Your version", hint: "", required: true }]);
});

Deno.test("a bracketed list may go on at its key's indentation too", () => {
  const form = 'name: Bug\nlabels: [\n"bug",\nnew\n]\nbody:\n- type: input\n  attributes: { label: Version }\n';
  assert.deepEqual(parseIssueTemplate(form, "bug.yml").labels, ["bug", "new"]);
});
