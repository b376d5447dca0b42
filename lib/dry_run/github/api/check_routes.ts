/** What other services report of a commit, and the rules that a branch has. */

import { notFound } from "../model/refusal.ts";
import type { Check } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { checkRun, commitStatus } from "../shapes/checks.ts";
import { apiUrl } from "../shapes/issues.ts";
import { repository } from "../shapes/repository.ts";
import { type Call, ok, paged, REPO, type Routes } from "./route.ts";

/** A check that ran again takes the place of the one before. */
function latestChecks({ store, params }: Call, kind: "run" | "status"): { sha: string; checks: Check[] } {
  const sha = store.origin.tip(params.ref) ?? params.ref;
  const ofCommit = store.state.checks.filter((check) =>
    check.sha === sha && (check.app === "status") === (kind === "status")
  );
  return { sha, checks: [...new Map(ofCommit.map((check) => [check.name, check])).values()] };
}

function checkWith(store: Store, id: string): Check {
  return store.state.checks.find((check) => check.id === Number(id) && check.app !== "status") ?? notFound();
}

export const checkRoutes: Routes = {
  [`GET ${REPO}/commits/{ref}/check-runs`]: (call) => {
    const { checks } = latestChecks(call, "run");
    const reply = paged(call, checks, (check) => checkRun(call.store, check));
    return { ...reply, body: { total_count: checks.length, check_runs: reply.body } };
  },

  [`GET ${REPO}/commits/{ref}/status`]: (call) => {
    const { store } = call;
    const { sha, checks } = latestChecks(call, "status");
    const reply = paged(call, checks, (check) => commitStatus(store, check));
    const state = ["failure", "pending", "success"].find((state) => checks.some(({ result }) => result === state));
    const body = {
      state: state ?? "pending",
      statuses: reply.body,
      sha,
      total_count: checks.length,
      repository: repository(store),
      commit_url: apiUrl(store, `commits/${sha}`),
      url: apiUrl(store, `commits/${sha}/status`),
    };
    return { ...reply, body };
  },

  [`GET ${REPO}/check-runs/{check_run_id}/annotations`]: (call) =>
    paged(call, checkWith(call.store, call.params.check_run_id).annotations, ({ path, line, message }) => ({
      path,
      start_line: line,
      end_line: line,
      start_column: null,
      end_column: null,
      annotation_level: "failure",
      title: null,
      message,
      raw_details: null,
      blob_href: `${call.store.urls.web}/${call.store.fullName}/blob/HEAD/${path}`,
    })),

  [`GET ${REPO}/actions/jobs/{job_id}/logs`]: ({ store, params }) => {
    const { id, log } = checkWith(store, params.job_id);
    if (log === undefined) notFound();
    return { status: 302, headers: { location: `${store.urls.api}${LOG_STORAGE}${id}` } };
  },

  [`GET ${REPO}/rules/branches/{branch}`]: ({ store, params }) => {
    const rules = store.state.rules.filter(({ branches }) => params.branch.startsWith(branches));
    return ok(rules.map(({ type }) => ({ type, ruleset_source_type: "Repository", ruleset_id: 1 })));
  },
};

/** Stands for the other host to which GitHub sends whoever asks for a log. It is no part of the API, and takes no token. */
export const LOG_STORAGE = "/log-storage/";

export function storedLog(store: Store, path: string): string {
  return checkWith(store, path.slice(LOG_STORAGE.length)).log ?? notFound();
}
