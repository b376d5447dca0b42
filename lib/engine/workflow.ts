/** What a workflow is: it reads, it may ask the agent, and it decides. The engine does the rest. */

import type * as z from "zod";
import type { Config } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { Base, Origin } from "../git/origin.ts";
import type { Change } from "../git/patch.ts";
import type { Applied, Planned, RecordEffect } from "../github/effects.ts";
import type { Memory as AnyMemory } from "../github/marker.ts";
import type { Reader } from "../github/reader.ts";
import type { Markdown } from "../markdown/parts.ts";
import type { Wording } from "../templates.ts";
import type { Message, Say } from "../wording.ts";
import type { Environment } from "./environment.ts";
import type { Manifest } from "./manifest.ts";
import type { Ending } from "./outcome.ts";
import type { Missed } from "./recent.ts";
import type { Request } from "./request.ts";

/** Facts that hold for the whole run: all that a pure decision may use. */
export interface RunInfo {
  readonly config: Config;
  readonly repository: Repository;
  readonly say: Say;
  /** The config's, with the values that every text may use. */
  readonly wording: Wording;
  /** `owner/name` */
  readonly repositoryName: string;
  readonly serverUrl: string;
  readonly botLogin: string;
  readonly runId: string;
  /** A workflow's name, or `auto`. */
  readonly entrypoint: string;
  /** True in the three-job form, where the agent's job has no token. */
  readonly inThreeJobs: boolean;
  /** For a manual sweep: how many issues of the backlog to take, and from which shard. */
  readonly backlog?: Environment["backlog"];
  readonly manifests: readonly Manifest[];
  manifest(workflow: string): Manifest;
  hasModel(workflow: string): boolean;
}

export interface Context extends RunInfo {
  readonly github: Reader;
  git(): Promise<Origin>;
  /** The last bytes of a file to which GitHub has redirected, fetched without the token. */
  downloadEnd(address: string, maxBytes: number): Promise<Uint8Array | undefined>;
}

/** What the request's comment says, and keeps in its marker, once it is known what took place. */
export interface Report<Memory = AnyMemory> {
  /** The result. If it is blank, nothing is posted. */
  readonly text: Markdown;
  /** The one next step. */
  readonly next?: Markdown;
  /** For maintainers, folded away. */
  readonly details?: Markdown;
  /** The logins of those who must act. By default, whoever asked. */
  readonly to?: readonly string[];
  /** It replaces the workflow's finished comment with a new one, rather than editing it. */
  readonly notifies?: boolean;
  readonly memory?: Memory;
  /** The comment is posted even with nothing to say, because a later run needs its marker. */
  readonly postIfBlank?: boolean;
  /** The comment's new key. A finished comment is rewritten only when this changes. */
  readonly key?: string;
}

export interface Decision<Memory = AnyMemory> {
  readonly effects: readonly Planned[];
  /** Absent: a finished comment is left as it is. */
  readonly report?: (applied: Applied) => Report<Memory> | undefined;
  /** The comment explains the effects, so it comes before them. It is corrected if they fail. */
  readonly reportFirst?: boolean;
  /** Replaces the request's key, where several events make the same request. */
  readonly key?: string;
  /** The thread that gets the comment, where it is not the request's. */
  readonly number?: number;
  readonly skipped?: boolean;
  /** For the step summary. */
  readonly notes?: readonly Message[];
  /** The request's `ifAllowed` may go ahead. */
  readonly allowsNext?: boolean;
  /** Replaces the task's, whose pull request was merged while the agent worked. */
  readonly branch?: string;
  /** The pull request that a push goes to, where it exists already. */
  readonly pullRequestUrl?: string;
  /** Something now waits for a maintainer. */
  readonly waiting?: boolean;
  /** Work that follows directly: what Ozma does with the job's token starts no workflow. */
  readonly next?: readonly Request[];
  readonly batch?: Batch;
}

/** Requests that are taken one by one, for as long as the limit and GitHub's rate limit allow. */
export interface Batch {
  readonly requests: readonly Request[];
  readonly limit: number;
  /** The threads that could not be looked at. They fail the run, and stop nothing. */
  readonly failures: readonly { readonly number: number; readonly error: unknown }[];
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
  /** The base is merged into the files, and the change is that merge as the agent settled it. */
  readonly merges?: boolean;
}

