/** What other workflows need to know of enforcement. */

import type { Marker } from "../github/marker.ts";
import type { Comment } from "../github/model.ts";
import { markersOf } from "../engine/threads.ts";
import type { RunInfo } from "../engine/workflow.ts";

export function isEnforced({ config }: RunInfo): boolean {
  return config.enforce.mode !== "off" && !config.disabled_workflows.includes("enforce");
}

export function isLifted({ request = "" }: Marker): boolean {
  return request === "lifted" || request.startsWith("matched:");
}

/** Whether the pull request's comments hold a refusal that has not been lifted. */
export function standsRefused(run: RunInfo, comments: readonly Comment[]): boolean {
  return isEnforced(run) && /^(closed|warned):/.test(markersOf(comments, "enforce").at(-1)?.request ?? "");
}
