/** What a dry run found, as plain data. The terminal's text, `--json` and the page are all made from it. */

import type { HookEvent } from "../config/config.ts";
import type { Problem } from "../config/problems.ts";
import type { Effect } from "../github/effects.ts";
import type { Outcome } from "../engine/outcome.ts";
import type { Wording } from "../templates.ts";

/** Markdown as GitHub receives it. */
export interface Text {
  /** Made safe to post, with its footer and without its hidden marker. */
  readonly markdown: string;
  /** The pieces that it was made from, each with its template's id. A person's text has none. */
  readonly parts: readonly { readonly text: string; readonly template?: string }[];
}

/** A comment on a line of a pull request's diff. */
export interface Finding {
  readonly path: string;
  readonly line: number;
  readonly side: "LEFT" | "RIGHT";
  readonly startLine?: number;
  /** The part of the diff that holds the line, where it is known. */
  readonly diff?: string;
  readonly body: Text;
}

/** One change to GitHub. */
export interface Write {
  readonly type: "write";
  readonly effect: Effect["type"];
  /** One line, such as `label #1: +bug`. */
  readonly summary: string;
  /** The issue or pull request. A push has none, nor has a pull request that was not really opened. */
  readonly number?: number;
  /** The same for each version of one comment, for a reaction to it and for its deletion. */
  readonly comment?: string;
  /** The comment only says that work has begun, and goes when the result is posted. */
  readonly isStart?: boolean;
  readonly branch?: string;
  /** A pull request's title, or a commit's message. */
  readonly title?: string;
  readonly body?: Text;
  /** Labels, assignees or reviewers. */
  readonly added?: readonly string[];
  readonly removed?: readonly string[];
  readonly verdict?: "COMMENT" | "APPROVE" | "REQUEST_CHANGES";
  readonly findings?: readonly Finding[];
  /** What a push changed. */
  readonly diff?: string;
}

/** Something that happened in a workflow. */
export type Entry =
  | Write
  | {
    readonly type: "hook";
    readonly event: HookEvent;
    readonly name: string;
    readonly result: "passed" | "failed" | "timed out" | "not run";
    readonly blocked: boolean;
    readonly output: string;
  }
  | {
    /** Shown, and never sent. */
    readonly type: "notice";
    readonly services: readonly string[];
    readonly title: string;
    readonly text: string;
    readonly button: string;
    readonly url: string;
  }
  | { readonly type: "warning"; readonly text: string };

/** One workflow, from start to end. */
export interface WorkflowRun {
  readonly workflow: string;
  /** The issue or pull request, or 0. */
  readonly number: number;
  readonly outcome: Outcome;
  /** The reasons that the step summary would give, other than what was posted. */
  readonly notes: readonly string[];
  readonly entries: readonly Entry[];
}

/** One event, and all that Ozma did about it. */
export interface Step {
  /** Who did what. */
  readonly title: string;
  /** What they wrote. */
  readonly quote?: string;
  readonly outcome: Outcome;
  /** Why the event could not happen, in which case no workflow ran. */
  readonly obstacle?: string;
  readonly runs: readonly WorkflowRun[];
}

/** A description, a comment or a review, on a thread. */
export interface Post {
  readonly type: "post";
  readonly author: string;
  /** Such as "commented" or "approved these changes". */
  readonly verb: string;
  /** The workflow that wrote it in this dry run. */
  readonly workflow?: string;
  body: Text;
  /** What it said before each edit. */
  earlier: Text[];
  deleted?: boolean;
  /** Ozma's 👀 is on it. */
  seen?: boolean;
  readonly findings?: readonly Finding[];
}

/** Any other line of a thread's history. */
export interface Activity {
  readonly type: "activity";
  readonly author: string;
  readonly text: string;
  readonly labels?: readonly string[];
  /** Where the line is a check's result. `author` is then its name. */
  readonly check?: "passed" | "failed";
  readonly diff?: string;
}

/** An issue or a pull request, as the dry run leaves it. */
export interface Thread {
  /** 0 for a pull request that was not really opened. */
  readonly number: number;
  /** Only a pull request has one. */
  readonly branch?: string;
  title: string;
  state: "open" | "draft" | "closed" | "merged";
  labels: string[];
  readonly items: (Post | Activity)[];
}

/** What was played, on what. */
export interface PlayedEvents {
  /** `owner/name` */
  readonly repository: string;
  /** The repository's page, which only a live one really has. */
  readonly url: string;
  readonly steps: readonly Step[];
  readonly threads: readonly Thread[];
  /** Six hexadecimal digits for each label's name. */
  readonly labelColors: Readonly<Record<string, string>>;
  /** Where this dry run differs from a real one. */
  readonly caveats: readonly string[];
}

/** The result of `runDryRun`. */
export interface DryRunReport extends PlayedEvents {
  readonly source: "demo" | "fixture" | "event" | "live";
  /** `failed` if any step failed. */
  readonly outcome: Outcome;
  /** Absent where the bundled config was used. */
  readonly configFile?: string;
  readonly wording: Wording;
  /** The values of the placeholders that the config decides, such as `handle`. */
  readonly names: Readonly<Record<string, string>>;
  readonly warnings: readonly Problem[];
}

/** Text that no template had a part in. */
export function plainText(markdown: string): Text {
  return { markdown, parts: [] };
}
