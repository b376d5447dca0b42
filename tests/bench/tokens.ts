// What each workflow's prompt costs in tokens (o200k_base), in the demo with a back end that has tools.
// It counts what Ozma sends: the prompt and the answer's schema. An agent adds its own instructions and what it reads.
// deno run -A --config tests/deno.json tests/bench/tokens.ts

import { join } from "node:path";
import { Tiktoken } from "js-tiktoken/lite";
import o200k from "js-tiktoken/ranks/o200k_base";
import { loadRepository } from "../../lib/config/repository.ts";
import { replaying } from "../../lib/dry_run/answers.ts";
import { demoFixture } from "../../lib/dry_run/fixture/demo.ts";
import { playFixture } from "../../lib/dry_run/fixture/play.ts";
import { startProject } from "../dry_run/project.ts";

await using project = await startProject({ agent: { backend: "codex" } });
const repository = await loadRepository(project.root);
const fixture = demoFixture(repository);
const recorded = replaying(fixture.data.answers);
const encoding = new Tiktoken(o200k);
const calls = [];

const agent = {
  name: recorded.name,
  async open(assignment) {
    const session = await recorded.open(assignment);
    const send = (prompt) => {
      const tokens = encoding.encode(prompt + JSON.stringify(assignment.schema)).length;
      calls.push({ task: assignment.task, tokens });
      return session.send(prompt);
    };
    return { ...session, send };
  },
};
const folder = join(project.root, "scratch");
await Deno.mkdir(folder);
const variable = (name) => name === "PATH" ? Deno.env.get(name) : undefined;
const { steps } = await playFixture({ repository, variable, folder, agent, jobs: 1, onStep() {} }, fixture);
if (steps.some(({ outcome }) => outcome === "failed")) throw new Error("The demo failed.");

for (const [task, ofTask] of Map.groupBy(calls, ({ task }) => task)) {
  console.log(task.padEnd(16), ofTask.map(({ tokens }) => tokens).join(", "));
}
console.log("in all".padEnd(16), calls.reduce((sum, { tokens }) => sum + tokens, 0));
