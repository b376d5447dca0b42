/** One opening from the past, put through the real pipeline with every write held back. */

import { readEnvironment } from "../action/environment.ts";
import { runPipeline } from "../action/run.ts";
import { type Config, WORKFLOW_NAMES } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import { withoutModels } from "../dry_run/abilities.ts";
import type { Thread } from "../dry_run/github/model/state.ts";
import type { Text } from "../dry_run/report.ts";
import { variablesWith } from "../dry_run/run_event.ts";
import { intendedWrite } from "../dry_run/writes.ts";
import type { CommentEffect, Effect } from "../github/effects.ts";
import { sourceOf } from "../markdown/parts.ts";
import type { Variables } from "../system/process.ts";
import { redact } from "../system/secrets.ts";
import type { PastGitHub } from "./past_github.ts";
import { Carryover, PastReader } from "./past_reader.ts";

export const REPLAYED = ["triage", "enforce"];

/** What Ozma would have done, as plain data. */
export interface Replayed {
  readonly labels: readonly string[];
  readonly comment?: Text;
  readonly duplicates: readonly number[];
  /** False only where enforcement held it back. */
  readonly allowed: boolean;
  readonly closed: boolean;
  readonly error?: string;
}

export type Open = (subject: Thread, time: string) => Promise<Replayed>;

export interface ReplaySettings {
  readonly repository: Repository;
  /** `owner/name` */
  readonly name: string;
  readonly serverUrl: string;
  readonly variable: Variables;
  readonly folder: string;
  readonly useModel: boolean;
  readonly signal?: AbortSignal;
}

function backtestConfig(config: Config, useModel: boolean): Config {
  return {
    ...useModel ? config : withoutModels(config),
    disabled_workflows: [...config.disabled_workflows, ...WORKFLOW_NAMES.filter((name) => !REPLAYED.includes(name))],
    ownWorkflows: [],
    hooks: [],
    notify: [],
  };
}

function isResult(effect: Effect): effect is CommentEffect {
  return effect.type === "comment" && effect.marker.status !== "working";
}

export class Replay {
  readonly #carried: Carryover;
  readonly #repository: Repository;

  constructor(private readonly github: PastGitHub, private readonly settings: ReplaySettings) {
    const { repository, useModel } = settings;
    this.#carried = new Carryover(github);
    this.#repository = { ...repository, config: backtestConfig(repository.config, useModel) };
  }

  /** Give issues oldest first, so that the labeler has never seen a later one. */
  async open(subject: Thread, time: string): Promise<Replayed> {
    const { github, settings } = this;
    const event = await github.travelTo(subject, time);
    this.#carried.advance();
    const effects: Effect[] = [];
    const { endings, secrets } = await runPipeline({
      entrypoint: "auto",
      event,
      environment: readEnvironment(variablesWith(settings, {
        GITHUB_REPOSITORY: settings.name,
        GITHUB_API_URL: github.url,
        GITHUB_SERVER_URL: settings.serverUrl,
        GITHUB_WORKSPACE: settings.repository.root,
        OZMA_BOT_LOGIN: settings.variable("OZMA_BOT_LOGIN"),
        OZMA_DRY_RUN: "true",
      })),
      repository: this.#repository,
      signal: settings.signal,
      openReader: (client, defaultBranch) => new PastReader(client, defaultBranch, this.#carried),
      observe: (seen) => void (seen.type === "wrote" && effects.push(seen.effect)),
    });
    github.throwIfReadFailed();
    settings.signal?.throwIfAborted();

    const failed = endings.find(({ outcome }) => outcome === "failed");
    const comment = failed ? undefined : effects.findLast(isResult);
    const enforced = endings.find(({ workflow, outcome }) => workflow === "enforce" && outcome === "done");
    return {
      labels: effects.flatMap((effect) => effect.type === "label" ? effect.add : []),
      comment: comment && intendedWrite(comment, {}, secrets, settings.repository.config.wording).body,
      duplicates: Object(comment?.marker).duplicates ?? [],
      allowed: !enforced || enforced.allowsNext === true,
      closed: effects.some(({ type }) => type === "close"),
      error: failed && redact(failed.notes.map(sourceOf).join("\n"), secrets),
    };
  }
}
