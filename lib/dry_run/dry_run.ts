/** Seeing what Ozma would do, through the real pipeline, with nothing written to GitHub. */

import { resolve } from "node:path";
import { loadRepository } from "../config/repository.ts";
import type { WorkflowName } from "../config/workflow_names.ts";
import { processVariable } from "../action/environment.ts";
import { overallOutcome } from "../engine/outcome.ts";
import { readAnswers, replaying } from "./answers.ts";
import DEMO from "./fixture/demo.yml" with { type: "text" };
import { type Fixture, loadFixture, parseFixture } from "./fixture/load.ts";
import { playFixture } from "./fixture/play.ts";
import type { DryRunContext } from "./run_event.ts";
import type { DryRunReport, PlayedEvents } from "./report.ts";
import { configuredNames } from "./configured_names.ts";

export type { Activity, DryRunReport, Entry, Finding, Post, Step, Text, Thread, WorkflowRun, Write } from "./report.ts";

/** What to play. Paths are absolute, or relative to the current directory. */
export type DryRunSource =
  | { readonly type: "demo" }
  | {
    readonly type: "fixture";
    /** The fixture's folder, or its YAML file. */
    readonly path: string;
  }
  | {
    readonly type: "event";
    /** A webhook's payload, as JSON. */
    readonly path: string;
    /** The event's name, where the payload does not give it away. */
    readonly name?: string;
    /** The entrypoint that gets the event: `auto` by default. */
    readonly workflow?: WorkflowName;
  }
  | {
    readonly type: "live";
    /** An issue or pull request, which is only read. */
    readonly number: number;
    /** `owner/name`: by default, that of the `origin` remote. */
    readonly repository?: string;
    /** By default triage for an issue; for a pull request review, or enforce if there is no agent. */
    readonly workflow?: WorkflowName;
  };

/** The settings of `runDryRun`. */
export interface DryRunOptions {
  /** The repository whose config and guidance are used: the current directory by default. */
  readonly root?: string;
  /** Another config file, absolute or relative to `root`. */
  readonly configFile?: string;
  /** The demo by default. */
  readonly source?: DryRunSource;
  /** Asks the configured back end, which may cost money. Otherwise answers are recorded ones, or `builtin`'s. */
  readonly agent?: boolean;
  /** A YAML file of recorded answers, in place of the fixture's own. */
  readonly answersFile?: string;
  /** Whether hooks' commands are run, or only listed. By default they run, except in the demo. */
  readonly runHooks?: boolean;
  /** Looks up an environment variable: in this process by default. */
  readonly variable?: (name: string) => string | undefined;
  /** Stops the agent, and rejects once everything is cleared away. */
  readonly signal?: AbortSignal;
  /** Called as each event begins. */
  readonly onStep?: (title: string) => void;
}

async function fixtureOf(source: DryRunSource, taxonomy: readonly string[]): Promise<Fixture | undefined> {
  if (source.type === "demo") return parseFixture(DEMO, "demo.yml", taxonomy);
  return source.type === "fixture" ? await loadFixture(source.path, taxonomy) : undefined;
}

async function playSource(context: DryRunContext, source: DryRunSource, fixture?: Fixture): Promise<PlayedEvents> {
  if (source.type === "event") return await (await import("./saved_event/play.ts")).playSavedEvent(context, source);
  if (source.type === "live") return await (await import("./live.ts")).playLive(context, source);
  return await playFixture(context, fixture!);
}

function caveatsOf({ agent, runHooks, repository: { config } }: DryRunContext, source: DryRunSource): string[] {
  return [
    source.type === "demo" && "The project and its people are made up.",
    typeof agent !== "string" && "The agent's answers are recorded: no model was asked.",
    agent === "builtin" && "No model was asked: the builtin back end, which only triages and enforces, did the work.",
    !runHooks && config.hooks.some(({ command }) => command) &&
    "Hooks are shown where they fire. Their commands were not run, and count as passed.",
  ].filter((caveat) => caveat !== false);
}

/**
 * Plays the demo, a fixture, a saved event or a live issue through the real pipeline, under a repository's own config,
 * and reports each comment, label, review and push. It writes nothing to GitHub, sends no notice, and needs git.
 *
 * A workflow that fails is part of the report. A mistake in the config, the fixture or another file rejects with a
 * `ConfigError` that holds each problem's place and fix.
 *
 * @example
 * ```ts
 * const report = await runDryRun({ source: { type: "demo" } });
 * for (const step of report.steps) console.log(step.title, step.runs.map((run) => run.workflow));
 * ```
 */
export async function runDryRun(options: DryRunOptions = {}): Promise<DryRunReport> {
  const { source = { type: "demo" }, variable = processVariable, signal, onStep = () => {} } = options;
  const repository = await loadRepository(resolve(options.root ?? "."), { file: options.configFile });
  const fixture = await fixtureOf(source, repository.taxonomy.map(({ name }) => name));
  const answers = options.answersFile ? await readAnswers(options.answersFile) : fixture?.data.answers;
  const offlineAgent = answers ? replaying(answers) : "builtin";

  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-dry-run-" }));
  try {
    const context: DryRunContext = {
      repository,
      variable,
      folder,
      agent: options.agent ? "configured" : offlineAgent,
      runHooks: options.runHooks ?? source.type !== "demo",
      signal,
      onStep,
    };
    const played = await playSource(context, source, fixture);
    signal?.throwIfAborted();
    return {
      source: source.type,
      outcome: overallOutcome(played.steps),
      configFile: repository.bundled ? undefined : repository.configFile,
      ...played,
      caveats: [...caveatsOf(context, source), ...played.caveats],
      wording: repository.config.wording,
      names: configuredNames(repository.config),
      warnings: repository.warnings,
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
