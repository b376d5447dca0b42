/** The labels of the life cycle, which the labeler must know in order to leave them alone. */

export const READY_TO_SPEC = "ready-to-spec";
export const READY_TO_IMPLEMENT = "ready-to-implement";
export const PLAN_APPROVED = "plan-approved";
export const REVIEW_LABEL = "oz-review";
export const TRIAGED = "triaged";
export const NEEDS_INFO = "needs-info";

/** Labels that steer Ozma rather than describe an issue. No agent chooses these. */
export const WORKFLOW_LABELS: readonly string[] = [
  READY_TO_SPEC,
  READY_TO_IMPLEMENT,
  PLAN_APPROVED,
  REVIEW_LABEL,
  TRIAGED,
  NEEDS_INFO,
];
