/** How a request, and a whole run, ended. */

import type { Usage } from "../agents/agent.ts";
import type { Markdown } from "../markdown/parts.ts";

export type Outcome = "done" | "skipped" | "failed";

export interface AgentRun {
  readonly name: string;
  readonly seconds: number;
  readonly usage?: Usage;
}

/** The end of one request. */
export interface Ending {
  readonly workflow: string;
  /** The issue or pull request, or 0. */
  readonly number: number;
  readonly outcome: Outcome;
  /** Why, or what was said. */
  readonly notes: readonly Markdown[];
  /** One line for each write. */
  readonly writes?: readonly string[];
  /** All was as it should be already, so there is no news. */
  readonly changedNothing?: boolean;
  readonly agent?: AgentRun;
  readonly allowsNext?: boolean;
  /** Something now waits for a maintainer. */
  readonly waiting?: boolean;
  readonly pullRequestUrl?: string;
  readonly commentUrl?: string;
  /** The workflow's own issue, if its text was written. */
  readonly issueUrl?: string;
}

/** The end of a run. */
export interface RunResult {
  readonly outcome: Outcome;
  readonly endings: readonly Ending[];
  /** Whether `prepare` left work for the other phases. */
  readonly hasTasks: boolean;
  /** Lets `apply` check that those tasks are unchanged. */
  readonly tasksDigest?: string;
  /** What must not be printed. */
  readonly secrets: readonly string[];
}

export function resultOf(endings: readonly Ending[], secrets: readonly string[] = [], tasksDigest?: string): RunResult {
  const hasTasks = tasksDigest !== undefined;
  const outcome = overallOutcome(endings);
  return {
    outcome: outcome === "skipped" && hasTasks ? "done" : outcome,
    endings,
    hasTasks,
    tasksDigest,
    secrets,
  };
}

/** The worst news among them. */
export function overallOutcome(all: readonly { outcome: Outcome }[]): Outcome {
  return (["failed", "done"] as const).find((wanted) => all.some(({ outcome }) => outcome === wanted)) ?? "skipped";
}
