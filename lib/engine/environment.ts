/** What the runner tells a run about itself. */

import type { Variables } from "../system/process.ts";

export const PHASES = ["all", "prepare", "agent", "apply"] as const;

/** A variable holds something that Ozma cannot use. The message names the variable and the fix. */
export class EnvironmentError extends Error {
  override readonly name = "EnvironmentError";
}

export interface Environment {
  /** An empty variable counts as unset: that is how an action passes on an input that was not given. */
  readonly variable: Variables;
  readonly token: string;
  readonly eventName: string;
  readonly eventPath?: string;
  readonly repository: string;
  readonly apiUrl: string;
  readonly graphqlUrl: string;
  readonly serverUrl: string;
  readonly workspace: string;
  readonly runId: string;
  readonly outputPath?: string;
  readonly summaryPath?: string;
  /** Work trees and git's files go in a folder under this one. */
  readonly tempRoot: string;
  readonly stateDir: string;
  readonly phase: (typeof PHASES)[number];
  /** What `prepare` gave as the digest of its tasks. */
  readonly tasksDigest?: string;
  /** The workflow file has the agent's job check out the same commit as this one. */
  readonly sameCheckout: boolean;
  readonly number?: number;
  readonly dryRun: boolean;
  readonly botLogin: string;
  readonly backlog?: { readonly size: number; readonly shard: number; readonly shards: number };
  readonly timeoutMs: number;
  readonly learnReviewers?: string[];
  readonly learnBaseBranch?: string;
}

export function wholeNumber(name: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  if (/^#?[1-9]\d{0,8}$/.test(value.trim())) return Number(value.trim().replace("#", ""));
  throw new EnvironmentError(`${name} is "${value}". Give a whole number, such as 12.`);
}
