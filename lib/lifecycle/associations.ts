/** Which issues a pull request is about. */

import type { Pull } from "../github/model.ts";
import { findIssueReferences } from "../markdown/references.ts";
import { issueOfBranch, issuesOfSpecFiles } from "./names.ts";
import type { RunInfo } from "../engine/workflow.ts";

export function referencesIn(
  { repositoryName, serverUrl }: RunInfo,
  text: string,
): { number: number; closing: boolean }[] {
  return findIssueReferences(text, { repository: repositoryName, serverUrl });
}

/** The numbers that it names, the most deliberate first. Some may turn out not to be issues. */
export function namedNumbers(
  run: RunInfo,
  pull: Pull,
  paths: readonly string[] = [],
  linked: readonly number[] = [],
): number[] {
  const written = [...referencesIn(run, pull.title), ...referencesIn(run, pull.body)]
    .sort((a, b) => Number(b.closing) - Number(a.closing)).map(({ number }) => number);
  const numbers = new Set([
    ...linked,
    ...issueOfBranch(pull.branch),
    ...issuesOfSpecFiles(run.config, paths),
    ...written,
  ]);
  return [...numbers].filter((number) => number !== pull.number);
}
