import type { Manifest } from "../../engine/manifest.ts";

export const manifest: Manifest = {
  name: "sweep",
  namespace: "sweep",
  subject: "repository",
  on: [{ cause: "schedule", who: "anyone" }],
  writes: ["comment"],
  startsOthers: true,
  load: () => import("./workflow.ts"),
};
