import type { AgentSettings } from "../config/config.ts";
import type { TaskName } from "./agent.ts";

const TASKS_WITHOUT_TOOLS: readonly TaskName[] = ["triage", "enforce", "review", "answer"];

export function canServe(backend: AgentSettings["backend"], task: TaskName): boolean {
  return backend === "openai" ? TASKS_WITHOUT_TOOLS.includes(task) : backend !== "builtin";
}
