/** An own workflow's manifest, which is like any built-in's. */

import type { EffectKind } from "../config/config.ts";
import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import type { Activity } from "../engine/activity.ts";
import type { Manifest, Trigger } from "../engine/manifest.ts";
import { parseMarker } from "../github/marker.ts";
import { hasName, type Issue } from "../github/model.ts";
import { MANIFESTS } from "../workflows/index.ts";

export const OPENED_KEY = "opened";

/** What a bot or Ozma opens starts nothing, or two workflows could feed each other. */
export function isOpenedByPerson({ author, body }: Issue): boolean {
  return author !== undefined && !author.bot && !parseMarker(body);
}

/** Reopening and leaving the draft state do not count: they can be repeated, and by someone other than the author. */
function isOpening({ thread, request }: Activity): boolean {
  return isOpenedByPerson(thread) && !request.reopened && !request.madeReady;
}

function triggersOf({ on, who, subject }: OwnWorkflow): Trigger[] {
  const triggers: (Trigger | false)[] = [
    on.command !== undefined && { cause: "command", command: on.command, who },
    on.label.length > 0 && { cause: "label", who, when: ({ request }) => hasName(on.label, request.argument) },
    on.opened && { cause: "opened", who, when: isOpening, key: () => OPENED_KEY },
    // A cron of the repository's may name it, whatever `on` says.
    subject === "repository" && { cause: "schedule", who: "anyone" },
  ];
  return triggers.filter((trigger) => trigger !== false);
}

function effectKindsOf({ writes }: OwnWorkflow): EffectKind[] {
  return [
    ...writes.labels.length ? ["label"] as const : [],
    ...writes.push.length || writes.pull_request.length ? ["push"] as const : [],
    ...writes.pull_request.length ? ["pull_request"] as const : [],
    ...writes.issue ? ["issue"] as const : [],
  ];
}

function manifestOf(own: OwnWorkflow): Manifest {
  return {
    name: own.name,
    namespace: own.name,
    description: own.description,
    subject: own.subject,
    on: triggersOf(own),
    agent: { access: own.access },
    writes: effectKindsOf(own),
    load: async () => ({ workflow: (await import("./workflow.ts")).workflowOf(own) }),
  };
}

/** The built-in workflows come first, so that one of them may close a pull request before an agent is paid for it. */
export function allManifests(own: readonly OwnWorkflow[]): Manifest[] {
  return [...MANIFESTS, ...own.map(manifestOf)];
}
