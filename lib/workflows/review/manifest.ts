import type { Manifest, Trigger } from "../../engine/manifest.ts";
import { added, automaticReviewKey, isUnmerged } from "../../lifecycle/triggers.ts";

const unasked: Omit<Trigger, "cause"> = {
  after: "enforce",
  who: "anyone",
  when: isUnmerged,
  key: ({ request }) => automaticReviewKey(request.head),
};

export const manifest: Manifest = {
  name: "review",
  namespace: "review-pull-request",
  subject: "pull_request",
  on: [
    { cause: "opened", ...unasked },
    { cause: "changed", ...unasked },
    { cause: "command", command: "review", who: "anyone" },
    { cause: "label", who: "anyone", when: added("review") },
    { cause: "review_request", who: "anyone" },
  ],
  agent: { access: "read" },
  writes: ["review", "assign"],
  load: () => import("./workflow.ts"),
};
