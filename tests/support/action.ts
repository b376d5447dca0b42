// Runs action.yml's own steps, as a runner would.

import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { join } from "node:path";
import { parse } from "yaml";
import { readOutputs, ROOT } from "./world.ts";

export const ACTION = parse(Deno.readTextFileSync(join(ROOT, "action.yml")));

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

export async function runAction(world, event, inputs = {}, options = {}) {
  const { GITHUB_TOKEN: token, ...runner } = await world.variables(event, options);
  const context = { github: { token }, steps: {}, inputs: {} };
  for (const [name, input] of Object.entries(ACTION.inputs)) {
    context.inputs[name] = inputs[name] ?? expand(input.default, context);
  }
  // Runners often set an LD_* variable, with which Deno refuses to spawn unless the child's environment is cleared.
  const machine = {
    PATH: `${join(Deno.execPath(), "..")}:${runner.PATH}`,
    GITHUB_ACTION_PATH: ROOT,
    LD_LIBRARY_PATH: "/nonexistent",
  };
  let [code, log] = [0, ""];
  for (const step of ACTION.runs.steps) {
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
