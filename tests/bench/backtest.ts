// A backtest of 200 issues and 100 pull requests, on a fixture GitHub that holds 700 real issues' texts and labels.
// The targets are under 400 requests, and under 30 s of its own time.
// deno run -A --config tests/deno.json tests/bench/backtest.ts labelled-issues.csv [page.html]

import { fileURLToPath } from "node:url";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";
import { readRows } from "./triage_data.ts";

const [ISSUES, PULLS] = [700, 100];
const CLI = fileURLToPath(new URL("../../scripts/cli.ts", import.meta.url));
const [data, page] = Deno.args;
const all = readRows(data, ["title", "body", "label"], "tests/bench/backtest.ts labelled-issues.csv");
// The file is sorted by project and label. A stride that shares no factor with its length mixes both.
const rows = Array.from({ length: ISSUES }, (_, index) => all[index * 367 % all.length]);

await using github = await startFixtureGitHub({ path: Deno.env.get("PATH"), people: { maya: "admin" } });
let hours = 0;
const later = () => ({ at: new Date(Date.UTC(2024, 0, 1, ++hours)) });
for (const [index, { title, body, label }] of rows.entries()) {
  const opening = { by: `reporter${index}`, title: title.slice(0, 256), body: body.slice(0, 65_536), ...later() };
  const { number } = github.openIssue(opening);
  github.label({ by: "maya", number, label, ...later() });
  github.comment({ by: "maya", number, body: "Thank you for the report.", ...later() });
  if (index < ISSUES - 2 * PULLS || index % 2) continue;
  // Every pull request has an author of its own, which costs the most requests.
  if (index % 3) github.label({ by: "maya", number, label: "ready-to-implement", ...later() });
  const change = {
    title: `Fix ${number}`,
    body: index % 5 ? `Fixes #${number}` : "",
    files: { [`${index}.js`]: "1\n" },
  };
  const pull = await github.openPullRequest({ by: `author${index}`, fork: true, ...change, ...later() });
  await github.merge({ by: "maya", number: pull.number, ...later() });
}

const cwd = await Deno.makeTempDir({ prefix: "ozma-bench-" });
try {
  const args = [
    "run",
    "-A",
    CLI,
    "backtest",
    "--issues",
    "200",
    "--pulls",
    `${PULLS}`,
    ...page ? ["--html", page] : [],
  ];
  for (const run of ["first", "cached"]) {
    github.requests.length = 0;
    const began = performance.now();
    // The shell's `times` gives the processor time of the command, which other work on the machine does not lengthen.
    const { success, stdout, stderr } = await new Deno.Command("sh", {
      args: ["-c", '"$@" && times', "sh", Deno.execPath(), ...args],
      cwd,
      env: {
        ...github.env,
        XDG_CACHE_HOME: cwd,
        DENO_DIR: Deno.env.get("DENO_DIR") ?? `${Deno.env.get("HOME")}/.cache/deno`,
      },
    }).output();
    if (!success) throw new Error(new TextDecoder().decode(stderr));
    const lines = new TextDecoder().decode(stdout).trimEnd().split("\n");
    if (run === "first") console.log(lines.slice(0, -2).join("\n"));
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    console.log(`${run} run: ${github.requests.length} requests, ${seconds} s, user and system time ${lines.at(-1)}`);
  }
} finally {
  await Deno.remove(cwd, { recursive: true });
}
