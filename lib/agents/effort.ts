import type { AgentSettings, Effort } from "../config/config.ts";
import type { Assignment } from "./agent.ts";

/** Reading tasks that need less thought than most, or more. */
const EFFORT_BY_TASK: Readonly<Record<string, Effort>> = { "enforce": "low", "review": "high", "review-check": "high" };

export function effortFor(
  { effort }: Pick<AgentSettings, "effort">,
  { task, access }: Pick<Assignment, "task" | "access">,
): Effort {
  if (effort) return effort;
  if (access === "write") return "high";
  return Object.hasOwn(EFFORT_BY_TASK, task) ? EFFORT_BY_TASK[task] : "medium";
}
