import type { Activity } from "../../engine/activity.ts";
import type { Manifest } from "../../engine/manifest.ts";
import { sameName } from "../../github/model.ts";
import { hasRole, isTriaged } from "../../lifecycle/labels.ts";
import { isReportersAnswer, meaningOfMention } from "../../lifecycle/triggers.ts";
import { isUnwantedBot } from "./bots.ts";

function isNew({ config, thread, request }: Activity): boolean {
  return !request.reopened && !isTriaged(config, thread.labels) && !isUnwantedBot(config, thread);
}

/** Without a label for it, an event cannot show whether there are questions. */
function mayBeWaiting({ config, thread: { labels } }: Activity): boolean {
  return config.labels.needs_info.length ? hasRole(config, "needs_info", labels) : !isTriaged(config, labels);
}

const isByReporter = ({ thread, request }: Activity): boolean => sameName(request.by?.login, thread.author?.login);

export const manifest: Manifest = {
  name: "triage",
  namespace: "triage-new-issues",
  subject: "issue",
  on: [
    { cause: "opened", who: "anyone", when: isNew },
    { cause: "reply", who: "anyone", when: (it) => mayBeWaiting(it) && isByReporter(it) },
    { cause: "changed", who: "anyone", when: (it) => mayBeWaiting(it) && !it.request.by?.bot },
    { cause: "backlog", who: "anyone" },
    { cause: "command", command: "triage", who: "maintainers", when: (activity) => !isReportersAnswer(activity) },
    {
      cause: "mention",
      who: "maintainers",
      when: (it) => meaningOfMention(it.config, it.thread.labels) === "triage" && !isReportersAnswer(it),
    },
  ],
  agent: { access: "read", isOptional: true },
  writes: ["label", "comment"],
  load: () => import("./workflow.ts"),
};
