/** What an app server's notifications say about the agent's work. */

import { logActivity } from "../activity.ts";
import type { Host } from "../agent.ts";
import { listAt, textAt, valueAt } from "../streams.ts";

export function logNotification(host: Pick<Host, "log">, method: string, params: unknown): void {
  const item = valueAt(params, "item");
  switch (`${method} ${textAt(item, "type")}`) {
    case "item/started commandExecution":
      return logActivity(host, "runs", textAt(item, "command"));
    case "item/completed commandExecution": {
      const code = valueAt(item, "exitCode");
      const output = textAt(item, "aggregatedOutput")?.trimEnd() ?? "";
      return logActivity(host, "gets", code ? `Exit code ${code}\n${output}` : output);
    }
    case "item/started fileChange":
      return logActivity(host, "edits", listAt(item, "changes").map((change) => textAt(change, "path")).join(", "));
    case "item/started imageView":
      return logActivity(host, "uses", `view_image ${textAt(item, "path")}`);
    case "item/completed agentMessage":
      return logActivity(host, "says", textAt(item, "text"));
  }
}
