/** The event that started the run. */

import type { RawComment, RawIssue, RawPull, RawUser } from "../github/model.ts";
import { type Environment, EnvironmentError } from "./environment.ts";

/** The fields that routing reads. Any may be missing. */
export interface Payload {
  action?: string;
  sender?: RawUser;
  repository?: { full_name?: string; default_branch?: string };
  issue?: RawIssue;
  pull_request?: RawPull;
  comment?: RawComment;
  review?: RawComment;
  label?: { name?: string };
  assignee?: RawUser;
  requested_reviewer?: RawUser;
  inputs?: { workflow?: string; number?: string | number } | null;
}

export interface GitHubEvent {
  readonly name: string;
  readonly payload: Payload;
}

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
