/** What a file is for, judged by its path. */

export type Role = "source" | "test" | "docs" | "example" | "vendored" | "data";

const inFolder = (names: string): string => `(?:^|/)(?:${names.split(/\s+/).join("|")})/`;
const endingIn = (extensions: string): string => `\\.(?:${extensions.split(/\s+/).join("|")})$`;
const anyOf = (flags: string, ...patterns: string[]): RegExp => new RegExp(patterns.join("|"), flags);

const VENDORED = anyOf("i", inFolder("_?vendor(?:ed)? (?:third|3rd)[_-]?party node_modules dist \\.yarn"), "\\.min\\.");

/** The first that matches decides. Source is what is left, so a language needs no entry here. */
const ROLES: readonly [Role, RegExp][] = [
  ["vendored", VENDORED],
  [
    "test",
    anyOf(
      "",
      inFolder(`[Tt]ests? __\\w+__ specs? testdata fixtures? e2e tests?[-_]\\w+ [\\w.-]+[-_.][Tt]ests?`),
      "(?:^|/)(?:test_[^/]*|(?:conftest|tests?)\\.\\w+)$",
      "(?:[._-](?:test|spec|unittest)s?(?:-d)?|\\wTests?)\\.\\w+$",
    ),
  ],
  [
    "docs",
    anyOf(
      "i",
      endingIn("md mdx markdown rst adoc asciidoc rdoc pod txt \\d"),
      "^(?:[^/]+/)?(?:docs?|documentation|website)/",
      "(?:^|/)readme$",
    ),
  ],
  // Java's packages are folders too, and `com/example` holds no examples.
  ["example", anyOf("i", `(?<!/(?:com|org))${inFolder("_?examples? samples? demos? bench(?:es|marks?)? fuzz")}`)],
  [
    "data",
    anyOf(
      "i",
      endingIn(
        `json[5cl]? ya?ml toml ini cfg conf properties xml xsd plist csv tsv svg html? lock sum mod po pot map snap
        golden log out patch diff pem crt key ipynb dat resx xlf strings sublime-\\w+ tm\\w+`,
      ),
      "(?:^|/)\\.[^/]",
    ),
  ],
];

export function roleOf(path: string, text: string): Role {
  const role = ROLES.find(([, pattern]) => pattern.test(path))?.[0];
  if (role) return role;
  return extensionOf(path) || text.startsWith("#!") ? "source" : "data";
}

/** A folder's path ends in a slash. */
export function isVendored(path: string): boolean {
  return VENDORED.test(path);
}

export function extensionOf(path: string): string {
  return /\.(\w+)$/.exec(path)?.[1] ?? "";
}

const ABOUT: readonly [Role, RegExp][] = [
  ["docs", /^\W?doc(?:s|umentation)?[\]:]|\b(?:readme|typos?|in (?:the )?doc(?:s|umentation))\b/i],
  ["test", /^\W?tests?[\]:]|\b(?:flaky|(?:failing|broken|add|missing) (?:unit )?tests?)\b/i],
];

/** The roles of the files that an issue with this title is about. */
export function rolesInQuestion(title: string): Role[] {
  return ["source", ...ABOUT.filter(([, pattern]) => pattern.test(title)).map(([role]) => role)];
}
