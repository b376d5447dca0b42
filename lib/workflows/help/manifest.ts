import type { Manifest } from "../../engine/manifest.ts";

export const manifest: Manifest = {
  name: "help",
  namespace: "help",
  subject: "issue",
  on: [{ cause: "command", command: "help", who: "anyone" }, { cause: "near_miss", who: "maintainers" }],
  writes: [],
  load: () => import("./workflow.ts"),
};
