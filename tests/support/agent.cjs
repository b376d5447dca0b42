// A `command` agent for tests. It plays the next step that the test left for its task, and records how it was called.
const fs = require("node:fs");
const { dirname, join } = require("node:path");
const { execSync } = require("node:child_process");
const process = require("node:process");

const folder = process.env.SCRIPT_FOLDER;
const input = JSON.parse(fs.readFileSync(0, "utf8"));
const calls = join(folder, "calls.jsonl");
const earlier = fs.readFileSync(calls, "utf8").split("\n").filter(Boolean).map((line) => JSON.parse(line));
const { from = 0, steps = [] } = JSON.parse(fs.readFileSync(join(folder, "script.json"), "utf8"))[input.task] ?? {};
const played = earlier.filter(({ task }) => task === input.task).length - from;
const { answer, files = {}, shell, pause } = steps[Math.min(played, steps.length - 1)] ?? {};

const seen = shell ? execSync(shell, { encoding: "utf8" }) : undefined;
fs.appendFileSync(calls, `${JSON.stringify({ ...input, env: process.env, seen, pid: process.pid })}\n`);
for (const [path, content] of Object.entries(files)) {
  fs.mkdirSync(dirname(path), { recursive: true });
  if (content === null) fs.rmSync(path);
  else fs.writeFileSync(path, content);
}
if (pause) {
  fs.writeFileSync(join(folder, "paused"), "");
  for (let waited = 0; waited < 3000 && fs.existsSync(join(folder, "paused")); waited++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
}
fs.writeFileSync(1, typeof answer === "string" ? answer : JSON.stringify(answer) ?? "");
