/**
 * Looks for each duplicate among all the reports filed before it, and counts how often a probable match is right.
 *
 *     deno run --allow-read tests/bench/duplicates.ts <reports.csv> <duplicates.csv>
 */
import { indexIssues, rankSimilarIssues } from "../../lib/text/similarity.ts";
import { readRows, share } from "./triage_data.ts";

const USAGE = "duplicates.ts <reports.csv> <duplicates.csv>";
const reports = readRows(Deno.args[0], ["Issue id", "Summary", "Description", "Resolution"], USAGE).map((row) => ({
  number: Number(row["Issue id"]),
  title: row.Summary,
  body: row.Description,
  closedAsDuplicate: row.Resolution === "Duplicate",
})).sort((a, b) => a.number - b.number);
type Row = (typeof reports)[number];

const known = new Set(reports.map(({ number }) => number));
const originals = new Map<number, Set<number>>();
for (const row of readRows(Deno.args[1], ["Issue id", "Duplicate id"], USAGE)) {
  for (const other of row["Duplicate id"].split(",")) {
    const [older, newer] = [Number(row["Issue id"]), Number(other)].sort((a, b) => a - b);
    if (older === newer || !known.has(older) || !known.has(newer)) continue;
    originals.set(newer, (originals.get(newer) ?? new Set<number>()).add(older));
  }
}
const linked = (report: Row, match: Row): boolean => originals.get(report.number)?.has(match.number) ?? false;

const ranks = reports.flatMap((report, i) =>
  originals.has(report.number)
    ? [rankSimilarIssues(report, reports.slice(0, i), 10).findIndex((match) => linked(report, match))]
    : []
);
console.log(`${reports.length} reports, ${ranks.length} with an older duplicate`);
for (const k of [1, 5, 10]) {
  console.log(`recall@${k}: ${share(ranks.filter((rank) => rank >= 0 && rank < k).length, ranks.length)}`);
}

const index = indexIssues(reports);
const named = reports.map((report) => ({
  report,
  matches: index.similarTo(report, 10, ({ number }) => number < report.number).filter(({ probable }) => probable),
})).filter(({ matches }) => matches.length > 0);
const precision = (right: (report: Row, match: Row) => boolean): string =>
  share(named.filter(({ report, matches }) => matches.some((match) => right(report, match))).length, named.length);
const marked = (a: Row, b: Row): boolean => linked(a, b) || a.closedAsDuplicate || b.closedAsDuplicate;
const sameTitle = (a: Row, b: Row): boolean => a.title.trim().toLowerCase() === b.title.trim().toLowerCase();
console.log(`reports given a probable match: ${share(named.length, reports.length)}`);
console.log(`  the pair is linked: ${precision(linked)}`);
console.log(`  or one of the two was closed as a duplicate: ${precision(marked)}`);
console.log(`  or their titles are the same: ${precision((a, b) => marked(a, b) || sameTitle(a, b))}`);
