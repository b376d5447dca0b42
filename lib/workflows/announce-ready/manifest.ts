import type { Manifest } from "../../engine/manifest.ts";
import { addedReadyLabel, isAssignedToOzma } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "announce-ready",
  namespace: "announce-ready-issue",
  subject: "issue",
  on: [{ cause: "label", who: "anyone", when: (activity) => addedReadyLabel(activity) && !isAssignedToOzma(activity) }],
  writes: [],
  load: () => import("./workflow.ts"),
};
