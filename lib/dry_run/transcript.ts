/** A dry run as text for a terminal. */

import { counted } from "../system/counted.ts";
import type { DryRunReport, Entry, Step, WorkflowRun, Write } from "./report.ts";

export type Paint = (style: "bold" | "dim" | "red" | "green" | "yellow" | "cyan", text: string) => string;

const OUTCOME_STYLES = { done: "green", skipped: "yellow", failed: "red" } as const;

/** Shows what a terminal would obey, or a runner's log, and leaves every other character as it was posted. */
export function escapeControls(text: string): string {
  return text.replace(/\r\n?/g, "\n").replace(
    /(?![\n\t])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]|(?<=##)\[/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** JSON leaves some control characters as they are. Their escapes mean the same to whatever parses it. */
export function safeJson(report: object): string {
  return escapeControls(JSON.stringify(report, null, 2));
}

function line(text: string): string {
  return escapeControls(text).replaceAll("\n", " ");
}

/** The bar keeps anyone's text from passing for a line of the report, or for a workflow command. */
function quoted(text: string | undefined, paint: Paint): string[] {
  return text ? escapeControls(text).split("\n").map((text) => `${paint("dim", "│")}${text && " "}${text}`) : [];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((text) => text && `  ${text}`);
}

/** @param entries all of its workflow's */
export function headingOf({ effect, comment, summary }: Write, entries: readonly Entry[]): string {
  const isOfStart = entries.some((entry) => entry.type === "write" && entry.isStart && entry.comment === comment);
  return effect === "delete_comment" && isOfStart ? "delete the start comment" : summary;
}

function writeLines({ title, body, findings = [] }: Write, heading: string, paint: Paint): string[] {
  return [
    paint("cyan", line(heading)),
    ...quoted([title, body?.markdown].filter(Boolean).join("\n\n"), paint),
    ...findings.flatMap(({ path, startLine, line: last, body }) => [
      paint("cyan", line(`inline comment on ${path}:${startLine ? `${startLine}-` : ""}${last}`)),
      ...quoted(body.markdown, paint),
    ]),
  ];
}

/** One line for a hook, a notice or a warning, and the text that goes under it. */
export function describeEntry(entry: Exclude<Entry, Write>): { heading: string; text?: string } {
  if (entry.type === "warning") return { heading: "warning", text: entry.text };
  if (entry.type === "hook") {
    const { event, name, result, blocked, output } = entry;
    return { heading: `hook ${event} "${name}": ${result}${blocked ? ", blocked" : ""}`, text: output };
  }
  const { services, title, text, button, url } = entry;
  const lines = [title, text, button && `${button}: ${url}`].filter(Boolean);
  return { heading: `notice to ${services.join(", ")} (not sent)`, text: lines.join("\n") };
}

function runLines({ workflow, number, outcome, notes, entries }: WorkflowRun, paint: Paint): string[] {
  const details = entries.flatMap((entry) => {
    if (entry.type === "write") return writeLines(entry, headingOf(entry, entries), paint);
    const { heading, text } = describeEntry(entry);
    return [paint("yellow", line(heading)), ...quoted(text, paint)];
  });
  return [
    "",
    `${paint("bold", workflow)}${number ? ` on #${number}` : ""}: ${paint(OUTCOME_STYLES[outcome], outcome)}`,
    ...indented([...details, ...notes.length ? [paint("dim", "note"), ...quoted(notes.join("\n\n"), paint)] : []]),
  ];
}

function stepLines({ title, quote, outcome, obstacle, runs }: Step, index: number, paint: Paint): string[] {
  return [
    "",
    paint("bold", `${index + 1}. ${line(title)}`),
    ...indented([
      ...quoted(quote, paint),
      ...obstacle ? [`${paint(OUTCOME_STYLES[outcome], outcome)}: ${line(obstacle)}`] : [],
      ...runs.flatMap((run) => runLines(run, paint)),
    ]),
  ];
}

/** Such as "12 events: 11 done, 1 skipped, 0 failed." */
export function tally(steps: readonly Step[]): string {
  const counts = Object.keys(OUTCOME_STYLES).map((name) =>
    `${steps.filter(({ outcome }) => outcome === name).length} ${name}`
  );
  return `${counted(steps.length, "event")}: ${counts.join(", ")}.`;
}

export function transcript({ repository, configFile, caveats, steps }: DryRunReport, paint: Paint): string {
  return [
    paint("bold", line(`Dry run on ${repository}, with ${configFile ?? "the bundled config"}`)),
    ...caveats.map((caveat) => paint("dim", line(caveat))),
    ...steps.flatMap((step, index) => stepLines(step, index, paint)),
    "",
    `${tally(steps)} Nothing was sent to GitHub.`,
  ].join("\n");
}
