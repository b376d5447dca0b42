/** What a CI service does. */

import { noticePushes } from "../model/pulls.ts";
import type { Check } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { type Webhook, webhook } from "./webhook.ts";

/** It is of the pull request's head, or without `number` of the default branch's. */
export interface CheckReport extends Pick<Check, "name" | "result" | "summary" | "log" | "runId"> {
  readonly number?: number;
  readonly app?: string;
  readonly annotations?: Check["annotations"];
}

export function reportCheck(store: Store, { number, ...report }: CheckReport): Webhook {
  noticePushes(store);
  const { defaultBranch, owner } = store.state;
  const pull = number === undefined ? undefined : store.pull(number).pull;
  const sha = pull?.headSha ?? store.origin.tip(defaultBranch)!;
  const { app = "github-actions", annotations = [], result } = report;
  const check = { ...report, app, annotations, id: store.nextId(), sha, at: store.tick() };
  store.state.checks.push(check);

  const branch = pull?.branch ?? defaultBranch;
  if (app === "status") return webhook(store, "status", owner, { sha, state: result, branches: [{ name: branch }] });
  const name = app === "github-actions" ? "workflow_run" : "check_suite";
  const isPending = result === "pending";
  return webhook(store, name, owner, {
    action: isPending ? "requested" : "completed",
    [name]: {
      id: check.id,
      head_sha: sha,
      head_branch: branch,
      conclusion: isPending ? null : result,
      // GitHub names no pull request that comes from a fork.
      pull_requests: pull && !pull.fork ? [{ number }] : [],
    },
  });
}
