/** From an event to the requests that it makes. Pure: whoever asked is checked later, against GitHub. */

import type { RoutingConfig } from "../config/routing_config.ts";
import { sameName, toPerson, toPull } from "../github/model.ts";
import { type Message, message } from "../wording.ts";
import { type Activity, readActivity, type Vocabulary } from "./activity.ts";
import { type Environment, EnvironmentError, wholeNumber } from "./environment.ts";
import type { GitHubEvent } from "./event.ts";
import type { Manifest, Trigger } from "./manifest.ts";
import type { Request } from "./request.ts";

export interface Router {
  readonly manifests: readonly Manifest[];
  readonly config: RoutingConfig;
  /** A workflow's name, or `auto` for all of them. */
  readonly entrypoint: string;
}

export type Route = { readonly requests: readonly Request[] } | { readonly ignored: Message };
type Where = Pick<Environment, "repository" | "botLogin" | "runId" | "number">;

export function vocabularyOf({ manifests, config }: Pick<Router, "manifests" | "config">): Vocabulary {
  return { config, commands: manifests.flatMap(({ on }) => on.flatMap(({ command }) => command ?? [])) };
}

/** The first that fits, for the work and for each of its parts. */
function triggersFor({ on, subject }: Manifest, activity: Activity): Trigger[] {
  // A command in the wrong place is still taken, so that whoever gave it can be told.
  const isOnItsSubject = activity.cause === "command" || activity.cause === "near_miss" ||
    subject === (activity.thread.isPull ? "pull_request" : "issue");
  if (!isOnItsSubject) return [];
  const fitting = on.filter(({ cause, command, when }) =>
    cause === activity.cause && command === activity.command && (when?.(activity) ?? true)
  );
  return [...Map.groupBy(fitting, ({ part }) => part).values()].map(([first]) => first);
}

function requestFor(activity: Activity, { name }: Manifest, { part, key }: Trigger): Request {
  const { request, cause } = activity;
  return { ...request, ...part && { argument: part }, workflow: name, cause, key: key?.(activity) ?? request.key };
}

/** A request that comes `after` another is not queued by itself: it travels as that one's `ifAllowed`. */
function triggeredBy(activity: Activity | undefined, manifests: readonly Manifest[]): Request[] {
  if (!activity) return [];
  const triggered = manifests.flatMap((manifest) =>
    triggersFor(manifest, activity).map((trigger) => ({ ...trigger, request: requestFor(activity, manifest, trigger) }))
  );
  const partsFirst = [...triggered.filter(({ part }) => part), ...triggered.filter(({ part }) => !part)];
  const waitsForAnother = ({ after }: Trigger): boolean => triggered.some(({ request }) => request.workflow === after);
  return partsFirst.filter((trigger) => !waitsForAnother(trigger)).map(({ request }) => ({
    ...request,
    ifAllowed: partsFirst.find(({ after }) => after === request.workflow)?.request,
  }));
}

/** The requests that the stronger reading makes. The weaker one counts if there are none, or if they are refused. */
export function requestsFor([stronger, weaker]: readonly Activity[], manifests: readonly Manifest[]): Request[] {
  const [requests, fallbacks] = [stronger, weaker].map((activity) => triggeredBy(activity, manifests));
  return requests.length ? requests.map((request) => ({ ...request, ifRefused: fallbacks[0] })) : fallbacks;
}

/** Only someone with write access can start one of these, so nobody needs checking. */
function requestsByName({ name, payload }: GitHubEvent, { manifests, entrypoint }: Router, where: Where): Request[] {
  const inputs = name === "workflow_dispatch" ? payload.inputs : undefined;
  const scheduled = name === "schedule" ? manifests.find(({ startsOthers }) => startsOthers)?.name : undefined;
  const workflow = entrypoint === "auto" ? String(inputs?.workflow || scheduled || "auto") : entrypoint;
  const number = where.number ?? wholeNumber("The number input", inputs?.number ? String(inputs.number) : undefined);
  if (workflow === "auto" && !number) return [];
  const manifest = manifests.find(({ name }) => name === workflow);
  if (!manifest) {
    const names = manifests.map(({ name }) => name).join(", ");
    throw new EnvironmentError(`A manual run needs a workflow, and got "${workflow}". Give one of: ${names}.`);
  }

  const request = { workflow, key: `run:${where.runId || Date.now()}`, by: toPerson(payload.sender) };
  if (manifest.subject === "repository") return [{ ...request, number: 0, cause: scheduled ? "schedule" : "manual" }];
  if (number) return [{ ...request, number, cause: "manual" }];
  if (name !== "workflow_dispatch") return [];
  throw new EnvironmentError(
    `A manual run of ${workflow} needs an issue or pull request. Set the action's number input (OZMA_NUMBER).`,
  );
}

export function mayHaveReadOnlyToken({ name, payload }: GitHubEvent, { repository }: Where): boolean {
  if (!payload.pull_request || name === "pull_request_target") return false;
  return toPull(payload.pull_request, repository).fork || sameName(payload.sender?.login, "dependabot[bot]");
}

export function route(event: GitHubEvent, where: Where, router: Router): Route {
  const { name, payload } = event;
  const { entrypoint, manifests } = router;
  const listening = manifests.filter(({ name }) => entrypoint === "auto" || name === entrypoint);
  const requests = ["schedule", "workflow_dispatch", "repository_dispatch"].includes(name)
    ? requestsByName(event, router, where)
    : requestsFor(readActivity(event, where, vocabularyOf(router)), listening);
  if (!requests.length) {
    const action = typeof payload.action === "string" ? `.${payload.action}` : "";
    return { ignored: message("skipped.not_our_event", { event: name + action, workflow: entrypoint }) };
  }
  if (!mayHaveReadOnlyToken(event, where)) return { requests };
  const isFork = toPull(payload.pull_request!, where.repository).fork;
  // Only a private repository can send forks a write token. Whether this one does shows at the first write.
  if (isFork && payload.repository?.private) return { requests };

  // Letting a bot's pull request through takes no write, so a workflow that others wait for still gives its answer.
  const isAwaited = ({ workflow }: Request): boolean =>
    manifests.some(({ on }) => on.some(({ after, cause }) => after === workflow && cause === "opened"));
  const gates = isFork ? [] : requests.filter(isAwaited);
  if (!gates.length) return { ignored: message("skipped.read_only_fork") };
  return { requests: gates.map((request) => ({ ...request, ifAllowed: undefined })) };
}
