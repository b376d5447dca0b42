import type { Manifest } from "../../engine/manifest.ts";
import { isUnmerged } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "enforce",
  namespace: "enforce-pr-issue-state",
  subject: "pull_request",
  on: [{ cause: "opened", who: "anyone", when: isUnmerged, key: () => "enforce" }, {
    cause: "changed",
    who: "anyone",
    when: isUnmerged,
    key: () => "enforce",
  }],
  agent: { access: "read" },
  writes: ["comment", "close", "reopen"],
  load: () => import("./workflow.ts"),
};
