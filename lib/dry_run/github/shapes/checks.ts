/** Check runs and commit statuses as GitHub's API and webhooks show them. */

import type { Check } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { apiUrl } from "./issues.ts";
import { type Json, user } from "./repository.ts";

function app(store: Store, { app: slug, at }: Check): Json {
  const page = `${store.urls.web}/apps/${slug}`;
  return {
    id: 1,
    node_id: "A_1",
    slug,
    name: slug,
    description: null,
    owner: user(store, store.state.owner),
    external_url: page,
    html_url: page,
    created_at: at,
    updated_at: at,
    permissions: {},
    events: [],
  };
}

/** In Actions, a job has the id of its check run. */
export function checkRun(store: Store, check: Check): Json {
  const { id, name, sha, result, at, summary, annotations } = check;
  const isPending = result === "pending";
  const url = apiUrl(store, `check-runs/${id}`);
  const page = `${store.urls.web}/${store.fullName}/actions/runs/${check.runId ?? id}/job/${id}`;
  return {
    id,
    node_id: `CR_${id}`,
    name,
    head_sha: sha,
    external_id: null,
    url,
    html_url: page,
    details_url: page,
    status: isPending ? "in_progress" : "completed",
    conclusion: isPending ? null : result,
    started_at: at,
    completed_at: isPending ? null : at,
    output: {
      title: null,
      summary: summary ?? null,
      text: null,
      annotations_count: annotations.length,
      annotations_url: `${url}/annotations`,
    },
    check_suite: { id },
    app: app(store, check),
    pull_requests: [],
  };
}

export function commitStatus(store: Store, { id, name, sha, result, at, summary }: Check): Json {
  return {
    id,
    node_id: `SC_${id}`,
    context: name,
    state: result,
    description: summary ?? null,
    target_url: `https://ci.example/builds/${id}`,
    avatar_url: null,
    url: apiUrl(store, `statuses/${sha}`),
    created_at: at,
    updated_at: at,
  };
}
