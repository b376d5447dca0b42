import type { AgentSettings } from "../config/config.ts";
import type { Assignment, TaskName } from "./agent.ts";

const TASKS_WITHOUT_TOOLS: readonly TaskName[] = ["triage", "enforce", "review", "answer"];

export function canServe(backend: AgentSettings["backend"], task: TaskName): boolean {
  return backend === "openai" ? TASKS_WITHOUT_TOOLS.includes(task) : backend !== "builtin";
}

/** Whether the back end is given the assignment's images. */
export function seesImages(backend: AgentSettings["backend"]): boolean {
  return ["codex", "claude", "openai", "command"].includes(backend);
}

/** Sentences for the prompt that say what the agent's commands can do. Empty where Ozma does not know. */
export function describeCommands(
  { backend }: Pick<AgentSettings, "backend" | "network" | "url">,
  access: Assignment["access"],
): string {
  if (backend === "openai" || (backend === "claude" && access === "read")) return "You cannot run commands.";
  return "";
}
