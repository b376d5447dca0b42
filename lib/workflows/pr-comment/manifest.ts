import type { Manifest } from "../../engine/manifest.ts";
import { attemptKey } from "./keys.ts";

export const manifest: Manifest = {
  name: "pr-comment",
  namespace: "respond-to-pr-comment",
  subject: "pull_request",
  on: [
    { cause: "mention", who: "maintainers" },
    { cause: "command", command: "fix", who: "maintainers" },
    // Only on Ozma's own pull requests, and only with `fix.attempts`.
    { cause: "checks", who: "anyone", key: ({ request }) => attemptKey(request.head) },
  ],
  agent: { access: "edit" },
  writes: ["push", "pull_request", "review"],
  load: () => import("./workflow.ts"),
};
