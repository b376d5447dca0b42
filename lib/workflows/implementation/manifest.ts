import type { Manifest } from "../../engine/manifest.ts";
import { whenReadyFor } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "implementation",
  namespace: "create-implementation-from-issue",
  subject: "issue",
  on: [
    { cause: "command", command: "implement", who: "maintainers" },
    ...whenReadyFor("implementation"),
    { cause: "approval", after: "plan-approved", who: "maintainers" },
    { cause: "approval", after: "announce-ready", who: "maintainers" },
  ],
  agent: { access: "edit" },
  writes: ["push", "pull_request", "comment"],
  load: () => import("./workflow.ts"),
};
