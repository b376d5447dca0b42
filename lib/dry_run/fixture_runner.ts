/** A fixture GitHub on which events are played one after another. */

import { join } from "node:path";
import { readEnvironment } from "../action/environment.ts";
import type { GitHubEvent } from "../engine/event.ts";
import { overallOutcome } from "../engine/outcome.ts";
import { createStore, type FixtureOptions } from "./github/create_store.ts";
import type { Check, InlineComment, Review, Thread as StoredThread, ThreadEvent } from "./github/model/state.ts";
import type { Store } from "./github/model/store.ts";
import { Origin } from "./github/origin/origin.ts";
import { FixtureServer } from "./github/server.ts";
import { type Activity, plainText, type PlayedEvents, type Post, type Step } from "./report.ts";
import { type DryRunContext, runEvent, variablesWith } from "./run_event.ts";
import { post, REVIEW_VERBS, threadState, Timeline } from "./timeline.ts";
import { intendedWrite, storedWrite } from "./writes.ts";

/** A name that is reserved for examples, so that no link in a fixture's comments leads to somebody's repository. */
const SERVER_URL = "https://github.example";
const TOKEN = "ghs_fixtureTokenThatOpensNothingReal0000";

const VERBS: Partial<Record<Review["state"], string>> = {
  APPROVED: REVIEW_VERBS.APPROVE,
  CHANGES_REQUESTED: REVIEW_VERBS.REQUEST_CHANGES,
};

function activityOf({ actor, event, label, assignee }: ThreadEvent): Activity {
  const common = { type: "activity", author: actor ?? "ghost" } as const;
  if (label) return { ...common, text: event === "labeled" ? "added" : "removed", labels: [label] };
  return { ...common, text: `${event.replaceAll("_", " ")} ${assignee ?? ""}`.trim() };
}

function checkOf({ name, result }: Check): Activity {
  const passed = result === "success";
  return { type: "activity", author: name, text: passed ? "passed" : "failed", check: passed ? "passed" : "failed" };
}

function reviewOf({ id, author, body, state }: Review, inline: readonly InlineComment[]): Post {
  const findings = inline.filter(({ reviewId }) => reviewId === id).map(({ path, line, side, diffHunk, body }) => (
    { path, line, side, diff: diffHunk, body: plainText(body) }
  ));
  return { ...post(author, VERBS[state] ?? REVIEW_VERBS.COMMENT, body), findings };
}

export class FixtureRunner implements AsyncDisposable {
  readonly #steps: Step[] = [];
  readonly #timeline: Timeline;
  /** The comments, events, reviews and commits that the timeline has. */
  readonly #shown = new Set<number | string>();
  #checkout?: { tip?: string; path: string };

  private constructor(
    readonly github: Store,
    private readonly server: FixtureServer,
    readonly context: DryRunContext,
  ) {
    this.#timeline = new Timeline(github.state.botLogin);
  }

  static async open(context: DryRunContext, options: FixtureOptions): Promise<FixtureRunner> {
    const path = context.variable("PATH") ?? "";
    const origin = new Origin(join(context.folder, "github"), path, options.defaultBranch ?? "main");
    const server = new FixtureServer();
    try {
      server.store = await createStore(options, origin, { api: server.url, web: SERVER_URL });
      return new FixtureRunner(server.store, server, context);
    } catch (error) {
      await server[Symbol.asyncDispose]();
      const lacksGit = error instanceof Deno.errors.NotFound && error.message.includes("'git'");
      throw lacksGit ? new Error("A dry run needs git. Install it, or put it on PATH.", { cause: error }) : error;
    }
  }

