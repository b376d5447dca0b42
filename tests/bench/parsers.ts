/**
 * Each parser on input built to be slow, at 256 KiB and 1 MiB. Linear time grows about fourfold, quadratic sixteenfold.
 * Run: deno run tests/bench/parsers.ts [parser]
 */
import { plainSuggestions } from "../../lib/workflows/review/anchors.ts";
import { excerptOf } from "../../lib/workflows/pr-comment/log_excerpt.ts";
import { whenToMergeFor } from "../../lib/workflows/pr-comment/merging.ts";
import { findCommand, mentions } from "../../lib/markdown/commands.ts";
import { parseDiff } from "../../lib/git/diff.ts";
import { removeHidden } from "../../lib/markdown/hidden_text.ts";
import { findIssueReferences } from "../../lib/markdown/references.ts";
import { logLine } from "../../lib/system/log_line.ts";
import { bullets, prose } from "../../lib/markdown/parts.ts";
import { parsePlaceholders } from "../../lib/markdown/placeholders.ts";
import { safeLine, sanitize } from "../../lib/markdown/sanitize.ts";
import { redact } from "../../lib/system/secrets.ts";

const secrets = ["aaaaaaaaaaaaaaaab", "ghs_0123456789"];
const options = { secrets, ending: "Footer", cutNotice: "(cut)" };

const PARSERS: Record<string, (text: string) => unknown> = {
  sanitize: (text) => sanitize(prose(text), options),
  "sanitize, no limit": (text) => sanitize(prose(text), { ...options, limit: Infinity }),
  "sanitize, many parts": (text) => sanitize(bullets(text.match(/[^]{1,100}/g)!.map(prose)), options),
  safeLine: (text) => safeLine(text, secrets, 256),
  redact: (text) => redact(text, secrets),
  removeHidden,
  logLine,
  commands: (text) => [findCommand(`${text}/oz-`, ["review"]), mentions(`${text}@`, "oz-agent")],
  references: (text) => findIssueReferences(text, { repository: "o/r", serverUrl: "https://github.com" }),
  diff: (text) => parseDiff(`diff --git a/a b/a\n@@ -1,9999999 +1,9999999 @@\n${text}`),
  "job log": (text) => excerptOf(text, 24_000),
  "merge request": (text) => whenToMergeFor(text, "main"),
  suggestions: plainSuggestions,
  placeholders: parsePlaceholders,
};

// deno-fmt-ignore
const REPEATED = [
  "a", " ", "\n", "a\n", "`", "`a``", "\\`", "```\n", "[", "]", "![", "[a](", "](a \"", "[a]: b\n", "[a]: \"\n", "[^", "(",
  "<", "<a ", "<a b='", "<b>", "<!--", "<?", "<!a", "> ", "> a\n", "- ", "* ", "-", "_", "|", "a|b\n-|-\n", "@", "@a ", "a@",
  "a.", "a-", "fix ", "fix-", "fixes #1 ", "fix [", "fix /", "#1", "&#", "&#64;", "http://", "www.", "http://a.b/[", "%61",
  "ghs_0123456789", "\u200b", "\x1b[", ":", "${", "diff --git a/a b/a\n", "@@ -1 +1 @@\n", "1",
];
const OPENERS = ["fix", "[a]:", "[a](", "<a", "@a", "```", "a\n-", "http://a", "> ", "<div>\n"];

const SHAPES = new Map<string, (size: number) => string>([
  ...REPEATED.map((unit) => [unit, (size: number) => unit.repeat(size / unit.length)] as const),
  ...OPENERS.flatMap((opener) =>
    [" ", "_", "a"].map((unit) => [`${opener}${unit}…`, (size: number) => `${opener}${unit.repeat(size)}!`] as const)
  ),
  ["growing backticks", (size) => Array.from({ length: Math.sqrt(2 * size) }, (_, n) => "`".repeat(n)).join("a")],
  ["nested comments", (size) => "<!-".repeat(size / 8) + "<!---->" + "- -->".repeat(size / 8)],
  ["deep list, blank lines", (size) => "- ".repeat(25) + "a" + "\n".repeat(size)],
]);

function milliseconds(parse: (text: string) => unknown, text: string): number {
  const start = performance.now();
  parse(text);
  return performance.now() - start;
}

console.log(`The slowest of ${SHAPES.size} inputs for each parser`);
for (const [name, parse] of Object.entries(PARSERS)) {
  if (Deno.args.length && !Deno.args.includes(name)) continue;
  const [{ shape, make, small }] = Array.from(
    SHAPES,
    ([shape, make]) => ({ shape, make, small: milliseconds(parse, make(2 ** 18)) }),
  ).sort((a, b) => b.small - a.small);
  const large = milliseconds(parse, make(2 ** 20));
  const figures = `${small.toFixed(0).padStart(5)} ms →${large.toFixed(0).padStart(6)} ms  ×${
    (large / small).toFixed(1)
  }`;
  console.log(`${name.padEnd(17)}${figures}  ${JSON.stringify(shape)}`);
}
