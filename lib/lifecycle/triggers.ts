/** The conditions that several manifests put on their triggers. */

import type { LabelRole } from "../config/config.ts";
import type { Activity } from "../engine/activity.ts";
import type { Trigger } from "../engine/manifest.ts";
import { hasName, sameName } from "../github/model.ts";
import { hasRole, isTriaged, readyFor } from "./labels.ts";

/** Whether the label that was added has one of the roles. */
export function added(...roles: LabelRole[]): (activity: Activity) => boolean {
  return ({ config, request }) => roles.some((role) => hasName(config.labels[role], request.argument));
}

export const addedReadyLabel = added("ready_to_spec", "ready_to_implement");

export function isAssignedToOzma({ thread, config }: Pick<Activity, "thread" | "config">): boolean {
  return hasName(thread.assignees, config.agent.handle);
}

/** A reporter often mentions the handle while answering its questions. That is an answer, and no new request. */
export function isReportersAnswer({ thread, config, request }: Activity): boolean {
  return hasRole(config, "needs_info", thread.labels) && sameName(request.by?.login, thread.author?.login);
}

/** The workflow that a mention on an issue asks for. */
export function meaningOfMention(config: Activity["config"], labels: readonly string[]): string {
  return readyFor(config, labels) ?? (isTriaged(config, labels) ? "answer" : "triage");
}

/** The ways to hand Ozma the work that an issue is ready for. */
export function whenReadyFor(work: "spec" | "implementation"): Trigger[] {
  const isReady = ({ config, thread, request: { argument: addedLabel } }: Activity): boolean =>
    readyFor(config, addedLabel ? [...thread.labels, addedLabel] : thread.labels) === work;
  return [
    { cause: "mention", who: "maintainers", when: isReady },
    { cause: "assignment", who: "maintainers", when: isReady },
    { cause: "label", who: "maintainers", when: (it) => addedReadyLabel(it) && isAssignedToOzma(it) && isReady(it) },
  ];
}

/** The key of a review that nobody asked for. */
export const automaticReviewKey = (head: string | undefined): string => `head:${head}`;

export function isUnmerged({ thread }: Activity): boolean {
  return !("merged" in thread && thread.merged);
}
