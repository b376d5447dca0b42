/** A backtest as a short text for a terminal. */

import { escapeControls, type Paint } from "../dry_run/transcript.ts";
import { issueFindings, pullFindings, scope, verdictOn } from "./phrases.ts";
import type { BacktestReport } from "./report.ts";
import { isTurnedAwayButMerged } from "./summary.ts";

const MAX_ROWS = 10;
const MAX_CELL = 60;

function cell(value: string | number): string {
  const characters = [...escapeControls(String(value)).replace(/\s+/g, " ")];
  return characters.length > MAX_CELL ? `${characters.slice(0, MAX_CELL - 1).join("")}…` : characters.join("");
}

function table(heading: readonly string[], rows: readonly (string | number)[][], paint: Paint): string[] {
  if (!rows.length) return [];
  const cells = [heading, ...rows.slice(0, MAX_ROWS)].map((row) => row.map(cell));
  const widths = heading.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const [top, ...lines] = cells.map((row) =>
    `  ${row.map((text, column) => text.padEnd(widths[column])).join("  ")}`.trimEnd()
  );
  const more = rows.length > MAX_ROWS ? [`  and ${rows.length - MAX_ROWS} more`] : [];
  return ["", paint("dim", top), ...lines, ...more];
}

function pullLines(report: BacktestReport, paint: Paint): string[] {
  const rows = report.pulls.filter(isTurnedAwayButMerged)
    .map((pull) => [`#${pull.number}`, verdictOn(pull), pull.author ?? "ghost", pull.title]);
  return [pullFindings(report), ...table(["merged", "Ozma", "author", "title"], rows, paint)];
}

function issueLines(report: BacktestReport, paint: Paint): string[] {
  const rows = report.summary.labels.map(({ label, right, wrong, missed }) => [label, right, wrong, missed]);
  return [
    ...issueFindings(report).map(([topic, finding]) => `${topic.padEnd(12)}${finding}`),
    ...table(["label", "right", "wrong", "missed"], rows, paint),
  ];
}

export function shortReport(report: BacktestReport, paint: Paint): string {
  const { repository, issues, pulls, suggestions, caveats, requests } = report;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length ? ["", paint("bold", title), ...lines] : [];
  const failures = [...issues, ...pulls].flatMap(({ number, error }) => error ? [[`#${number}`, error]] : []);
  const advice = suggestions.map(({ reason, config }) => escapeControls(`${reason}\n${config.replace(/^/gm, "    ")}`));
  return [
    paint("bold", `Backtest of ${repository}`),
    scope(report),
    ...section("Pull requests", pulls.length ? pullLines(report, paint) : []),
    ...section("Issues", issues.length ? issueLines(report, paint) : []),
    ...section("Failed", table(["case", "reason"], failures, paint).slice(1)),
    ...section("Try in your config", advice),
    ...section("What this cannot know", caveats.map((caveat) => paint("dim", `- ${caveat}`))),
    "",
    `Nothing was written to GitHub, and ${requests} requests were sent. --html FILE shows each case.`,
  ].join("\n");
}
