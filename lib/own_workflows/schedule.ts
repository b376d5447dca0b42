/**
 * Running once in each period. A run that wrote the workflow's issue is recorded there. Any other may have left nothing
 * on the page, so it is recorded in the name of a git ref, which is no branch and which no clone fetches.
 */

import type { OwnWorkflow, Period } from "../config/own_workflows/definition.ts";
import type { Ending } from "../engine/outcome.ts";
import type { Context } from "../engine/workflow.ts";
import type { RecordEffect } from "../github/effects.ts";
import { parseMarker } from "../github/marker.ts";

const MAX_TRIES = 3;
const DONE = "done";

export interface ScheduledRun {
  /** The period's first day. */
  readonly period: string;
  /** How many runs have failed in it. */
  readonly failures: number;
}

/** Days begin at midnight UTC, and weeks on Monday. */
export function periodOf(schedule: Period, now = new Date()): string {
  const start = new Date(now);
  if (schedule === "weekly") start.setUTCDate(start.getUTCDate() - (start.getUTCDay() + 6) % 7);
  return start.toISOString().slice(0, 10);
}

export function folderOf({ name }: OwnWorkflow): string {
  return `refs/ozma/schedules/${name}/`;
}

/** `undefined` if this period's run has been made, or has failed too often. */
export async function dueRun(context: Context, own: OwnWorkflow): Promise<ScheduledRun | undefined> {
  const period = periodOf(own.on.schedule!);
  const issues = own.writes.issue ? await context.github.issuesOf(own.name) : [];
  if (issues.some(({ body }) => parseMarker(body)?.period === period)) return undefined;

  const names = await (await context.git()).refsIn(folderOf(own));
  const states = names.filter((name) => name.startsWith(period)).map((name) => name.split("-").at(-1));
  const failures = Math.max(0, ...states.map((state) => Number(state) || 0));
  return states.includes(DONE) || failures >= MAX_TRIES ? undefined : { period, failures };
}

export function recordOf(own: OwnWorkflow, run: ScheduledRun, { outcome, issueUrl }: Ending): RecordEffect | undefined {
  if (issueUrl) return undefined;
  const state = outcome === "failed" ? `failed-${run.failures + 1}` : DONE;
  return { type: "record_run", folder: folderOf(own), name: `${run.period}-${state}` };
}
