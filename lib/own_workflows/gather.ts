/** From a request for an own workflow to the agent's task. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import { requireBudget } from "../engine/budget.ts";
import type { Request } from "../engine/request.ts";
import { alreadyHandled } from "../engine/skips.ts";
import { anyThread, openIssue, openPull, requireModel } from "../engine/threads.ts";
import type { Checkout, Context, RunInfo, Section, Task } from "../engine/workflow.ts";
import { changesBetween } from "../git/changes.ts";
import { withoutFooter } from "../github/marker.ts";
import { hasName, type Issue, type Pull } from "../github/model.ts";
import { type Destination, findDestination, PROTECTED_PATHS_FACT, PUSHED_FACT } from "../lifecycle/publishing.ts";
import { Failure, Skip } from "../stops.ts";
import { detail, message } from "../wording.ts";
import { labellingKey, lastLabelling } from "./missed.ts";
import { dueRun, folderOf, periodOf, type ScheduledRun } from "./schedule.ts";
import { commandSection, showIssue, type Shown, showPull, showRepository } from "./subject.ts";

export interface Facts {
  readonly request: Pick<Request, "workflow" | "number" | "cause" | "key" | "by" | "argument">;
  readonly byStranger: boolean;
  /** The thread's, when the work began. */
  readonly labels: readonly string[];
  readonly checkout?: Checkout;
  /** The pull request's branch. Absent where Ozma does not push: a fork's, or the default branch. */
  readonly pushBranch?: string;
  /** The paths that an interrupted run of this very request has pushed there. */
  readonly pushedBefore: readonly string[];
  /** Of the workflow's own pull request. */
  readonly destination?: Destination;
  readonly scheduled?: ScheduledRun;
}

export function ownBranch({ config }: RunInfo, own: OwnWorkflow, number: number): string {
  return `${config.branches.prefix}workflow-${own.name}${own.subject === "repository" ? "" : `-${number}`}`;
}

/** The issue or pull request as it is now. Throws if it is closed, or has lost the label that asked for the work. */
export async function readThread(
  context: Context,
  own: OwnWorkflow,
  request: Facts["request"],
): Promise<Issue | Pull | undefined> {
  if (own.subject === "repository") return request.number ? await anyThread(context, request) : undefined;
  const thread = await (own.subject === "issue" ? openIssue : openPull)(context, request);
  const wasWithdrawn = request.cause === "label" && !hasName(thread.labels, request.argument);
  if (wasWithdrawn) throw new Skip(message("own-workflow.label_removed", { label: request.argument! }), "never");
  return thread;
}

function show(context: Context, own: OwnWorkflow, request: Request, thread?: Issue): Promise<Shown> {
  if (own.subject === "repository") return showRepository(context, own);
  if (own.subject === "issue") return showIssue(context, own, request, thread!);
  return showPull(context, own, request, thread as Pull);
}

/** Nothing is paid for unless the run can be recorded: the sweep would otherwise start it again each time. */
async function scheduledRun(context: Context, own: OwnWorkflow, request: Request): Promise<ScheduledRun | undefined> {
  if (request.cause !== "schedule" || !own.on.schedule) return undefined;
  if (!request.swept) return { period: periodOf(own.on.schedule), failures: 0 };
  const due = await dueRun(context, own);
  if (!due) throw alreadyHandled();
  await (await context.git()).requireWriteAccess(`${folderOf(own)}${due.period}`);
  return due;
}

async function pushableBranch(context: Context, pull: Pull): Promise<string | undefined> {
  if (pull.fork || pull.branch === await context.github.defaultBranch()) return undefined;
  await (await context.git()).requirePushable(pull.branch, true);
  return pull.branch;
}

async function pushedFor(context: Context, commit: string, key: string): Promise<string[]> {
  const git = await context.git();
  if (!await git.isMadeFor(commit, key)) return [];
  return (await changesBetween(git.store, `${commit}^`, commit)).map(({ path }) => path);
}

async function currentIssue({ github }: Context, own: OwnWorkflow): Promise<Section[]> {
  const issue = own.writes.issue && (await github.issuesOf(own.name)).find(({ open }) => open);
  if (!issue) return [];
  const text = `Title: ${issue.title}\n\n${withoutFooter(issue.body)}`;
  return [{ title: "This workflow's issue, as it stands", items: [{ name: `#${issue.number}`, text, titled: true }] }];
}

function describeWrites({ writes: { push, pull_request } }: OwnWorkflow): string[] {
  const listed = (paths: readonly string[]): string => paths.map((path) => `\`${path}\``).join(", ");
  if (!push.length && !pull_request.length) return ["No change that you make to files is kept."];
  return [
    ...push.length ? [`Your changes to ${listed(push)} are pushed to the pull request's branch.`] : [],
    ...pull_request.length ? [`Your changes to ${listed(pull_request)} go into a pull request of their own.`] : [],
    "A change to any other file is left out.",
    PROTECTED_PATHS_FACT,
  ];
}

export async function gather(context: Context, own: OwnWorkflow, request: Request): Promise<Task<Facts>> {
  const { github, say } = context;
  const { workflow, number, cause, by, argument } = request;
  if (own.mistakes !== undefined) {
    throw new Failure(message("own-workflow.has_mistakes", { workflow, detail_markdown: detail(own.mistakes) }));
  }
  const thread = await readThread(context, own, request);
  requireModel(context, request);
  const labelling = cause === "label" && lastLabelling(await github.thread(number).events(), [argument!]);
  const key = labelling ? labellingKey(labelling) : request.key;
  const mayBeStranger = own.who !== "maintainers" && cause !== "manual" && cause !== "schedule";
  const byStranger = mayBeStranger && !await github.isKnownMaintainer(by);
  if (byStranger) await requireBudget(context, number);
  const scheduled = await scheduledRun(context, own, request);

  const pull = own.subject === "pull_request" ? thread as Pull : undefined;
  const { checkout: head, ...shown } = await show(context, own, request, thread);
  const pushBranch = pull && own.writes.push.length ? await pushableBranch(context, pull) : undefined;
  const pushedBefore = pushBranch ? await pushedFor(context, head!.commit, key) : [];
  const target = {
    branch: ownBranch(context, own, number),
    base: pull?.baseBranch ?? await github.defaultBranch(),
    key,
  };
  const { destination, prompt: earlier } = own.writes.pull_request.length
    ? await findDestination(context, target)
    : { destination: undefined, prompt: { facts: [], sections: [] } };
  const checkout = head ?? destination?.checkout;
  return {
    facts: {
      request: { workflow, number, cause, key, by, argument },
      byStranger,
      labels: thread?.labels ?? [],
      checkout,
      pushBranch,
      pushedBefore,
      destination,
      scheduled,
    },
    key,
    checkout,
    charged: byStranger,
    branch: pushBranch ?? destination?.branch,
    start: say("own-workflow.start", { workflow }),
    prompt: {
      ...shown,
      guidance: own.prompt,
      facts: [...shown.facts, ...describeWrites(own), ...pushedBefore.length ? [PUSHED_FACT] : [], ...earlier.facts],
      sections: [
        commandSection(request, byStranger),
        ...await currentIssue(context, own),
        ...shown.sections,
        ...earlier.sections,
      ],
    },
  };
}
