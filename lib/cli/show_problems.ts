/** Problems as a person reads them: the place, the line itself, and the fix. */
import { formatProblem, type Problem } from "../config/problems.ts";
import { counted } from "../system/counted.ts";
import type { Stream } from "./terminal.ts";

const EXCERPT_WIDTH = 100;

export function showProblems(stream: Stream, problems: readonly Problem[]): void {
  for (const problem of problems) {
    const colour = problem.severity === "error" ? "red" : "yellow";
    const label = `: ${problem.severity}: `;
    const [place, ...rest] = formatProblem({ ...problem, fix: "" }).trimEnd().split(label);
    stream.print(`${stream.paint("bold", place)}: ${stream.paint(colour, problem.severity)}: ${rest.join(label)}`);
    if (problem.source?.trim()) {
      const { text, indent } = excerpt(problem.source, problem.column - 1);
      stream.print(stream.paint("dim", `  ${problem.line} | `) + text);
      stream.print(
        stream.paint("dim", `  ${" ".repeat(`${problem.line}`.length)} | `) + indent + stream.paint(colour, "^"),
      );
    }
    stream.print(`  ${stream.paint("green", "fix:")} ${oneLine(problem.fix)}\n`);
  }
}

/** A file's text must neither steer the terminal nor start a command in an Actions log. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, " ").replaceAll("##[", "## [");
}

function excerpt(line: string, offset: number): { text: string; indent: string } {
  const start = line.length > EXCERPT_WIDTH ? Math.max(0, offset - EXCERPT_WIDTH / 2) : 0;
  const end = start + EXCERPT_WIDTH;
  const lead = start ? "…" : "";
  const text = oneLine(`${lead}${line.slice(start, end)}${end < line.length ? "…" : ""}`).toWellFormed();
  // Ideographs and emoji take two columns, and combining marks none.
  const indent = oneLine(lead + line.slice(start, offset)).replace(/\p{M}/gu, "")
    .replace(/[\p{Ideographic}\p{Emoji_Presentation}\u3000-\u30ff\uac00-\ud7af\uff01-\uff60]/gu, "  ").replace(
      /./gu,
      " ",
    );
  return { text, indent };
}

export function tally(problems: readonly Problem[]): string {
  const counts = Object.entries(Object.groupBy(problems, ({ severity }) => severity)).sort();
  return `${counts.map(([severity, { length }]) => counted(length, severity)).join(", ") || "No problems"}.`;
}