/** Work for the agent. `facts` is stored between phases, so it is plain data. */
export interface Task<Facts, Memory = AnyMemory> {
  readonly facts: Facts;
  /** The start comment's text, should one be posted. */
  readonly start: Markdown;
  readonly prompt: PromptContent;
  /** For work that only reads and does not fit one prompt. Each goes to a fresh agent. */
  readonly moreParts?: readonly PromptContent[];
  /** Absent: the workspace's commit. */
  readonly checkout?: Checkout;
  /** The only branch that may be pushed to. One run at a time can claim it. */
  readonly branch?: string;
  /** As a decision's. */
  readonly key?: string;
  readonly memory?: Memory;
  /** The run counts against the budgets. */
  readonly charged?: boolean;
}

export function isTask<Facts>(work: Decision | Task<Facts>): work is Task<Facts> {
  return "facts" in work;
}

/** An answer, or why there is none. */
export interface Answered<Answer> {
  readonly answer?: Answer;
  readonly failure?: Message;
}

export interface Result<Answer> {
  /** Of several parts, the first that was answered. If none was, the request has failed. */
  readonly answer: Answer;
  /** One for each of the task's prompts, with the names of the items that it did not hold whole. */
  readonly parts: readonly (Answered<Answer> & { readonly leftOut: readonly string[] })[];
  /** Absent if none was asked. Its answer fits the follow-up's schema. */
  readonly followUp?: Answered<unknown>;
  /** Absent if the agent changed nothing. */
  readonly change?: Change & { readonly patch: Uint8Array; readonly patchPath: string; readonly date: string };
  /** The `before_finish` hooks that passed. */
  readonly checks: readonly string[];
  /** Names what the prompt had no room for; blank if it held everything. */
  readonly leftOut: Markdown;
  /** Likewise the images that the agent was not shown. */
  readonly unseen?: Markdown;
  /** A link to the agent's run. */
  readonly link?: Markdown;
  /** What the budgets need recorded. Work that ends in a review and no comment puts it in the review's marker. */
  readonly memory: AnyMemory;
}

/** A second task about the answers, for a fresh agent that only reads. Its failure is not the request's. */
export interface FollowUp<Facts = unknown, Answer = unknown> {
  readonly task: string;
  readonly answer: z.ZodType;
  /**
   * It runs beside the agent, so it cannot ask GitHub. `undefined` if there is nothing to ask.
   * @param answers one for each part, `undefined` where that one failed
   */
  prompt(
    context: Omit<Context, "github">,
    facts: Facts,
    answers: readonly (Answer | undefined)[],
  ): Promise<PromptContent | undefined>;
}

export interface AgentStep<Facts = unknown, Answer = unknown, Now = unknown, Memory = AnyMemory> {
  readonly answer: z.ZodType<Answer>;
  readonly followUp?: FollowUp<Facts, Answer>;
  /** The only folders that the agent's change may touch. */
  folders?(run: RunInfo, request: Request): readonly string[];
  /** The agent's change to any other file is dropped, and named in the change's `dropped`. */
  keeps?(path: string): boolean;
  /** A branch that may be pushed to beside the task's. */
  secondBranch?(run: RunInfo, request: Request): string | undefined;
  /** What must be recorded of a task however it ended, where no comment can hold it. */
  record?(facts: Facts, ending: Ending): RecordEffect | undefined;
  /** Replaces the usual line under the start text. */
  progress?(say: Say, facts: Facts, link: Markdown): Markdown;
  /** Whether the answer may let the request's `ifAllowed` go ahead. */
  allowsNext?(answer: Answer): boolean;
  /** Reads again whatever people may have changed while the agent worked. */
  readAgain(context: Context, facts: Facts, result: Result<Answer>): Promise<Now>;
  decide(run: RunInfo, facts: Facts, result: Result<Answer>, now: Now): Decision<Memory>;
}

export interface Workflow<Facts = unknown, Answer = unknown, Now = unknown, Memory = AnyMemory> {
  /** Reads GitHub. Throws `Skip` when there is nothing to do. */
  gather(context: Context, request: Request): Promise<Decision<Memory> | Task<Facts, Memory>>;
  readonly agent?: AgentStep<Facts, Answer, Now, Memory>;
  /** What the sweep should ask it. */
  readonly missed?: Missed;
  /** Whether the request edits the workflow's last comment on the thread, rather than getting one of its own. */
  reusesComment?(request: Request): boolean;
  /** Asked in a review thread, it answers there. */
  readonly repliesInThread?: boolean;
  /** It runs even where the config disables it, to let what waits for it go ahead. */
  readonly handlesDisabled?: boolean;
}
