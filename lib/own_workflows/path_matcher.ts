import ignore from "ignore";

/** Gitignore patterns, except that a plain name means the one at the root, and not every file of that name. */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const anchored = patterns.map((pattern) => pattern.replace(/^(!?)([^!/*?[][^/*?[]*\/?)$/, "$1/$2"));
  const matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (path) => matcher.ignores(path);
}
