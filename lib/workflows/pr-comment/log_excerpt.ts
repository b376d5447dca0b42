/** The part of a job's log that explains its failure. */

import { stripVTControlCharacters } from "node:util";

const TIMESTAMP = /^\uFEFF?\d{4}-\d\d-\d\dT[\d:.]+Z ?/;
const STEP = /^##\[group\]Run /;
const STEP_FAILED = /^##\[error\]/;
/** How test runners and compilers announce a failure. */
const FAILURE =
  /\b(FAIL(ED|URE)?|ERROR|[A-Z]\w{0,40}(Error|Exception)|Traceback|panicked)\b|^\s*(not ok|panic:|E {3}|[✕✖✗×●])|\berror(\[\w+\]| [A-Z]+\d+)?:/;
/** What may be one, or only the name of a test that passed. */
const SUSPECT = /\b(error|fail(s|ed|ing|ure)?|fatal)\b/i;
const MAX_LINE = 1000;

/** Ozma knows only its own secrets, and GitHub masks only those that a workflow was given. */
const CREDENTIALS = new RegExp(
  [
    /\b(gh[pousr]_|github_pat_|glpat-|npm_|sk-|xox[abprs]-)[\w-]{20,}/,
    /\b(AKIA|ASIA)[A-Z\d]{16}\b/,
    /(?<=\b[Aa]uthorization: \w{1,10} )\S+/,
    /(?<=:\/\/[^\s/:@]{1,100}:)[^\s/@]{1,200}(?=@)/,
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]*/,
  ].map(({ source }) => source).join("|"),
  "g",
);

export function withoutCredentials(text: string): string {
  return text.replace(CREDENTIALS, "[redacted]");
}

/** The cut falls on white space, so that it cannot halve a secret and hide it from redaction. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  let end = length;
  while (end > 0 && /\S/.test(text[end])) end--;
  return `${text.slice(0, end)} […]`;
}

function linesOf(log: string): string[] {
  const lines = log.trimEnd().split(/\r?\n|\r/).map((line) =>
    stripVTControlCharacters(shorten(line.replace(TIMESTAMP, ""), MAX_LINE))
  );
  return withoutCredentials(lines.join("\n")).split("\n");
}

function* around(line: number, before: number, after: number): Generator<number> {
  for (let next = line; next <= line + after; next++) yield next;
  for (let next = line - 1; next >= line - before; next--) yield next;
}

/** Line numbers, the most telling first. A test can fail thousands of lines before its step ends. */
function* byImportance(lines: readonly string[]): Generator<number> {
  const errors = lines.flatMap((line, index) => STEP_FAILED.test(line) ? [index] : []);
  const end = errors[0] ?? lines.length - 1;
  const step = lines.findLastIndex((line, index) => index <= end && STEP.test(line));
  const inStep = (pattern: RegExp): number[] =>
    lines.flatMap((line, index) => index > step && index < end && pattern.test(line) ? [index] : []);
  const failures = inStep(FAILURE);

  yield* [end, step];
  yield* around(end, 15, 2);
  for (const line of [...failures.slice(0, 2), ...failures.slice(-2)]) yield* around(line, 3, 12);
  for (const line of errors.slice(1, 20)) yield* around(line, 8, 2);
  yield* around(end, 60, 5);
  for (const line of failures) yield* around(line, 3, 12);
  for (const line of inStep(SUSPECT)) yield* around(line, 1, 3);
}

/** What a note on the lines that are left out takes. */
const GAP_LENGTH = 30;

export function excerptOf(log: string, maxLength: number): string {
  const lines = linesOf(log);
  const whole = lines.join("\n");
  if (whole.length <= maxLength) return whole;

  const kept = new Set<number>();
  let room = maxLength - GAP_LENGTH;
  for (const index of byImportance(lines)) {
    if (lines[index] === undefined || kept.has(index)) continue;
    const standsAlone = !kept.has(index - 1) && !kept.has(index + 1);
    room -= lines[index].length + 1 + (standsAlone ? GAP_LENGTH : 0);
    if (room < 0) break;
    kept.add(index);
  }
  const order = [...kept].sort((a, b) => a - b);
  return [...order, lines.length].flatMap((index, position) => {
    const skipped = index - (order[position - 1] ?? -1) - 1;
    return [...skipped ? [`[${skipped} lines left out]`] : [], ...lines.slice(index, index + 1)];
  }).join("\n");
}
