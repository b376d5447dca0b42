/** What other workflows need to know of enforcement. */

import type { Marker } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import { markersOf } from "../threads.ts";
import type { Setting } from "../workflow.ts";

export function isEnforced({ config }: Setting): boolean {
  return config.enforce.mode !== "off" && !config.disabled_workflows.includes("enforce");
}

export function isLifted({ request = "" }: Marker): boolean {
  return request === "lifted" || request.startsWith("matched:");
}

/** Whether the pull request's comments hold a refusal that has not been lifted. */
export function standsRefused(setting: Setting, comments: readonly Comment[]): boolean {
  return isEnforced(setting) && /^(closed|warned):/.test(markersOf(comments, "enforce").at(-1)?.request ?? "");
}
