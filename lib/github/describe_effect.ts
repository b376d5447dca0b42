/** Effects in words, for logs, hooks and dry runs. */

import { sourceOf } from "../markdown/parts.ts";
import type { Effect } from "./effects.ts";

/** One line for a write. */
export function describeEffect(effect: Effect): string {
  switch (effect.type) {
    case "comment":
      return `${effect.id ? "edit comment" : "comment"} on #${effect.number}`;
    case "react":
      if (effect.replaces) return `renew the 👀 on #${effect.number}`;
      return `react with 👀 ${effect.comment ? "to a comment on" : "to"} #${effect.number}`;
    case "label": {
      const changes = [...effect.add.map((name) => `+${name}`), ...effect.remove.map((name) => `-${name}`)];
      return `label #${effect.number}: ${changes.join(", ")}`;
    }
    case "unassign":
      return `unassign ${effect.login} from #${effect.number}`;
    case "request_reviewers":
      return `ask ${effect.reviewers.join(", ")} to review #${effect.number}`;
    case "review":
      return `review #${effect.number}: ${effect.event}, ${effect.comments.length} inline`;
    case "push":
      return `push to ${effect.branch}: ${effect.paths.slice(0, 10).join(", ")}${effect.paths[10] ? ", …" : ""}`;
    case "pull_request":
      return effect.number
        ? `update pull request #${effect.number}`
        : `open ${effect.draft ? "draft " : ""}pull request from ${effect.branch}`;
    case "issue":
      return effect.number ? `update issue #${effect.number}` : "open issue";
    case "record_run":
      return `record the run as ${effect.folder}${effect.name}`;
    case "close":
    case "reopen":
      return `${effect.type} #${effect.number}`;
    default:
      return `${effect.type.replace("_", " ")} on #${effect.number}`;
  }
}

/** What a write says, before it is made safe to post. */
export function textOfEffect(effect: Effect): string {
  const inline = effect.type === "review"
    ? effect.comments.map(({ path, line, body }) => `${path}:${line}: ${sourceOf(body)}`)
    : [];
  const title = "title" in effect && effect.title ? [effect.title] : [];
  return [...title, ..."body" in effect ? [sourceOf(effect.body)] : [], ...inline].join("\n\n");
}
