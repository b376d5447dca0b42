import type { Activity } from "../../engine/activity.ts";
import type { Manifest, Trigger } from "../../engine/manifest.ts";
import { hasName } from "../../github/model.ts";
import { isUnmerged } from "../../lifecycle/triggers.ts";

const anyChange: Omit<Trigger, "cause"> = { who: "anyone", when: isUnmerged, key: () => "enforce" };

function isExempting({ config, request }: Activity): boolean {
  return hasName(config.enforce.exempt.labels, request.argument);
}

export const manifest: Manifest = {
  name: "enforce",
  namespace: "enforce-pr-issue-state",
  subject: "pull_request",
  on: [
    { ...anyChange, cause: "opened" },
    { ...anyChange, cause: "changed" },
    { ...anyChange, cause: "label", when: isExempting },
    { ...anyChange, cause: "reply", who: "maintainers", when: ({ request }) => request.approves === true },
  ],
  agent: { access: "read" },
  writes: ["comment", "close", "reopen"],
  load: () => import("./workflow.ts"),
};
