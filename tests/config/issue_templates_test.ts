import assert from "node:assert/strict";
import { parseIssueTemplate } from "../../lib/config/files/issue_template_files.ts";
import { unfilledSections } from "../../lib/config/files/issue_templates.ts";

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
    assert.deepEqual(unfilledSections(templates, body), unfilled);
  });
}
