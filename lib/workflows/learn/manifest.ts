import type { Manifest } from "../../engine/manifest.ts";

export const manifest: Manifest = {
  name: "learn",
  namespace: "learn",
  subject: "repository",
  on: [{ cause: "schedule", who: "anyone" }],
  agent: { access: "edit" },
  writes: ["push", "pull_request", "assign"],
  load: () => import("./workflow.ts"),
};