  /** Delivers an event, which the fixture GitHub's state must already reflect. */
  async play(
    description: Pick<Step, "title" | "quote">,
    event: GitHubEvent,
    entrypoint: string = "auto",
  ): Promise<void> {
    const { github, context } = this;
    context.onStep(description.title);
    this.#updateTimeline(true);
    const tip = github.origin.tip(github.state.defaultBranch);
    if (!this.#checkout || this.#checkout.tip !== tip) {
      this.#checkout = { tip, path: await github.origin.checkout(github.origin.fileUrl) };
    }
    const environment = readEnvironment(variablesWith(context, {
      GITHUB_TOKEN: TOKEN,
      GITHUB_REPOSITORY: github.fullName,
      GITHUB_API_URL: this.server.url,
      GITHUB_GRAPHQL_URL: `${this.server.url}/graphql`,
      GITHUB_SERVER_URL: SERVER_URL,
      GITHUB_WORKSPACE: this.#checkout.path,
      GITHUB_RUN_ID: String(this.#steps.length + 1),
    }));
    const { wording } = context.repository.config;
    const runs = await runEvent(
      context,
      { entrypoint, environment, event, fixture: true },
      (effect, receipt, secrets) => storedWrite(intendedWrite(effect, receipt, secrets, wording), effect, github),
    );
    const failedByItself = overallOutcome(runs) === "failed" && !context.signal?.aborted;
    if (failedByItself && !this.server.wasReached) {
      throw new Error("No request reached the fixture GitHub. If you use a proxy, add 127.0.0.1 to NO_PROXY.");
    }
    this.#timeline.record(runs);
    this.#updateTimeline(false);
    this.#steps.push({ ...description, outcome: overallOutcome(runs), runs });
  }

  /** Records an event that could not happen. */
  recordUnplayed(title: string, outcome: "skipped" | "failed", obstacle: string): void {
    this.#steps.push({ title, outcome, obstacle, runs: [] });
  }

  finish(caveats: readonly string[]): PlayedEvents {
    this.#updateTimeline(true);
    const { fullName: repository, state } = this.github;
    const labelColors = Object.fromEntries(state.labels.map(({ name, color }) => [name, color]));
    const url = `${SERVER_URL}/${repository}`;
    return { repository, url, steps: this.#steps, threads: this.#timeline.threads, labelColors, caveats };
  }

  /** @param byPeople whether what is new was done by people; Ozma's writes reach the timeline with their templates */
  #updateTimeline(byPeople: boolean): void {
    const isNew = (id: number | string): boolean => {
      const wasShown = this.#shown.has(id);
      this.#shown.add(id);
      return byPeople && !wasShown;
    };
    for (const stored of this.github.state.threads) {
      const { number, title, labels, pull } = stored;
      if (!this.#timeline.find(number)) {
        const items = [post(stored.author, "opened this", stored.body)];
        this.#timeline.threads.push({ number, branch: pull?.branch, title, state: "open", labels, items });
        if (pull) this.#shown.add(pull.headSha);
      }
      const thread = this.#timeline.find(number)!;
      const state = threadState(stored.state === "open", pull);
      Object.assign(thread, { title, state, labels: [...labels] });
      const opening = thread.items[0] as Post;
      if (!opening.workflow && opening.body.markdown !== (stored.body ?? "")) {
        opening.earlier.push(opening.body);
        opening.body = plainText(stored.body ?? "");
      }
      if (pull && isNew(pull.headSha)) {
        thread.items.push({ type: "activity", author: stored.author ?? "ghost", text: "pushed a commit" });
      }
      for (const [id, item] of historyOf(stored, this.github.state.checks)) {
        if (isNew(id)) this.#timeline.add(thread, id, item);
      }
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.server[Symbol.asyncDispose]();
  }
}

/** The fixture's ids count up, so they give the order. */
function historyOf(
  { comments, events, pull }: StoredThread,
  checks: readonly Check[],
): (readonly [number, Post | Activity])[] {
  return [
    ...comments.map(({ id, author, body }) => [id, post(author, "commented", body)] as const),
    ...events.map((event) => [event.id, activityOf(event)] as const),
    ...checks.filter(({ sha }) => pull?.commits.includes(sha)).map((check) => [check.id, checkOf(check)] as const),
    ...pull?.reviews.map((review) => [review.id, reviewOf(review, pull.inlineComments)] as const) ?? [],
  ].sort(([a], [b]) => a - b);
}
