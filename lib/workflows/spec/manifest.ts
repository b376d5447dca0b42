import type { Manifest } from "../../engine/manifest.ts";
import { whenReadyFor } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "spec",
  namespace: "create-spec-from-issue",
  subject: "issue",
  on: [{ cause: "command", command: "spec", who: "maintainers" }, ...whenReadyFor("spec")],
  agent: { access: "edit" },
  writes: ["push", "pull_request", "comment"],
  load: () => import("./workflow.ts"),
};
