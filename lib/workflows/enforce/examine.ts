/** Whether a pull request meets the policy as things stand. */

import type { Request } from "../../engine/request.ts";
import { type StatusComment, statusComments } from "../../engine/status/comments.ts";
import { anyPull, prefetch } from "../../engine/threads.ts";
import type { Context } from "../../engine/workflow.ts";
import { type Issue, type Pull, sameName } from "../../github/model.ts";
import {
  changedPaths,
  enforceMemory,
  isPlainlyAllowed,
  readyIssues,
  wasReopenedByMaintainer,
} from "../../lifecycle/admission.ts";
import { namedNumbers } from "../../lifecycle/associations.ts";
import { hasRole } from "../../lifecycle/labels.ts";
import { Failure, Skip } from "../../stops.ts";
import { detail, message } from "../../wording.ts";

export interface Examined {
  readonly pull: Pull;
  /** Ozma's earlier comment. */
  readonly notice?: StatusComment;
}

export interface Met extends Examined {
  readonly met: true;
}

export interface Unmet extends Examined {
  readonly met: false;
  /** The issues that it names, none of them ready. */
  readonly issues: readonly number[];
  readonly defaultBranch: string;
  /** The open ready issues. */
  readonly ready: readonly Issue[];
  readonly paths: readonly string[];
}

/** Numbers past this many count only if they are among the ready issues last updated. */
const MAX_LOOKUPS = 20;

/** A run that failed does not know whether its close arrived. */
export function leftOpen({ marker }: StatusComment): boolean {
  return enforceMemory(marker).closed === false && marker.status !== "failed";
}

/** A pull request that a person closed, before or after Ozma did, stays closed. */
export async function wasClosedByOzma({ github, botLogin }: Context, { pull, notice }: Examined): Promise<boolean> {
  if (pull.merged || !notice || leftOpen(notice)) return false;
  const closing = (await github.thread(pull.number).events()).findLast(({ event }) => event === "closed");
  return closing ? sameName(closing.actor?.login, botLogin) : enforceMemory(notice.marker).closed === true;
}

export async function examine(context: Context, request: Request): Promise<Met | Unmet> {
  const { github } = context;
  const thread = github.thread(request.number);
  const ready = readyIssues(context);
  prefetch(ready, thread.comments(), thread.files(), thread.linkedIssues(), github.isMaintainer(request.author));

  const pull = await anyPull(context, request);
  const examined = { pull, notice: statusComments(await thread.comments(), "enforce").at(-1) };
  if (!pull.open && !await wasClosedByOzma(context, examined)) {
    throw new Skip(message("skipped.closed", { issue_number: pull.number }), "never");
  }
  if (await isPlainlyAllowed(context, pull, () => ready)) return { ...examined, met: true };

  const paths = await changedPaths(context, pull);
  const linked = await thread.linkedIssues();
  const named = namedNumbers(context, pull, paths, linked).slice(0, MAX_LOOKUPS);
  const match = enforceMemory(examined.notice?.marker).matched;
  const [reopened, ...found] = await Promise.all([
    wasReopenedByMaintainer(context, request),
    ...[...named, ...match ? [match] : []].map((number) => github.thread(number).issue()),
  ]);
  const issues = found.filter((issue): issue is Issue => issue !== undefined && !issue.isPull);
  if (reopened || issues.some((issue) => hasRole(context.config, "ready_to_implement", issue.labels))) {
    return { ...examined, met: true };
  }

  // A number in the text may be no issue at all, but one that GitHub links exists, and may be the ready one.
  const unread = named.find((number, index) => linked.includes(number) && !found[index]);
  if (unread) {
    throw new Failure(message("errors.github", { detail_markdown: detail(`Linked issue #${unread}: 404 Not Found`) }));
  }

  const open = await ready;
  if (open.some(({ number }) => number === match)) return { ...examined, met: true };
  return {
    ...examined,
    met: false,
    issues: named.filter((number) => issues.some((issue) => issue.number === number)),
    ready: open,
    paths,
    defaultBranch: await github.defaultBranch(),
  };
}
