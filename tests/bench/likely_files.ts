/**
 * Measures how often `rankFiles` finds the file that an issue's fix changed, and fits its weights. Each repository is
 * scored with weights fitted on the others. CLONES has a git directory for each, named `owner+name`; only git reads it.
 *
 *     deno run -A tests/bench/likely_files.ts <fixed-files.jsonl> <CLONES>
 */
import { assess, type Assessment, weigh, WEIGHTS } from "../../lib/likely_files/rank_files.ts";
import type { Signals } from "../../lib/likely_files/signals.ts";
import { fitWeights } from "./likely_files/fit_weights.ts";
import { treeReader } from "./likely_files/trees.ts";
import { share } from "./triage_data.ts";

interface Row {
  repo: string;
  base_commit: string;
  /** The title, a line break and the body. */
  text: string;
  gold_files: string[];
  language: string;
}

const [rowsPath, clones] = Deno.args;
if (!clones) {
  console.error("Usage: likely_files.ts <fixed-files.jsonl> <CLONES>. docs/measurements.md says where to get them.");
  Deno.exit(2);
}
const rows: Row[] = Deno.readTextFileSync(rowsPath).trim().split("\n").map((line) => JSON.parse(line));

const cases: (Row & { close: Assessment[] })[] = [];
for (const [repo, own] of Map.groupBy(rows, (row) => row.repo)) {
  const readTree = treeReader(`${clones}/${repo.replace("/", "+")}`);
  for (const row of own) {
    const [title, ...body] = row.text.split("\n");
    const { close } = assess({ title, body: body.join("\n") }, await readTree(row.base_commit));
    cases.push({ ...row, close: close.map((each) => ({ ...each, candidate: { ...each.candidate, text: "" } })) });
  }
}

const fit = (training: typeof cases): Signals =>
  fitWeights(training.map(({ repo, close, gold_files }) => ({
    group: repo,
    options: close.map(({ candidate, signals }) => ({ signals, right: gold_files.includes(candidate.path) })),
  })));

function report(heading: string, weightsFor: (repo: string) => Signals): void {
  const results = cases.map(({ repo, language, close, gold_files }) => {
    const { files, confident } = weigh(close, weightsFor(repo));
    return { language, confident, rank: files.findIndex(({ path }) => gold_files.includes(path)) };
  });
  const within = (some: typeof results, k: number): string =>
    share(some.filter(({ rank }) => rank >= 0 && rank < k).length, some.length);
  const named = results.filter(({ confident }) => confident.length > 0);
  const anyRight = named.filter(({ rank, confident }) => rank >= 0 && rank < confident.length);
  console.log(`${heading}: Acc@1 ${within(results, 1)}, Acc@5 ${within(results, 5)}, read ${within(results, 99)}`);
  console.log(`  confident ${share(named.length, results.length)}, first right ${within(named, 1)}`);
  console.log(`  one of those named right ${share(anyRight.length, named.length)}`);
  for (const [language, own] of Map.groupBy(results, (result) => result.language)) {
    console.log(`  ${language}: ${within(own, 1)}, ${within(own, 5)}`);
  }
}

const repos = [...new Set(rows.map(({ repo }) => repo))];
const heldOut = new Map(repos.map((repo) => [repo, fit(cases.filter((each) => each.repo !== repo))]));
report("each repository held out", (repo) => heldOut.get(repo) ?? WEIGHTS);
report("the shipped weights, on the data that they were fitted to", () => WEIGHTS);
console.log("fitted on all:", Object.entries(fit(cases)).map(([name, w]) => `${name}: ${w.toFixed(1)}`).join(", "));
