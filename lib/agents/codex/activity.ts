/** What an app server's notifications say about the agent's work. */

import { logActivity } from "../activity.ts";
import type { Host } from "../agent.ts";
import { listAt, parseObject, textAt, valueAt } from "../streams.ts";

/**
 * Codex announces no item for a command that its sandbox refuses at once. The model's raw calls fill that gap: one that
 * gets its output without having been announced is logged then.
 */
export function notificationLogger(host: Pick<Host, "log">): (method: string, params: unknown) => void {
  const unannounced = new Map<string | undefined, string | undefined>();
  return (method, params) => {
    const item = valueAt(params, "item");
    if (method === "item/started") unannounced.delete(textAt(item, "id"));
    if (method !== "rawResponseItem/completed") return logItem(host, method, item);

    const [type, name, id] = ["type", "name", "call_id"].map((field) => textAt(item, field));
    if (type === "custom_tool_call" && name === "exec") logActivity(host, "uses", `exec ${textAt(item, "input")}`);
    if (type === "function_call" && name === "exec_command") {
      unannounced.set(id, textAt(parseObject(textAt(item, "arguments") ?? ""), "cmd"));
    }
    if (type === "function_call_output" && unannounced.has(id)) {
      logActivity(host, "runs", unannounced.get(id));
      logActivity(host, "gets", textAt(item, "output"));
      unannounced.delete(id);
    }
  };
}

function logItem(host: Pick<Host, "log">, method: string, item: unknown): void {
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
