/** Seeing what Ozma would do, through the real pipeline, with nothing written to GitHub. */

import { wordingOf } from "../config/config.ts";
import { resolve } from "node:path";
import { loadRepository, type Repository } from "../config/repository.ts";
import type { WorkflowName } from "../config/workflow_names.ts";
import { processVariable } from "../action/environment.ts";
import { overallOutcome } from "../engine/outcome.ts";
import { hasAnyAgent, workflowsWithoutAgent } from "./abilities.ts";
import { readAnswers, replaying } from "./answers.ts";
import { demoFixture } from "./fixture/demo.ts";
import { type Fixture, loadFixture } from "./fixture/load.ts";
import { playFixture } from "./fixture/play.ts";
import type { DryRunContext } from "./run_event.ts";
import type { DryRunReport, PlayedEvents } from "./report.ts";
import { configuredNames } from "./configured_names.ts";

export type { Activity, DryRunReport, Entry, Finding, Post, Step, Text, Thread, WorkflowRun, Write } from "./report.ts";

/** What to play. Paths are absolute, or relative to the current directory. */
export type DryRunSource =
  | {
    readonly type: "demo";
    /** Plays only what the config's back ends can do. Otherwise recorded answers stand in for every workflow. */
    readonly asConfigured?: boolean;
  }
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
  /** Plays the one-job form of the workflow file, which is the default, or the three-job form. Not for `live`. */
  readonly jobs?: 1 | 3;
  /** Whether hooks' commands are run, or only listed. By default they run, except in the demo. */
  readonly runHooks?: boolean;
  /** Looks up an environment variable: in this process by default. */
  readonly variable?: (name: string) => string | undefined;
  /** Stops the agent, and rejects once everything is cleared away. */
  readonly signal?: AbortSignal;
  /** Called as each event begins. */
  readonly onStep?: (title: string) => void;
}

async function fixtureOf(source: DryRunSource, repository: Repository): Promise<Fixture | undefined> {
  if (source.type === "demo") return demoFixture(repository);
  return source.type === "fixture" ? await loadFixture(source.path, repository) : undefined;
}

/** Only the demo is cut down to what the back end can do, and only where there is a config and no `answersFile`. */
function showsAll({ agent, answersFile }: DryRunOptions, source: DryRunSource, { bundled }: Repository): boolean {
  if (agent) return false;
  return bundled || answersFile !== undefined || source.type !== "demo" || !source.asConfigured;
}

async function playSource(context: DryRunContext, source: DryRunSource, fixture?: Fixture): Promise<PlayedEvents> {
  if (source.type === "event") return await (await import("./saved_event/play.ts")).playSavedEvent(context, source);
  if (source.type === "live") return await (await import("./live.ts")).playLive(context, source);
  return await playFixture(context, fixture!);
}

function caveatsOnAgent({ agent, showsAll, repository: { config } }: DryRunContext): string[] {
  const isBuiltin = agent === "builtin" || (!showsAll && !hasAnyAgent(config));
  if (isBuiltin) return ["No model was asked: the builtin back end, which only triages and enforces, did the work."];
  if (agent === "configured") return [];
  const recorded = "The agent's answers are recorded: no model was asked.";
  const lacking = showsAll ? workflowsWithoutAgent(config) : [];
  return lacking.length ? [recorded, "They stand in for work that the configured back end cannot do."] : [recorded];
}

function caveatsOf(context: DryRunContext, source: DryRunSource): string[] {
  const { runHooks, jobs, repository: { config } } = context;
  return [
    source.type === "demo" && "The project, its people and its checks are made up.",
    ...caveatsOnAgent(context),
    jobs === 3 && "Each event is played in three jobs.",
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
  const fixture = await fixtureOf(source, repository);
  const answers = options.answersFile
    ? await readAnswers(options.answersFile, repository.config.ownWorkflows)
    : fixture?.data.answers;
  const offlineAgent = answers ? replaying(answers) : "builtin";

  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-dry-run-" }));
  try {
    const context: DryRunContext = {
      repository,
      variable,
      folder,
      agent: options.agent ? "configured" : offlineAgent,
      showsAll: showsAll(options, source, repository),
      jobs: source.type === "live" ? 1 : options.jobs ?? 1,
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
      wording: wordingOf(repository.config),
      names: configuredNames(repository.config),
      warnings: repository.warnings,
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
