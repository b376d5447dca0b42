/** Finding Ozma's status comments among a thread's. */

import { namespaceOf } from "../../config/config.ts";
import { isDone, type Marker } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";

export type StatusComment = Comment & { readonly marker: Marker };

/** Of one workflow, or of all. */
export function statusComments(comments: readonly Comment[], workflow?: string): StatusComment[] {
  return comments.filter((comment): comment is StatusComment =>
    comment.marker?.type === "issue-status" && (!workflow || comment.marker.workflow === namespaceOf(workflow))
  );
}

export function markersOf(comments: readonly Comment[], workflow?: string): Marker[] {
  return statusComments(comments, workflow).map((comment) => comment.marker);
}

/** The last comment in which the workflow saw a request through. */
export function lastDone(comments: readonly Comment[], workflow: string): StatusComment | undefined {
  return statusComments(comments, workflow).findLast(({ marker }) => isDone(marker));
}

export function isUnfinished({ status }: Marker): boolean {
  return status === "working" || status === "failed";
}

/** Whether an earlier run took this very request and did not finish it. What it did get done is no reason to stop. */
export function isResumed(markers: readonly Marker[], key: string): boolean {
  return markers.some((marker) => marker.request === key && isUnfinished(marker));
}
