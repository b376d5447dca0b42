/**
 * Cross-validates the labeler within each repository, for several sizes of history, and checks its probabilities.
 *
 *     deno run --allow-read tests/bench/labels.ts <labelled-issues.csv>
 */
import {
  CONFIDENT,
  guessLabels,
  type Labeler,
  type LabelGuess,
  trainLabeler,
} from "../../lib/workflows/triage/labeler/labeler.ts";
import { readRows, share } from "./triage_data.ts";

const FOLDS = 10;
const SHUFFLES = 3;

const issues = readRows(Deno.args[0], ["repo", "label", "title", "body"], "labels.ts <labelled-issues.csv>")
  .map((row) => ({ ...row, labels: [row.label] }));
type Row = (typeof issues)[number];
type Result = LabelGuess & { truth: string; repo: string };
const labelNames = [...new Set(issues.map(({ label }) => label))];

function shuffled(rows: Row[], seed: number): Row[] {
  const random = (): number => seed = Math.imul(seed, 1664525) + 1013904223 >>> 0;
  return rows.map((row) => ({ row, key: random() })).sort((a, b) => a.key - b.key).map(({ row }) => row);
}

function crossValidate(learn: (history: Row[]) => Labeler): Result[] {
  const results: Result[] = [];
  for (const [repo, rows] of Map.groupBy(issues, (issue) => issue.repo)) {
    for (let shuffle = 0; shuffle < SHUFFLES; shuffle++) {
      const order = shuffled(rows, 101 + shuffle);
      for (let fold = 0; fold < FOLDS; fold++) {
        const labeler = learn(shuffled(order.filter((_, i) => i % FOLDS !== fold), fold));
        for (const issue of order.filter((_, i) => i % FOLDS === fold)) {
          results.push({ ...labeler(issue)[0], truth: issue.label, repo });
        }
      }
    }
  }
  return results;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const right = (results: Result[]): number => results.filter(({ label, truth }) => label === truth).length;

function meanF1(results: Result[]): number {
  return mean(labelNames.map((name) => {
    const proposed = results.filter(({ label }) => label === name);
    return 2 * right(proposed) / (proposed.length + results.filter(({ truth }) => truth === name).length);
  }));
}

function summarize(history: string, results: Result[]): void {
  const scores = [...Map.groupBy(results, ({ repo }) => repo).values()].map(meanF1);
  const confident = results.filter(({ probability }) => probability >= CONFIDENT);
  console.log(
    `history ${history}: F1 ${mean(scores).toFixed(3)}, confident ${share(confident.length, results.length)}, ` +
      `of those right ${share(right(confident), confident.length)}`,
  );
}

summarize("none", crossValidate(() => (issue) => guessLabels(issue, labelNames)));
for (const size of [20, 60]) summarize(`${size}`, crossValidate((history) => trainLabeler(history.slice(0, size))));
const results = crossValidate(trainLabeler);
summarize("all", results);
for (const [repo, own] of Map.groupBy(results, ({ repo }) => repo)) console.log(`  ${repo}: ${meanF1(own).toFixed(3)}`);
for (const [from, to] of [[0, 0.6], [0.6, 0.7], [0.7, 0.8], [0.8, 0.9], [0.9, 1]]) {
  const band = results.filter(({ probability }) => probability >= from && probability < to);
  console.log(`  probability ${from} to ${to}: right ${share(right(band), band.length)}`);
}
