import type { Manifest } from "../../engine/manifest.ts";
import type { Activity } from "../../engine/activity.ts";
import { isTriaged } from "../../lifecycle/labels.ts";
import { isReportersAnswer, meaningOfMention } from "../../lifecycle/triggers.ts";
import { isUnwantedBot } from "./bots.ts";

function isNew({ config, thread, request }: Activity): boolean {
  return !request.reopened && !isTriaged(config, thread.labels) && !isUnwantedBot(config, thread);
}

export const manifest: Manifest = {
  name: "triage",
  namespace: "triage-new-issues",
  subject: "issue",
  on: [
    { cause: "opened", who: "anyone", when: isNew },
    { cause: "reply", who: "anyone", when: isReportersAnswer },
    { cause: "backlog", who: "anyone" },
    { cause: "command", command: "triage", who: "maintainers", when: (activity) => !isReportersAnswer(activity) },
    {
      cause: "mention",
      who: "maintainers",
      when: (it) => meaningOfMention(it.config, it.thread.labels) === "triage" && !isReportersAnswer(it),
    },
  ],
  agent: { access: "read" },
  writes: ["label"],
  load: () => import("./workflow.ts"),
};
