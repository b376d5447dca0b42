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
}

/** Thrown with every problem found, warnings included, when at least one is an error. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join("\n"));
  }
}

/** Returns the problems, which are then all warnings, or throws them all if one is an error. */
export function throwOnErrors(problems: readonly Problem[]): Problem[] {
  if (problems.some((problem) => problem.severity === "error")) throw new ConfigError(problems);
  return [...problems];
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
