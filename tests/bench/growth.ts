/**
 * Times ranking and training at their ordinary sizes and at ten times those. Each case runs in a fresh process, so its
 * time includes warming up and its peak memory is its own. Of three runs, it prints the least time and the most memory.
 *
 *     deno run -A tests/bench/growth.ts <reports.csv> <labelled-issues.csv>
 */
import { cpuUsage, resourceUsage } from "node:process";
import { trainLabeler } from "../../lib/workflows/triage/labeler/labeler.ts";
import { indexIssues, rankSimilarIssues } from "../../lib/workflows/triage/similarity/similarity.ts";
import { readRows } from "./triage_data.ts";

const USAGE = "growth.ts <reports.csv> <labelled-issues.csv>";
const RUNS = 3;
const [reportsPath, issuesPath, only] = Deno.args;

interface Issue {
  number: number;
  title: string;
  body: string;
  labels: string[];
}

/** Repeats `rows` up to `count`. Each round respells the long words, so that the vocabulary grows as a real one does. */
function stretch(rows: Omit<Issue, "number">[], count: number): Issue[] {
  return Array.from({ length: count }, (_, i) => {
    const round = Math.floor(i / rows.length);
    const { title, body, labels } = rows[i % rows.length];
    const respell = (text: string): string =>
      round ? text.replace(/[a-z]{9,}/gi, (word) => word + String.fromCharCode(97 + round)) : text;
    return { number: i + 1, title: respell(title), body: respell(body), labels };
  });
}

function reports(count: number): Issue[] {
  const rows = readRows(reportsPath, ["Summary", "Description"], USAGE);
  return stretch(rows.map((row) => ({ title: row.Summary, body: row.Description, labels: [] })), count);
}

/** With `areas`, each issue also gets one of that many arbitrary labels: nothing to learn, the slowest case. */
function history(count: number, areas = 0): Issue[] {
  const rows = readRows(issuesPath, ["label", "title", "body"], USAGE);
  const mixed = [0, 1, 2, 3, 4].flatMap((start) => rows.filter((_, i) => i % 5 === start));
  return stretch(
    mixed.map((row, i) => ({ ...row, labels: areas ? [row.label, `area ${i % areas}`] : [row.label] })),
    count,
  );
}

/** Replaces the last bodies with five million characters each of the texts that make regular expressions and tokenizers slow. */
function withDegenerateBodies(issues: Issue[]): Issue[] {
  ["a", "aB", "<!--", "`", "*", " ", "\n", "1.", "漢字", "e\u0301\u0323"].forEach((unit, i) => {
    // Through JSON, as from GitHub: `repeat` alone is lazy, and would leave building the string to the timed part.
    issues[issues.length - 1 - i].body = JSON.parse(JSON.stringify(unit.repeat(5_000_000 / unit.length)));
  });
  return issues;
}

const rank = (issues: Issue[]) => (): unknown => rankSimilarIssues(issues[issues.length - 1], issues);
const train = (issues: Issue[]) => (): unknown => trainLabeler(issues)(issues[issues.length - 1]);
const sweep = (issues: Issue[]) => (): unknown => {
  const index = indexIssues(issues);
  return issues.slice(-100).map((issue) => index.similarTo(issue));
};

const CASES: Record<string, () => () => unknown> = {
  "rank 1 against 2,500": () => rank(reports(2500)),
  "rank 1 against 2,500, ten degenerate": () => rank(withDegenerateBodies(reports(2500))),
  "rank 100 against 2,500": () => sweep(reports(2500)),
  "rank 1 against 25,000": () => rank(reports(25_000)),
  "train on 300": () => train(history(300)),
  "train on 300, ten degenerate": () => train(withDegenerateBodies(history(300))),
  "train on 300 with 60 labels": () => train(history(300, 57)),
  "train on 3,000": () => train(history(3000)),
  "train on 3,000 with 60 labels": () => train(history(3000, 57)),
};

if (only) {
  const work = CASES[only]();
  const [start, cpuStart] = [performance.now(), cpuUsage()];
  work();
  const { user, system } = cpuUsage(cpuStart);
  console.log(
    JSON.stringify({
      ms: performance.now() - start,
      cpuMs: (user + system) / 1000,
      megabytes: resourceUsage().maxRSS / 1024,
    }),
  );
} else {
  for (const name of Object.keys(CASES)) {
    const args = ["run", "-A", import.meta.url, reportsPath ?? "", issuesPath ?? "", name];
    const runs = Array.from({ length: RUNS }, (): { ms: number; cpuMs: number; megabytes: number } => {
      const { code, stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
      if (code !== 0) Deno.exit(code);
      return JSON.parse(new TextDecoder().decode(stdout));
    });
    const least = (key: "ms" | "cpuMs"): string => (Math.min(...runs.map((run) => run[key])) / 1000).toFixed(2);
    const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
    console.log(`${name}: ${least("ms")} s, ${least("cpuMs")} s of CPU, ${peak.toFixed(0)} MB`);
  }
}
