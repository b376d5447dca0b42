import type { Manifest } from "../../engine/manifest.ts";
import { readyFor } from "../../lifecycle/labels.ts";

export const manifest: Manifest = {
  name: "unready-assignment",
  namespace: "comment-on-unready-assigned-issue",
  subject: "issue",
  on: [{ cause: "assignment", who: "anyone", when: ({ config, thread }) => !readyFor(config, thread.labels) }],
  writes: ["assign"],
  load: () => import("./workflow.ts"),
};
