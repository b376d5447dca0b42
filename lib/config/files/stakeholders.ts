/** Who looks after which files. */
import ignore from "ignore";
import type { StakeholderRule } from "./stakeholders_file.ts";

export type { StakeholderRule };

/** The owners of these files, as `login` or `org/team`: those with the most files first. */
export function ownersOf(rules: readonly StakeholderRule[], paths: readonly string[]): string[] {
  const matchers = rules.map(({ pattern, owners }) => ({ owners, matcher: matcherFor(pattern) })).reverse();
  const tally = new Map<string, { owner: string; files: number }>();
  for (const path of new Set(paths.map((path) => path.replace(/^(\.?\/)+/, "")).filter(Boolean))) {
    for (const owner of matchers.find(({ matcher }) => matcher.ignores(path))?.owners ?? []) {
      const entry = tally.get(owner.toLowerCase()) ?? { owner, files: 0 };
      entry.files++;
      tally.set(owner.toLowerCase(), entry);
    }
  }
  return [...tally.values()].sort((a, b) => b.files - a.files).map(({ owner }) => owner);
}

/**
 * CODEOWNERS departs from gitignore: case counts, brackets are ordinary characters, and `docs/*` stops at subfolders.
 * https://docs.github.com/articles/about-code-owners#codeowners-syntax
 */
function matcherFor(pattern: string): ignore.Ignore {
  const literal = pattern.replace(/\\?([[\]])/g, "\\$1");
  const patterns = literal.endsWith("/*") ? [literal, `!${literal}/`] : [literal];
  return ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns);
}
