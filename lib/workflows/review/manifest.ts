import type { Manifest, Trigger } from "../../engine/manifest.ts";
import { added, automaticReviewKey, isUnmerged } from "../../lifecycle/triggers.ts";

const unasked: Omit<Trigger, "cause"> = {
  after: "enforce",
  who: "anyone",
  when: isUnmerged,
  key: ({ request }) => automaticReviewKey(request.head),
};

/** The part of the work that takes back an approval of a diff that has changed. Enforcement has no say in it. */
export const APPROVAL_CHECK = "approval check";

const approvalCheck: Omit<Trigger, "cause"> = {
  part: APPROVAL_CHECK,
  who: "anyone",
  when: (activity) => activity.config.review.verdicts && isUnmerged(activity),
  key: () => APPROVAL_CHECK,
};

export const manifest: Manifest = {
  name: "review",
  namespace: "review-pull-request",
  subject: "pull_request",
  on: [
    { cause: "opened", ...unasked },
    { cause: "changed", ...unasked },
    { cause: "opened", ...approvalCheck },
    { cause: "changed", ...approvalCheck },
    { cause: "command", command: "review", who: "anyone" },
    { cause: "label", who: "anyone", when: added("review") },
    { cause: "review_request", who: "anyone" },
  ],
  agent: { access: "read" },
  writes: ["review", "assign", "comment"],
  load: () => import("./workflow.ts"),
};
