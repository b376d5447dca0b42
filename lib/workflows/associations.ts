/** Which issues a pull request is about. */

import type { Pull } from "../github/model.ts";
import { findIssueReferences } from "../text/issue_references.ts";
import { issueOfBranch, issuesOfSpecFiles } from "./names.ts";
import type { Setting } from "./workflow.ts";

export function referencesIn(
  { repositoryName, serverUrl }: Setting,
  text: string,
): { number: number; closing: boolean }[] {
  return findIssueReferences(text, { repository: repositoryName, serverUrl });
}

/** The numbers that it names, the most deliberate first. Some may turn out not to be issues. */
export function namedNumbers(
  setting: Setting,
  pull: Pull,
  paths: readonly string[] = [],
  linked: readonly number[] = [],
): number[] {
  const written = [...referencesIn(setting, pull.title), ...referencesIn(setting, pull.body)]
    .sort((a, b) => Number(b.closing) - Number(a.closing)).map(({ number }) => number);
  const numbers = new Set([...linked, ...issueOfBranch(pull.branch), ...issuesOfSpecFiles(paths), ...written]);
  return [...numbers].filter((number) => number !== pull.number);
}
