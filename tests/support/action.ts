// Runs action.yml's own steps, as a runner would.

import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { parse } from "yaml";
import { readOutputs, ROOT } from "./world.ts";

export const ACTION = parse(Deno.readTextFileSync(join(ROOT, "action.yml")));

let lastRunId = 9000;

/** Evaluates an Actions expression with GitHub's own evaluator. */
export function evaluate(expression, context) {
  const tree = new Parser(
    new Lexer(expression.replace(/^\s*\$\{\{|\}\}\s*$/g, "")).lex().tokens,
    Object.keys(context),
    [],
  ).parse();
  return new Evaluator(tree, JSON.parse(JSON.stringify(context), data.reviver)).evaluate().coerceString();
}

const expand = (text, context) => String(text).replace(/\$\{\{.*?\}\}/g, (expression) => evaluate(expression, context));

export async function runAction(world, event, inputs = {}, { actionPath = ROOT, ...options } = {}) {
  const { GITHUB_TOKEN: token, ...runner } = await world.variables(event, options);
  const context = { github: { token }, steps: {}, inputs: {} };
  for (const [name, input] of Object.entries(ACTION.inputs)) {
    context.inputs[name] = inputs[name] ?? expand(input.default, context);
  }
  // Runners often set an LD_* variable, with which Deno refuses to spawn unless the child's environment is cleared.
  const machine = {
    PATH: `${join(Deno.execPath(), "..")}:${runner.PATH}`,
    GITHUB_ACTION_PATH: actionPath,
    LD_LIBRARY_PATH: "/nonexistent",
  };
  let [code, log] = [0, ""];
  for (const step of parse(await Deno.readTextFile(join(actionPath, "action.yml"))).runs.steps) {
    if (step.if && evaluate(step.if, context) !== "true") continue;
    if (step.uses) throw new Error(`The step "${step.name}" would need the network.`);
    const GITHUB_OUTPUT = `${runner.GITHUB_OUTPUT}-${step.id}`;
    const own = Object.entries(step.env ?? {}).map(([name, value]) => [name, expand(value, context)]);
    const result = await new Deno.Command("bash", {
      args: ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run],
      cwd: runner.GITHUB_WORKSPACE,
      env: { ...runner, ...machine, ...Object.fromEntries(own), GITHUB_OUTPUT },
      clearEnv: true,
    }).output();
    code ||= result.code;
    log += new TextDecoder().decode(result.stdout) + new TextDecoder().decode(result.stderr);
    context.steps[step.id] = { outputs: await readOutputs(GITHUB_OUTPUT) };
  }
  const outputs = Object.fromEntries(
    Object.entries(ACTION.outputs).map(([name, { value }]) => [name, expand(value, context)]),
  );
  return { code, log, outputs, summary: await Deno.readTextFile(runner.GITHUB_STEP_SUMMARY).catch(() => "") };
}

/** One job that runs every phase. Like `runInThreeJobs`, it gives the exit code, the log and the summary. */
export const runInOneJob = (world, event, key, options) => runAction(world, event, { "agent-api-key": key }, options);

/** The jobs of docs/ozma-three-jobs.yml. Each has a folder of its own, and only what that file's artifacts carry. */
export async function runInThreeJobs(world, event, key, options = {}) {
  const folder = await Deno.makeTempDir({ dir: world.folder });
  const runId = String(++lastRunId);
  const job = (phase, inputs) =>
    runAction(world, event, { phase, "state-dir": join(folder, phase), ...inputs }, { ...options, runId });
  const download = (from, to) => cp(join(folder, from), join(folder, to), { recursive: true });

  const env = { ...options.env, OZMA_SAME_CHECKOUT: "true" };
  const prepare = await runAction(world, event, { "phase": "prepare", "state-dir": join(folder, "prepare") }, {
    ...options,
    env,
    runId,
  });
  if (prepare.outputs.has_tasks !== "true") return prepare;
  await Promise.all([download("prepare", "agent"), download("prepare", "apply")]);
  const agent = await job("agent", { "github-token": "", "agent-api-key": key });
  await download("agent/results", "apply/results");
  const apply = await job("apply", { "tasks-digest": prepare.outputs.tasks_digest });
  return { ...apply, code: prepare.code || agent.code || apply.code, log: prepare.log + agent.log + apply.log };
}
