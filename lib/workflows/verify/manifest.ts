import type { Manifest } from "../../engine/manifest.ts";

export const manifest: Manifest = {
  name: "verify",
  namespace: "verify-pull-request",
  subject: "pull_request",
  on: [{ cause: "command", command: "verify", who: "maintainers" }],
  agent: { access: "run" },
  writes: [],
  load: () => import("./workflow.ts"),
};
