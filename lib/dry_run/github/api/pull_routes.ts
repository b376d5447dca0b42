/** Pull requests, their files and their requested reviewers. */

import { headOwner, openPull, requestReviews } from "../model/pulls.ts";
import { invalid } from "../model/refusal.ts";
import type { PullThread } from "../model/state.ts";
import { sameName } from "../model/store.ts";
import { listedPull, pullFile, pullRequest } from "../shapes/pulls.ts";
import { updateThread } from "./issue_routes.ts";
import {
  asBot,
  type Call,
  created,
  inState,
  ok,
  paged,
  type PullBody,
  pullOf,
  REPO,
  type Routes,
  sorted,
} from "./route.ts";

const MAX_LISTED_FILES = 3000;

function matchesBranches({ store, query: { head, base } }: Call, { pull }: PullThread): boolean {
  if (base && pull.base !== base) return false;
  // GitHub ignores a `head` that is not `owner:branch`.
  const [owner, branch] = head?.split(":") ?? [];
  return !branch || (sameName(owner, headOwner(store, pull)) && branch === pull.branch);
}

const PULL = `${REPO}/pulls/{pull_number}`;

export const pullRoutes: Routes = {
  [`GET ${REPO}/pulls`]: (call) => {
    const { store, query: { sort = "created", direction = sort === "created" ? "desc" : "asc" } } = call;
    const pulls = inState(call, store.pulls()).filter((thread) => matchesBranches(call, thread));
    return paged(call, sorted(pulls, sort, direction), (thread) => listedPull(store, thread));
  },

  [`POST ${REPO}/pulls`]: async (call) => {
    const { store } = call;
    const { title, body, head = "", base = "", draft } = call.body as PullBody<"create">;
    const [owner, branch] = head.includes(":") ? head.split(":") : [store.state.owner, head];
    if (!sameName(owner, store.state.owner)) invalid("PullRequest", "head", "invalid");
    return created(pullRequest(store, await openPull(store, asBot(call), { title, body, branch, base, draft })));
  },

  [`GET ${PULL}`]: (call) => ok(pullRequest(call.store, pullOf(call))),

  [`PATCH ${PULL}`]: (call) => {
    const thread = pullOf(call);
    updateThread(call, thread);
    return ok(pullRequest(call.store, thread));
  },

  [`GET ${PULL}/files`]: (call) => {
    const thread = pullOf(call);
    return paged(call, thread.pull.files.slice(0, MAX_LISTED_FILES), (file) => pullFile(call.store, thread, file));
  },

  [`POST ${PULL}/requested_reviewers`]: (call) => {
    const thread = pullOf(call);
    const { reviewers = [], team_reviewers = [] } = call.body as { reviewers?: string[]; team_reviewers?: string[] };
    requestReviews(call.store, thread, asBot(call), reviewers, team_reviewers);
    return created(listedPull(call.store, thread));
  },
};
