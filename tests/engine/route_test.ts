import assert from "node:assert/strict";
import examples from "@octokit/webhooks-examples/api.github.com/index.json" with { type: "json" };
import { DEFAULT_ROUTING } from "../../lib/config/routing_config.ts";
import { route } from "../../lib/engine/routing.ts";
import { MANIFESTS } from "../../lib/workflows/index.ts";

const WHERE = { repository: "Codertocat/Hello-World", botLogin: "github-actions[bot]", runId: "1" };
const routed = (name, payload, entrypoint = "auto", where = {}) =>
  route({ name, payload }, { ...WHERE, ...where }, { entrypoint, manifests: MANIFESTS, config: DEFAULT_ROUTING })
    .requests?.[0];

Deno.test("of all GitHub's example payloads, only those in the life cycle make a request", () => {
  const made = examples.flatMap(({ name, examples }) =>
    examples.flatMap((payload) => {
      const request = routed(name, payload);
      const thread = payload.issue ?? payload.pull_request ?? payload[name]?.pull_requests?.[0];
      if (request) assert.equal(request.number, thread.number);
      return request ? [`${name}.${payload.action}: ${request.workflow}`] : [];
    })
  );
  assert.deepEqual([...new Set(made)].sort(), [
    "check_run.completed: pr-comment",
    "check_suite.completed: pr-comment",
    "issues.opened: triage",
    "pull_request.opened: enforce",
    "pull_request.ready_for_review: enforce",
    "pull_request.reopened: enforce",
    "pull_request.synchronize: enforce",
    "workflow_run.completed: pr-comment",
  ]);
});

Deno.test("a comment is routed by what it says and by the issue's labels", () => {
  const cases = [
    ["@oz-agent look", [], "triage"],
    ["@OZ-Agent why?", ["Triaged"], "answer"],
    ["@oz-agent go", ["ready-to-spec"], "spec"],
    ["@oz-agent go", ["ready-to-spec", "ready-to-implement"], "implementation"],
    ["@oz-agent /oz-triage", ["ready-to-spec"], "triage"],
    ["/oz-implement", [], "implementation"],
    ["> @oz-agent go", [], undefined],
    ["`/oz-triage`", [], undefined],
    ["@oz-agents", [], undefined],
    ["/oz-agent", [], undefined],
  ];
  for (const [body, labels, workflow] of cases) {
    const payload = {
      action: "created",
      issue: { number: 1, labels },
      comment: { id: 1, body, user: { login: "maya" } },
    };
    assert.equal(routed("issue_comment", payload)?.workflow, workflow, body);
    assert.equal(routed("issue_comment", { ...payload, action: "edited" }), undefined);
    assert.equal(
      routed("issue_comment", { ...payload, comment: { ...payload.comment, user: { login: "ci", type: "Bot" } } }),
      undefined,
    );
    assert.equal(routed("issue_comment", payload, "verify", { number: 1 }), undefined);
  }
});

Deno.test("a manual run needs a workflow and a number, and learn runs only when named", () => {
  assert.equal(routed("schedule", {}).workflow, "sweep");
  assert.equal(routed("discussion_comment", {}, "implementation", { number: 7 }), undefined);
  assert.equal(routed("schedule", {}, "learn").workflow, "learn");
  assert.equal(routed("workflow_dispatch", { inputs: { workflow: "review", number: "7" } }).number, 7);
  assert.throws(() => routed("workflow_dispatch", {}, "review"), /number input/);
  assert.throws(() => routed("workflow_dispatch", {}, "auto", { number: 7 }), /needs a workflow/);
});
