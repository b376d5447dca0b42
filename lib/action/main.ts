/** What every entrypoint does. Most events are none of Ozma's business, so this module loads little until one is. */

import { readRoutingConfig } from "../config/routing_config.ts";
import { type Environment, EnvironmentError } from "../engine/environment.ts";
import { manifestsFor } from "../own_workflows/routing.ts";
import { annotation, ConfigError, formatProblem } from "../config/problems.ts";
import { logLine } from "../system/log_line.ts";
import { codeBlock } from "../markdown/parts.ts";
import { render } from "../wording.ts";
import { annotate, logEnding, publishResult } from "./outputs.ts";
import { processVariable, readEnvironment, trustPrivateCa } from "./environment.ts";
import { readEvent } from "./event.ts";
import { type Ending, resultOf, type RunResult } from "../engine/outcome.ts";
import { route } from "../engine/routing.ts";

async function runEvent(entrypoint: string, environment: Environment): Promise<RunResult> {
  const event = await readEvent(environment);
  const config = await readRoutingConfig(environment.workspace);
  const manifests = await manifestsFor(environment.workspace, event, entrypoint);
  if (entrypoint !== "auto" && !manifests.some(({ name }) => name === entrypoint)) {
    const names = manifests.map(({ name }) => name).join(", ");
    throw new EnvironmentError(`The workflow input must be one of: auto, ${names}.`);
  }
  const isLaterPhase = environment.phase === "agent" || environment.phase === "apply";
  const routed = isLaterPhase ? undefined : route(event, environment, { entrypoint, manifests, config });
  if (routed && "ignored" in routed) {
    if (environment.phase === "prepare") {
      await (await import("../engine/state_folder.ts")).saveTasks(environment.stateDir, []);
    }
    const ending: Ending = {
      workflow: entrypoint,
      number: 0,
      outcome: "skipped",
      notes: [render({ ...config.wording, silenced: [] }, routed.ignored)],
    };
    logEnding(ending, []);
    return resultOf([ending]);
  }

  // The runner allows a few seconds between its signal and killing the job: enough to stop the agent and say so.
  const cancelled = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, () => cancelled.abort());
  const { runPipeline } = await import("./run.ts");
  const { logObserver } = await import("./log.ts");
  return await runPipeline({
    entrypoint,
    environment,
    event,
    signal: cancelled.signal,
    observe: logObserver(environment),
  });
}

/** For what goes wrong before there is a request to fail: nothing has been written to GitHub. */
function refusal(entrypoint: string, error: unknown): RunResult {
  const problems = error instanceof ConfigError ? error.problems : [];
  const explained = error instanceof EnvironmentError ? error.message : (error as Error).stack ?? String(error);
  const text = problems.length ? problems.map(formatProblem).join("\n") : explained;
  console.error(logLine(text));
  for (const problem of problems) console.log(annotation(problem));
  if (!problems.length) annotate("error", text);
  return resultOf([{ workflow: entrypoint, number: 0, outcome: "failed", notes: [codeBlock(text, "text")] }]);
}

/** Runs the entrypoint on the runner's event, and exits: 0 if the work was done or skipped, 1 if it failed. */
export async function main(entrypoint: string): Promise<never> {
  trustPrivateCa();
  let result: RunResult;
  try {
    result = await runEvent(entrypoint, readEnvironment());
  } catch (error) {
    result = refusal(entrypoint, error);
  }
  const files = { outputPath: processVariable("GITHUB_OUTPUT"), summaryPath: processVariable("GITHUB_STEP_SUMMARY") };
  await publishResult(files, entrypoint, result);
  Deno.exit(result.outcome === "failed" ? 1 : 0);
}
