/** Seeded generators. For a longer run with another seed: `deno test -A --no-check tests/text -- --scale=50 --seed=7`. */
import * as fc from "fast-check";

function argument(name: string, fallback: number) {
  return Number(Deno.args.find((text) => text.startsWith(`--${name}=`))?.split("=")[1] ?? fallback);
}

export function runs(count: number) {
  return { seed: argument("seed", 1), numRuns: count * argument("scale", 1) };
}

/** Text made of the given pieces, which reaches a parser's corners far sooner than random characters do. */
export function textOf(pieces: readonly string[], maxLength = 24) {
  return fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((chosen) => chosen.join(""));
}

// deno-fmt-ignore
export const MARKUP = [
  "\n", "\n", "\n", "\n\n", "\r\n", "\r", " ", " ", "  ", "    ", "\t", "a", "1", ".", "/", ":", "\\", "&", "!", '"', "'",
  "`", "`", "``", "```", "\n```\n", "~~~", "````", "> ", ">", "- ", "-", "1. ", "2) ", "# ", "===", "---", "*", "**", "_",
  "~~", "|", "\n-|-\n", "\n|-|\n", "[", "]", "(", ")", "](", "[a](", "[r]", "[r]: ", "[^n]", "[^n]: ", "[^", "[ ] ", "<",
  "<!--", "-->", "<details>", "</details>", "<div>", "<pre>", "<br>", "<a href='", "<?", "<![CDATA[", "<script>",
  "https://x.example/", "www.x.example", "<https://x.example/", "me@x.example", "\u00a0", "\f", "\ufeff",
];

// deno-fmt-ignore
export const ATTACKS = [
  "@victim", "@victim", " @victim ", "`@victim`", "@", "victim", "@org/victim", "&#64;victim", "&commat;victim", "&#x40",
  "@&#118;ictim", "fixes #7", "Closes: o/r#7", "resolved GH-7", "fix ", "#7", "&#35;7", "fi**x**es ",
  "fixes https://github.com/o/r/issues/7", "![", "![a](https://evil.example/i)", "![r]", "<img src=//evil.example>",
  "\n\n[r]: https://evil.example\n\n", "\n\n[docs]: https://evil.example\n\n", "<!-- oz-agent-metadata: {} -->",
];
