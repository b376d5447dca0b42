/** One run, with the repository's settings and the workflows that it has. */

import { loadRepository, type Repository } from "../config/repository.ts";
import type { RunResult } from "../engine/outcome.ts";
import { runPhase } from "../engine/phases.ts";
import { type RunOptions, Runtime } from "../engine/runtime.ts";
import { allManifests } from "../own_workflows/manifest.ts";
import { requireGitHub } from "./environment.ts";

/** Throws only before anything is written: a `ConfigError` or an `EnvironmentError`. */
export async function runPipeline(options: RunOptions): Promise<RunResult> {
  const repository: Repository = options.repository ??
    await loadRepository(options.environment.workspace, { forRun: true });
  requireGitHub(options.environment);
  const runtime = new Runtime(options, repository, allManifests(repository.config.ownWorkflows));
  for (const problem of repository.warnings) runtime.observe({ type: "problem", problem });
  return await runPhase(runtime);
}
