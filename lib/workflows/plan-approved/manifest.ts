import type { Manifest } from "../../engine/manifest.ts";
import { added } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "plan-approved",
  namespace: "plan-approved",
  subject: "pull_request",
  on: [{ cause: "label", who: "maintainers", when: added("plan_approved") }, { cause: "merge", who: "maintainers" }],
  writes: ["label", "comment"],
  load: () => import("./workflow.ts"),
};
