/** What is wrong with one of the repository's files, where, and how to mend it. */

export interface Problem {
  readonly severity: "error" | "warning";
  /** Relative to the repository. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The full key, as in `hooks[0].event`. */
  readonly key?: string;
  readonly message: string;
  readonly fix: string;
  /** The line itself. Left out where it may hold a secret. */
  readonly source?: string;
  /** A warning under which some work cannot be done. It fails `ozma check`, and lets runs do the rest. */
  readonly failsCheck?: boolean;
}

/** Thrown with every problem found, warnings included, when at least one is an error. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join("\n"));
  }
}

/** Puts the problems in reading order. Throws them all if one is an error, and otherwise returns them as warnings. */
export function throwOnErrors(problems: readonly Problem[]): Problem[] {
  const ordered = [...Map.groupBy(problems, (problem) => problem.file).values()]
    .flatMap((group) => group.sort((a, b) => a.line - b.line || a.column - b.column));
  if (ordered.some((problem) => problem.severity === "error")) throw new ConfigError(ordered);
  return ordered;
}

/** One line: `path:line:column: severity: key: message. Fix.` */
export function formatProblem(problem: Problem): string {
  return `${printable(problem.file)}:${problem.line}:${problem.column}: ${problem.severity}: ${describe(problem)}`;
}

/** The workflow command that makes Actions show the problem on the file. */
export function annotation(problem: Problem): string {
  const file = printable(problem.file).replace(/[%:,]/g, encodeURIComponent);
  const place = `file=${file},line=${problem.line},col=${problem.column}`;
  return `::${problem.severity} ${place}::${describe(problem).replaceAll("%", "%25")}`;
}

function describe({ key, message, fix }: Problem): string {
  return printable(`${key ? `${key}: ` : ""}${message}. ${fix}`);
}

/** Keys and values are quoted from the file: they must not start a log line or command of their own. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, " ").replaceAll("##[", "## [");
}

/** Where a file has more mistakes of one kind than this, the rest wait for the next check. */
export const MAX_PROBLEMS = 100;

export type Finding = Pick<Problem, "message" | "fix"> & Partial<Pick<Problem, "severity" | "key" | "failsCheck">>;

/** Gives a finding its place, by its offset in the text. It is an error unless it says otherwise. */
export type Locate = (offset: number, finding: Finding) => Problem;

export function locator(file: string, text: string): Locate {
  let starts: number[] | undefined;
  return (offset, finding) => {
    starts ??= [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    const source = text.slice(starts[low], high < starts.length ? starts[high] - 1 : undefined);
    const place = { file, line: low + 1, column: offset - starts[low] + 1 };
    return { severity: "error", ...place, ...finding, ...(source.length <= 1000 && { source }) };
  };
}

/** For what is wrong with a file as a whole. */
export function fileError(file: string, message: string, fix: string): ConfigError {
  return new ConfigError([{ severity: "error", file, line: 1, column: 1, message, fix }]);
}

/** Runs one step of a larger check. If it throws problems, they join the list and there is no result. */
export async function collect<Value>(
  problems: Problem[],
  step: () => Value | Promise<Value>,
  severity?: Problem["severity"],
): Promise<Value | undefined> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    problems.push(...error.problems.map((problem) => ({ ...problem, severity: severity ?? problem.severity })));
    return undefined;
  }
}
