/**
 * Looks for each duplicate among all the reports filed before it, and counts how often a probable match is right.
 *
 *     deno run --allow-read tests/bench/duplicates.ts <reports.csv> <duplicates.csv>
 */
import { indexIssues, rankSimilarIssues } from "../../lib/workflows/triage/similarity/similarity.ts";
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

const words = (text: string): string[] => text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
const bags = reports.map(({ title, body }) => {
  const all = words(`${title} ${title} ${title} ${body}`);
  return { length: all.length, counts: Map.groupBy(all, (word) => word) };
});

/** The baseline: BM25 (k1 1.2, b 0.75) over plain words, with the title counted three times. */
function bm25(position: number): Row[] {
  const older = bags.slice(0, position);
  const meanLength = older.reduce((sum, { length }) => sum + length, 0) / position;
  const scores = older.map(() => 0);
  for (const word of bags[position].counts.keys()) {
    const holders = older.filter(({ counts }) => counts.has(word)).length;
    const rarity = Math.log(1 + (position - holders + 0.5) / (holders + 0.5));
    older.forEach(({ counts, length }, i) => {
      const count = counts.get(word)?.length ?? 0;
      scores[i] += rarity * count / (count + 1.2 * (0.25 + 0.75 * length / meanLength));
    });
  }
  return [...scores.keys()].sort((a, b) => scores[b] - scores[a]).map((i) => reports[i]);
}

console.log(`${reports.length} reports, ${originals.size} with an older duplicate`);
const ours = (position: number): Row[] => rankSimilarIssues(reports[position], reports.slice(0, position));
for (const [name, rank] of [["BM25", bm25], ["rankSimilarIssues", ours]] as const) {
  const ranks = reports.flatMap((report, i) =>
    originals.has(report.number) ? [rank(i).findIndex((match) => linked(report, match))] : []
  );
  const recall = (k: number): string => share(ranks.filter((rank) => rank >= 0 && rank < k).length, ranks.length);
  console.log(`${name}: recall@1 ${recall(1)}, @5 ${recall(5)}, @10 ${recall(10)}`);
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

const shown = reports.map((report) => ({
  report,
  matches: index.similarTo(report, 15, ({ number }) => number < report.number).filter(({ related }) => related)
    .slice(0, 3),
})).filter(({ matches }) => matches.length > 0);
const found = shown.filter(({ report, matches }) => matches.some((match) => linked(report, match)));
console.log(`reports given a related or probable match: ${share(shown.length, reports.length)}`);
console.log(`  duplicates whose original is among those: ${share(found.length, originals.size)}`);
