// The fault matrix: `deno task faults [scenario] [fault] [n]`. The first two are regular expressions, and with `n` only
// every nth case is played.
// Each scenario gets a process of its own: starting git is most of the work, and it blocks the process that does it.

import { fileURLToPath } from "node:url";
import { casesOf, play } from "./cases.ts";
import { ACT_NAMES, personActs, twoAtOnce } from "./interference.ts";
import { SCENARIOS } from "./scenarios.ts";
import { setStage } from "./stage.ts";

const AT_ONCE = 2;

/** A process group of its own doubles the cost of starting git, and only serves to end a program, which no case does. */
function startWithoutGroups() {
  Deno.Command = class extends Deno.Command {
    constructor(program, options) {
      super(program, { ...options, detached: false });
    }
  };
}

async function playScenario(name, faults, step) {
  startWithoutGroups();
  await using stage = await setStage(name);
  const cases = casesOf(stage).filter(({ fault }) => new RegExp(faults).test(fault.name))
    .filter((_, index) => index % Number(step) === 0);
  const git = stage.requests.filter(({ git }) => git).length;
  const counts = { "API requests": stage.requests.length - git, "git requests": git, failed: 0 };
  const count = (kind) => counts[kind] = (counts[kind] ?? 0) + 1;
  const record = (kind, problems) => {
    count(kind);
    if (problems.length) count("failed");
    for (const problem of problems) console.error(problem.replaceAll("\n", " "));
  };
  for (const which of cases) {
    const { problems, exceptions } = await play(stage, which);
    record("fault cases", problems);
    for (const exception of exceptions) count(`excepted: ${exception}`);
  }
  for (const other of ["two runs at once", ...ACT_NAMES].filter((other) => new RegExp(faults).test(other))) {
    const problems = await (ACT_NAMES.includes(other) ? personActs(stage, other) : twoAtOnce(stage));
    if (problems) record("interference cases", problems.map((problem) => `${name} | ${other} | ${problem}`));
  }
  return counts;
}

const describe = (counts) => Object.entries(counts).map(([name, count]) => `${count} ${name}`).join(", ");

async function playAll(scenarios = "", faults = "", step = "1") {
  if (!/^[1-9]\d*$/.test(step)) throw new Error(`The third argument is "${step}". Give a whole number, such as 10.`);
  const waiting = Object.keys(SCENARIOS).filter((name) => new RegExp(scenarios).test(name));
  const total = { scenarios: waiting.length };
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    for (let name; (name = waiting.pop());) {
      const args = ["run", "-A", fileURLToPath(import.meta.url), "--one", name, faults, step];
      const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
      const counts = success ? JSON.parse(new TextDecoder().decode(stdout)) : { failed: 1 };
      console.log(`${name}: ${describe(counts)}`);
      for (const [kind, count] of Object.entries(counts)) total[kind] = (total[kind] ?? 0) + count;
    }
  }));
  console.log(`In all: ${describe(total)}`);
  return Boolean(total["fault cases"] || total["interference cases"]) && total.failed === 0;
}

if (Deno.args[0] === "--one") console.log(JSON.stringify(await playScenario(...Deno.args.slice(1))));
else Deno.exit(await playAll(...Deno.args) ? 0 : 1);
