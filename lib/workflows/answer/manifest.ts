import type { Manifest } from "../../engine/manifest.ts";
import { isReportersAnswer, meaningOfMention } from "../../lifecycle/triggers.ts";

export const manifest: Manifest = {
  name: "answer",
  namespace: "respond-to-triaged-issue",
  subject: "issue",
  on: [
    { cause: "command", command: "ask", who: "maintainers", anywhere: true },
    {
      cause: "mention",
      who: "maintainers",
      when: (it) => meaningOfMention(it.config, it.thread.labels) === "answer" && !isReportersAnswer(it),
    },
  ],
  agent: { access: "read" },
  writes: [],
  load: () => import("./workflow.ts"),
};
