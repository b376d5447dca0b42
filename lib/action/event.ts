/** Reading the event that started the run. */

import { type Environment, EnvironmentError } from "../engine/environment.ts";
import type { GitHubEvent } from "../engine/event.ts";

export async function readEvent({ eventName, eventPath, number, phase }: Environment): Promise<GitHubEvent> {
  if (!eventPath) {
    if (number || phase === "agent" || phase === "apply" || ["schedule", "workflow_dispatch"].includes(eventName)) {
      return { name: eventName || "workflow_dispatch", payload: {} };
    }
    throw new EnvironmentError(
      "GITHUB_EVENT_PATH is not set. Run Ozma through its action, or try it locally with `ozma dry-run`.",
    );
  }
  try {
    return { name: eventName, payload: Object(JSON.parse(await Deno.readTextFile(eventPath))) };
  } catch (error) {
    throw new EnvironmentError(`GITHUB_EVENT_PATH must name the event's JSON file: ${(error as Error).message}`);
  }
}
