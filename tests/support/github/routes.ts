/** The dry run's routes, with the refusals that a test can switch on, and the routes that no dry run needs. */

import { ROUTES } from "../../../lib/dry_run/github/api/api.ts";
import { type Call, ok, type Reply, REPO, type Routes } from "../../../lib/dry_run/github/api/route.ts";
import { invalid, notFound, Refusal, unprocessable } from "../../../lib/dry_run/github/model/refusal.ts";
import { apiUrl, issue } from "../../../lib/dry_run/github/shapes/issues.ts";
import { links, repository } from "../../../lib/dry_run/github/shapes/repository.ts";
import { gitDataRoutes } from "./git_data_routes.ts";
import { allowance } from "./rate_limits.ts";
import type { Settings } from "./settings.ts";

export interface WorkflowRun {
  status: "queued" | "in_progress" | "completed";
  conclusion?: "success" | "failure" | "cancelled" | "timed_out";
  /** That of the issue or pull request that started it. */
  title?: string;
}

/** The repository that transferred issues go to. */
const ELSEWHERE = { id: 4040, name: "elsewhere" } as const;

function refuseBySettings(settings: Settings, route: string, { store, params, body }: Call): void {
  const { draft, event, state } = Object(body);
  if (settings.readOnlyToken && !route.startsWith("GET")) {
    throw new Refusal(403, "Resource not accessible by integration");
  }
  const opensPull = route === `POST ${REPO}/pulls`;
  if (settings.pullRequestsForbidden && opensPull) {
    throw new Refusal(403, "GitHub Actions is not permitted to create or approve pull requests.");
  }
  if (settings.pullRequestsForbidden && event === "APPROVE") {
    unprocessable("GitHub Actions is not permitted to approve pull requests.");
  }
  if (settings.draftsUnsupported && opensPull && draft) {
    invalid("PullRequest", "draft", "custom", "Draft pull requests are not supported in this repository.");
  }
  const thread = store.find(Number(params.pull_number ?? params.issue_number));
  if (settings.reopenRefused && state === "open" && thread?.state === "closed" && thread.pull) {
    const reason = `The ${thread.pull.branch} branch was force-pushed or recreated.`;
    invalid("PullRequest", "state", "custom", `state cannot be changed. ${reason}`);
  }
}

/** What GitHub answers for an issue that was deleted or transferred. */
function replyIfGone(route: string, { store, params, path }: Call): Reply | undefined {
  const gone = store.find(Number(params.issue_number))?.gone;
  if (!gone) return undefined;
  if (gone === "deleted") throw new Refusal(410, "This issue was deleted");
  const location = store.urls.api + path.replace(/^\/repos\/[^/]+\/[^/]+/, `/repositories/${ELSEWHERE.id}`);
  // A client would turn a write into a GET after a 301.
  const status = route.startsWith("GET") ? 301 : 307;
  return { status, headers: { location }, body: { message: "Moved Permanently", url: location } };
}

function workflowRun(store: Call["store"], id: string, { status, conclusion, title = "Ozma" }: WorkflowRun): object {
  const { defaultBranch, pushedAt } = store.state;
  const url = apiUrl(store, `actions/runs/${id}`);
  return {
    id: Number(id),
    node_id: `WFR_${id}`,
    status,
    conclusion: conclusion ?? null,
    display_title: title,
    event: "issues",
    path: ".github/workflows/ozma.yml",
    workflow_id: 1,
    run_number: 1,
    head_branch: defaultBranch,
    head_sha: store.origin.tip(defaultBranch),
    head_commit: null,
    pull_requests: [],
    created_at: pushedAt,
    updated_at: pushedAt,
    repository: repository(store),
    head_repository: repository(store),
    url,
    html_url: `${store.urls.web}/${store.fullName}/actions/runs/${id}`,
    ...links(url, "jobs logs check_suite cancel rerun artifacts workflow"),
  };
}

/** @param runs the workflow runs, by id */
export function testRoutes(settings: Settings, runs: Record<string, WorkflowRun>): Routes {
  const guarded = Object.entries({ ...ROUTES, ...gitDataRoutes(settings) }).map((
    [route, handle],
  ) => [route, (call: Call) => {
    refuseBySettings(settings, route, call);
    return replyIfGone(route, call) ?? handle(call);
  }]);
  const own: Routes = {
    // Where the redirect for a transferred issue leads: a client that follows it gets another repository's issue.
    [`GET /repositories/${ELSEWHERE.id}/issues/{issue_number}`]: ({ store, params }) => {
      const thread = store.find(Number(params.issue_number));
      if (thread?.gone !== "transferred") notFound();
      const moved = Object.entries(issue(store, thread)).map(([field, value]) => [
        field,
        field.endsWith("url") ? String(value).replace(store.fullName, `${store.state.owner}/${ELSEWHERE.name}`) : value,
      ]);
      return ok(Object.fromEntries(moved));
    },

    "GET /rate_limit": ({ store }) => {
      const [core, search, graphql] = (["core", "search", "graphql"] as const).map((name) =>
        allowance(store, settings, name)
      );
      return ok({ rate: core, resources: { core, search, graphql } });
    },

    [`GET ${REPO}/actions/permissions/workflow`]: () =>
      ok({
        default_workflow_permissions: settings.readOnlyToken ? "read" : "write",
        can_approve_pull_request_reviews: !settings.pullRequestsForbidden,
      }),

    [`GET ${REPO}/actions/runs/{run_id}`]: ({ store, params: { run_id } }) =>
      ok(workflowRun(store, run_id, runs[run_id] ?? notFound())),

    [`GET ${REPO}/actions/runs`]: ({ store, query }) => {
      const wanted = Object.entries(runs).filter(([, { status }]) => (query.status ?? status) === status);
      return ok({ total_count: wanted.length, workflow_runs: wanted.map(([id, run]) => workflowRun(store, id, run)) });
    },
  };
  return { ...Object.fromEntries(guarded), ...own };
}
