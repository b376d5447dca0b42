import assert from "node:assert/strict";
import { join } from "node:path";
import { JSONObjectReader } from "@actions/workflow-parser/templates/json-object-reader";
import { TemplateSchema } from "@actions/workflow-parser/templates/schema/index";
import { TemplateContext, TemplateValidationErrors } from "@actions/workflow-parser/templates/template-context";
import { readTemplate } from "@actions/workflow-parser/templates/template-reader";
import { NoOperationTraceWriter } from "@actions/workflow-parser/templates/trace-writer";
import { YamlObjectReader } from "@actions/workflow-parser/workflows/yaml-object-reader";
import { parse } from "yaml";
import { WORKFLOW_NAMES } from "../../lib/config/workflow_names.ts";
import { ACTION, evaluate } from "../support/action.ts";
import { ROOT } from "../support/world.ts";

const read = (name) => ({ name, content: Deno.readTextFileSync(join(ROOT, name)) });
const assertPinned = (steps) => steps.forEach(({ uses }) => assert.match(uses ?? "./", /^\.\/|@[0-9a-f]{40}$/));

/** What `parseWorkflow` and `parseAction` do. Deno cannot import those two: they import their JSON with no attribute. */
function errorsOf(kind, { name, content }) {
  const json = Deno.readTextFileSync(
    new URL(`../${kind}-v1.0.min.json`, import.meta.resolve("@actions/workflow-parser/templates/trace-writer")),
  );
  const context = new TemplateContext(
    new TemplateValidationErrors(),
    TemplateSchema.load(new JSONObjectReader(undefined, json)),
    new NoOperationTraceWriter(),
  );
  const id = context.getFileId(name);
  const reader = new YamlObjectReader(id, content);
  readTemplate(context, `${kind}-root-strict`, reader, id);
  return [...reader.errors, ...context.errors.getErrors()].map(({ message }) => message);
}

Deno.test("GitHub's parser finds a mistake in a workflow", () => {
  assert.match(
    errorsOf("workflow", {
      name: "w.yml",
      content: read("docs/ozma.yml").content.replace("github.run_id", "secrets.x"),
    }).join(),
    /secrets/,
  );
});

Deno.test("this repository's own CI workflow is valid and pinned", () => {
  const ci = read(".github/workflows/ci.yml");
  assert.deepEqual(errorsOf("workflow", ci), []);
  assertPinned(parse(ci.content).jobs.checks.steps);
});

Deno.test("action.yml is a valid composite action with pinned steps and no expression in a script", () => {
  assert.deepEqual(errorsOf("action", read("action.yml")), []);
  assertPinned(ACTION.runs.steps);
  assert.ok(Object.keys(ACTION.inputs).length <= 12);
  const scripts = ACTION.runs.steps.map(({ run }) => run).join("\n");
  assert.doesNotMatch(scripts, /\$\{\{| -A |--allow-all|--allow-\w+\s/);
  assert.equal(
    /known="(.*)"/.exec(scripts)[1].split(" ").toSorted().join(),
    ["auto", ...WORKFLOW_NAMES].toSorted().join(),
  );
});

const person = { type: "User" };
const comment = (
  body,
  more = {},
) => ["issue_comment", {
  action: "created",
  sender: person,
  issue: { number: 7, labels: [] },
  comment: { body },
  ...more,
}];
const pull = (
  name,
  repo,
  more = {},
) => [name, {
  action: "opened",
  sender: person,
  pull_request: { number: 7, head: { repo: { full_name: repo } } },
  ...more,
}];
const labelled = (name) => ["issues", { action: "labeled", issue: { number: 7 }, label: { name } }];

const KEPT = [
  ["issues", { action: "opened", issue: { number: 7 } }],
  labelled("Ready-To-Spec"),
  comment("/oz-review"),
  comment('/oz-review\n> <!-- oz-agent-metadata: {"workflow":"x"} -->'),
  comment("@my-handle hello"),
  comment("Version 2", { issue: { number: 7, labels: [{ name: "needs-info" }] } }),
  pull("pull_request", "acme/widgets"),
  pull("pull_request_target", "sam/widgets"),
  pull("pull_request", "acme/widgets", { action: "labeled", label: { name: "plan-approved" } }),
  pull("pull_request_review", "acme/widgets", { review: { body: "@oz-agent fix" } }),
];
const DROPPED = [
  labelled("bug"),
  comment("Thanks!"),
  comment("@oz-agent", { sender: { type: "Bot" } }),
  comment('@oz-agent <!-- oz-agent-metadata: {"workflow":"x"} -->'),
  pull("pull_request", "sam/widgets"),
  pull("pull_request_target", "acme/widgets"),
  pull("pull_request_review_comment", "sam/widgets", { comment: { body: "@oz-agent fix" } }),
  pull("pull_request_review", "acme/widgets", { review: { body: null } }),
];

for (const name of ["docs/ozma.yml", "docs/ozma-three-jobs.yml"]) {
  const file = parse(read(name).content);
  const jobs = Object.values(file.jobs);

  Deno.test(`${name} is valid, grants nothing at the top, and checks out the default branch without credentials`, () => {
    assert.deepEqual(errorsOf("workflow", read(name)), []);
    assert.deepEqual(file.permissions, {});
    assert.deepEqual(file.on.workflow_dispatch.inputs.workflow.options.toSorted(), WORKFLOW_NAMES.toSorted());
    for (const { steps } of jobs) {
      assertPinned(steps);
      assert.deepEqual(steps[0].with, {
        "ref": "${{ github.event.repository.default_branch }}",
        "persist-credentials": false,
      });
      const given = Object.keys(steps.find(({ name }) => name === "Ozma").with);
      assert.deepEqual(given.filter((input) => !ACTION.inputs[input]), []);
    }
  });

  Deno.test(`${name} queues a thread's runs together, and gives a dropped event a group of its own`, () => {
    const judge = ([event_name, event]) => {
      const context = { github: { event_name, event, repository: "acme/widgets", run_id: "42" }, inputs: {} };
      return [evaluate(jobs[0].if, context), evaluate(file.concurrency.group, context)];
    };
    for (const event of KEPT) assert.deepEqual(judge(event), ["true", "ozma-7"], JSON.stringify(event));
    for (const event of DROPPED) assert.deepEqual(judge(event), ["false", "ozma-dropped-42"], JSON.stringify(event));
    assert.deepEqual(judge(["schedule", {}]), ["true", "ozma-repository"]);
  });
}

Deno.test("in three jobs, only the agent's has the key, and it cannot write", () => {
  const { prepare, agent, apply } = parse(read("docs/ozma-three-jobs.yml").content).jobs;
  assert.deepEqual([prepare, agent, apply].map((job) => JSON.stringify(job).includes("secrets.")), [
    false,
    true,
    false,
  ]);
  assert.deepEqual([agent.permissions, prepare.permissions.contents], [{ contents: "read" }, "read"]);
  assert.match(apply.if, /always\(\) && needs\.prepare\.outputs\.has_tasks == 'true'/);
});
