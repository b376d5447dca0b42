/** The repository itself, who may do what in it, and its workflow runs. */

import { notFound, Refusal } from "../model/refusal.ts";
import { apiUrl } from "../shapes/issues.ts";
import { links, repository, userOrGhost } from "../shapes/repository.ts";
import { ok, REPO, type Routes } from "./route.ts";

/** `permission` knows only the three oldest roles. */
const PERMISSIONS = { admin: "admin", maintain: "write", write: "write", triage: "read", read: "read" } as const;

export const repositoryRoutes: Routes = {
  [`GET ${REPO}`]: ({ store }) => ok(repository(store)),

  [`GET ${REPO}/collaborators/{username}/permission`]: ({ store, params: { username } }) => {
    const role = store.person(username)?.role;
    if (!role || role === "bot") throw new Refusal(404, `${username} is not a user`);
    const user = { ...userOrGhost(store, username), role_name: role };
    return ok({ permission: PERMISSIONS[role], role_name: role, user });
  },

  [`GET ${REPO}/actions/permissions/workflow`]: ({ store: { settings } }) =>
    ok({
      default_workflow_permissions: settings.readOnlyToken ? "read" : "write",
      can_approve_pull_request_reviews: !settings.pullRequestsForbidden,
    }),

  [`GET ${REPO}/actions/runs/{run_id}`]: ({ store, params: { run_id } }) => {
    const { runs, defaultBranch, pushedAt } = store.state;
    const { status, conclusion = null } = runs[run_id] ?? notFound();
    const url = apiUrl(store, `actions/runs/${run_id}`);
    return ok({
      id: Number(run_id),
      node_id: `WFR_${run_id}`,
      status,
      conclusion,
      display_title: "Ozma",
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
      html_url: `${store.urls.web}/${store.fullName}/actions/runs/${run_id}`,
      ...links(url, "jobs logs check_suite cancel rerun artifacts workflow"),
    });
  },
};
