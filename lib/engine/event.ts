/** The event that started the run. */

import type { components } from "@octokit/openapi-webhooks-types";

type Webhook<Name extends keyof components["schemas"]> = components["schemas"][Name];

/** The fields that routing reads, from every kind of event. Any may be missing. */
export type Payload = Partial<
  & { action: string; inputs: Webhook<"webhook-workflow-dispatch">["inputs"] }
  & Pick<Webhook<"webhook-issue-comment-created">, "sender" | "repository" | "issue" | "comment">
  & Pick<Webhook<"webhook-pull-request-review-submitted">, "pull_request" | "review">
  & Pick<Webhook<"webhook-issues-labeled">, "label">
  & Record<"workflow_run" | "check_suite" | "check_run", { head_sha?: string; pull_requests?: { number: number }[] }>
  & Record<"assignee" | "requested_reviewer", Webhook<"simple-user">>
>;

export interface GitHubEvent {
  readonly name: string;
  readonly payload: Payload;
}
