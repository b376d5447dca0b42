/** What a workflow is: it reads, it may ask the agent, and it decides. The pipeline does the rest. */

import type * as z from "zod";
import type { TaskName } from "../agents/agent.ts";
import type { Config, WorkflowName } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { Base, Origin } from "../git/origin.ts";
import type { Change } from "../git/patch.ts";
import type { Applied, Planned } from "../github/effects.ts";
import type { State } from "../github/marker.ts";
import type { Reader } from "../github/reader.ts";
import type { Markdown } from "../markdown/parts.ts";
import type { Message, Say } from "../wording.ts";
import type { Request } from "./request.ts";

/** Facts that hold for the whole run: all that a pure decision may use. */
export interface RunInfo {
  readonly config: Config;
  readonly repository: Repository;
  readonly say: Say;
  /** `owner/name` */
  readonly repositoryName: string;
  readonly serverUrl: string;
  readonly botLogin: string;
  readonly runId: string;
  /** The entrypoint that was started. */
  readonly entrypoint: WorkflowName | "auto";
  /** True in the three-job form, where the agent's job has no token. */
  readonly inThreeJobs: boolean;
  /** For a manual sweep: how many issues of the backlog to take, and from which shard. */
  readonly backlog?: { readonly size: number; readonly shard: number; readonly shards: number };
  hasModel(workflow: WorkflowName): boolean;
}

export interface Context extends RunInfo {
  readonly github: Reader;
  git(): Promise<Origin>;
}

/** What the status comment says, and keeps in its marker, once it is known what took place. */
export interface Report {
  readonly text: Markdown;
  readonly state?: State;
  /** The comment is posted even with nothing to say, because a later run needs its marker. */
  readonly keep?: boolean;
  /** The comment's new key. A finished comment is rewritten only when this changes. */
  readonly key?: string;
}

export interface Decision {
  readonly effects: readonly Planned[];
  /** Absent: the status comment is left as it is. */
  readonly report?: (applied: Applied) => Report | undefined;
  /** The comment explains the effects, so it comes before them. It is corrected if they fail. */
  readonly reportFirst?: boolean;
  /** The report takes the place of the start text, rather than going below it. */
  readonly replacesStart?: boolean;
  /** Replaces the request's key, where several events make the same request. */
  readonly key?: string;
  /** The thread that gets the comment, where it is not the request's. */
  readonly number?: number;
  readonly skipped?: boolean;
  /** For the step summary. */
  readonly notes?: readonly Message[];
  readonly allowReview?: boolean;
  /** The pull request that a push goes to, where it exists already. */
  readonly pullRequestUrl?: string;
  /** Something now waits for a maintainer. */
  readonly waiting?: boolean;
  /** Work that follows directly: what Ozma does with the job's token starts no workflow. */
  readonly next?: readonly Request[];
  /** They fail the run, and stop nothing. */
  readonly failures?: readonly ItemFailure[];
}

/** A thread that the sweep could not look at. */
export interface ItemFailure {
  readonly number: number;
  readonly error: unknown;
}

export interface Item {
  readonly name: string;
  readonly text: string;
  /** The first line holds a title, which GitHub shows as it is written. */
  readonly titled?: boolean;
  /** A person wrote it on the thread at hand, so the agent should see its images. */
  readonly withImages?: boolean;
}

/** Untrusted material for the prompt. Earlier sections get their share of the budget first. */
export interface Section {
  readonly title: string;
  readonly items: readonly Item[];
  /** When the budget runs out, the last items are the ones to keep. */
  readonly keepLast?: boolean;
  /** Source code or a diff, in which an HTML comment is content rather than hidden text. */
  readonly verbatim?: boolean;
}

export interface PromptContent {
  /** How to do the task. A repository may replace it. */
  readonly guidance: string;
  /** Facts about this run, in Ozma's own words. */
  readonly facts: readonly string[];
  /** The repository's own guidance for the task. */
  readonly skills?: readonly (string | undefined)[];
  /** The files at hand, which decide whose instructions apply. */
  readonly paths?: readonly string[];
  readonly sections: readonly Section[];
  /** Material that could not even be read. */
  readonly unread?: readonly string[];
}

/** The commit that the agent works on. */
export interface Checkout {
  readonly commit: string;
  readonly ref: string;
  /** A branch's old tip, which a commit made here must have as a second parent. */
  readonly leftBehind?: { readonly commit: string; readonly ref: string };
  /** It is a pull request's, not the default branch's. */
  readonly untrusted: boolean;
  /** The branch that the work is to be merged into. It gets refs in the work tree. */
  readonly base?: Base;
}

/** Work for the agent. `facts` is stored between phases, so it is plain data. */
export interface Job<Facts> {
  readonly facts: Facts;
  readonly start: Markdown;
  readonly prompt: PromptContent;
  /** Absent: the workspace's commit. */
  readonly checkout?: Checkout;
  /** The only folders that the agent's change may touch. */
  readonly folders?: readonly string[];
  /** As a decision's. */
  readonly key?: string;
  readonly state?: State;
  /** The run counts against the budgets. */
  readonly charged?: boolean;
}

export interface Result<Answer> {
  readonly answer: Answer;
  /** Absent if the agent changed nothing. */
  readonly change?: Change & { readonly patch: Uint8Array; readonly patchPath: string; readonly date: string };
  /** The `before_finish` hooks that passed. */
  readonly checks: readonly string[];
  /** Names what the prompt had no room for; blank if it held everything. */
  readonly leftOut: Markdown;
  /** A link to the agent's run. */
  readonly link?: Markdown;
}

export interface AgentStep<Facts, Answer, Now> {
  readonly task: TaskName;
  /** `run` may run code, but its edits are thrown away. */
  readonly access: "read" | "run" | "edit";
  readonly answer: z.ZodType<Answer>;
  /** Replaces the usual line under the start text. */
  progress?(say: Say, facts: Facts, link: Markdown): Markdown;
  /** Whether the answer may let the request's `ifAllowed` go ahead. */
  allows?(answer: Answer): boolean;
  /** Reads again whatever people may have changed while the agent worked. */
  recheck(context: Context, facts: Facts): Promise<Now>;
  decide(run: RunInfo, facts: Facts, result: Result<Answer>, now: Now): Decision;
}

export interface Workflow<Facts = unknown, Answer = unknown, Now = unknown> {
  /** The causes that need no maintainer behind them. A manual run never does: GitHub demands write access for it. */
  readonly openTo: readonly Request["cause"][];
  /** Reads GitHub. Throws `Skip` when there is nothing to do. */
  gather(context: Context, request: Request): Promise<Decision | Job<Facts>>;
  readonly agent?: AgentStep<Facts, Answer, Now>;
}
