import type { Manifest } from "../../engine/manifest.ts";

export const manifest: Manifest = {
  name: "pr-comment",
  namespace: "respond-to-pr-comment",
  subject: "pull_request",
  on: [{ cause: "mention", who: "maintainers" }],
  agent: { access: "edit" },
  writes: ["push", "pull_request", "review"],
  load: () => import("./workflow.ts"),
};
