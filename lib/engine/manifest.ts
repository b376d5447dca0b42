/** How a workflow declares itself. Routing loads the manifests and nothing else, so they import little. */

import type { EffectKind } from "../config/config.ts";
import type { Activity } from "./activity.ts";
import type { Cause } from "./request.ts";
import type { Workflow } from "./workflow.ts";

export interface Trigger {
  readonly cause: Cause;
  /** `author` is the thread's author, or a maintainer. */
  readonly who: "maintainers" | "author" | "anyone";
  /** For a command: what follows `/oz-`. */
  readonly command?: string;
  /** It works on issues and pull requests alike. */
  readonly anywhere?: boolean;
  /** The workflow that goes first. It starts this one, or lets it go ahead. */
  readonly after?: string;
  /** A part of the work that is a request of its own, and goes before all others. It becomes the `argument`. */
  readonly part?: string;
  /** Narrows the trigger, by what the event says. */
  when?(activity: Activity): boolean;
  /** The request's key, where several events make the same request. */
  key?(activity: Activity): string;
}

/** `run` may run code, but its edits are thrown away. */
export type Access = "read" | "run" | "edit";

export interface Manifest {
  readonly name: string;
  /** Its name in markers and template ids. */
  readonly namespace: string;
  /** What `/oz-help` says of its command, where the registry has no text for it. */
  readonly description?: string;
  readonly subject: "issue" | "pull_request" | "repository";
  /** A maintainer can also run any workflow by name. */
  readonly on: readonly Trigger[];
  /** `isOptional`: it does its work without a model too. */
  readonly agent?: { readonly access: Access; readonly isOptional?: boolean };
  /** The executor refuses any other kind of write, but for the request's own status comment. */
  readonly writes: readonly EffectKind[];
  /** It finds work for any other workflow, and is what a schedule starts unless it names another. */
  readonly startsOthers?: boolean;
  load(): Promise<{ workflow: Workflow }>;
}

/** The comment that asks for the workflow; its name if there is none. */
export function commandOf({ name, on }: Manifest): string {
  const command = on.find(({ command }) => command)?.command;
  return command ? `/oz-${command}` : name;
}

/** Whether a run of the first workflow may go on to the second. */
export function canLeadTo(first: Manifest, second: Manifest): boolean {
  // One that only lets another go ahead does so under `auto` alone.
  const isStartedBy = second.on.some(({ after, cause }) => after === first.name && cause === "approval");
  return first === second || first.startsOthers || isStartedBy;
}
