/** Events that start a workflow without changing anything. */

import type { Store } from "../model/store.ts";
import { type Webhook, webhook } from "./webhook.ts";

export interface Triggers {
  schedule(cron?: string): Webhook;
  dispatch(run: { by: string; inputs?: Record<string, string> }): Webhook;
}

export function triggers(store: Store): Triggers {
  const workflow = ".github/workflows/ozma.yml";
  return {
    schedule: (cron = "0 * * * *") => webhook(store, "schedule", store.state.owner, { schedule: cron, workflow }),
    dispatch: ({ by, inputs = {} }) =>
      webhook(store, "workflow_dispatch", store.act(by).by, {
        inputs,
        ref: `refs/heads/${store.state.defaultBranch}`,
        workflow,
      }),
  };
}
