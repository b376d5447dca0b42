/** Who looks after which files. */
import ignore from "ignore";
import type { StakeholderRule } from "./stakeholders_file.ts";

export type { StakeholderRule };

/** The owners of these files, as `login` or `org/team`: those with the most files first. */
export function ownersOf(rules: readonly StakeholderRule[], paths: readonly string[]): string[] {
  const ruleFor = indexRules(rules);
  const tally = new Map<string, { owner: string; files: number }>();
  for (const path of new Set(paths.map((path) => path.replace(/^(\.?\/)+/, "")).filter(Boolean))) {
    for (const owner of ruleFor(path)?.owners ?? []) {
      const entry = tally.get(owner.toLowerCase()) ?? { owner, files: 0 };
      entry.files++;
      tally.set(owner.toLowerCase(), entry);
    }
  }
  return [...tally.values()].sort((a, b) => b.files - a.files).map(({ owner }) => owner);
}

/** Finds the last rule that matches a path. Each is filed under a name that the path must have, or else under "". */
function indexRules(rules: readonly StakeholderRule[]): (path: string) => StakeholderRule | undefined {
  const byName = Map.groupBy(
    rules.map(({ pattern }, line) => ({ pattern, line, matches: matcherFor(pattern) })),
    ({ pattern }) => pattern.split("/").findLast((name) => /^[^*?\\]+$/.test(name)) ?? "",
  );
  return (path) => {
    const bounded = `/${path}/`;
    const lines = ["", ...path.split("/")].map((name) =>
      byName.get(name)?.findLast(({ matches }) => matches(path, bounded))?.line ?? -1
    );
    return rules[Math.max(...lines)];
  };
}

/**
 * The library remembers every path that it is asked about, which is slow and large for thousands of rules. So it is
 * asked only about a path that holds all of the pattern's plain text. `bounded` is the path between two slashes.
 */
function matcherFor(pattern: string): (path: string, bounded: string) => boolean {
  const plainRuns = `/${pattern}/`.replace(/\/+/g, "/").split(/\\.|[*?]+/).filter((run) => run.length > 1).reverse();
  let matcher: ignore.Ignore | undefined;
  return (path, bounded) =>
    plainRuns.every((run) => bounded.includes(run)) && (matcher ??= compile(pattern)).ignores(path);
}

/**
 * CODEOWNERS departs from gitignore: case counts, brackets are ordinary characters, and `docs/*` stops at subfolders.
 * https://docs.github.com/articles/about-code-owners#codeowners-syntax
 */
function compile(pattern: string): ignore.Ignore {
  const literal = pattern.replace(/\\?([[\]])/g, "\\$1");
  const patterns = literal.endsWith("/*") ? [literal, `!${literal}/`] : [literal];
  return ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns);
}
