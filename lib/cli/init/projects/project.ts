/** What `init` learns of a project, and what it learns it from. */

export interface Project {
  /** The package manager. */
  readonly tool: string;
  /** Commands that install the dependencies on a hosted runner. Each runs only if the one before succeeded. */
  readonly install: readonly string[];
  /** Absent if no tests were found. It must work with no network, since the agent runs it too. */
  readonly test?: string;
}

/** The repository's files, by their paths from its root. */
export interface Files {
  /** Whether the root has an entry of this name. */
  has(name: string): boolean;
  /** Empty if the file is missing or cannot be read. */
  read(path: string): Promise<string>;
  list(folder: string): Promise<string[]>;
}

/** A command that runs `install` only on a runner that lacks the program. */
export function unlessPresent(program: string, install: string): string {
  return `(command -v ${program} >/dev/null || ${install})`;
}
