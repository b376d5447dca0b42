/** Judging a sanitized comment by the HTML that an independent GFM parser makes of it. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { type Markdown, prose, trusted } from "../../lib/markdown/parts.ts";
import { ATTACKS, MARKUP, textOf } from "../support/fuzzing.ts";

export const ENDING = "<sub>The footer</sub>\n\n<!-- the marker -->";

export function render(markdown: string) {
  return micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
}

/** The template's text is trusted, and each `%` is the next untrusted value. */
export function fill(template: string, ...values: string[]): Markdown {
  const pieces = template.split("%");
  return { parts: pieces.flatMap((text, index) => [...prose(values[index - 1] ?? "").parts, ...trusted(text).parts]) };
}

const TEMPLATES = [
  "%",
  "%%",
  "Before % AFTER",
  "%\n\nAFTER\n\n%",
  "% AFTER %",
  "- %\n- %\n\nAFTER",
  "1. Item\n\n   %\n\nAFTER",
  "> %\n> %\n\nAFTER",
  "# %\n%",
  "| a | b |\n| - | - |\n| % | % |\n\nAFTER",
  "<details>\n<summary>%</summary>\n\n%\n\n</details>\n\nAFTER",
  "<details><summary>More</summary>\n%\n</details>\n\nAFTER",
  "`%` and **%** AFTER",
  "```\n%\n```\n\nAFTER %",
  "The [specs](%) and [%](https://good.example) AFTER",
  '<a href="%">%</a> AFTER',
  "%\n\nAFTER [docs]\n\n%\n\n[docs]: https://good.example",
];

const hostile = textOf([...MARKUP, ...ATTACKS, " #7", "GH-7", "\n/lgtm\n", "bors r+"]);
export const hostileComment = fc.tuple(fc.constantFrom(...TEMPLATES), hostile, hostile);

function decode(html: string) {
  return html.replace(/&#(?:x([\da-f]+)|(\d+));?|&(\w+);/gi, (_, hex, decimal, name) => {
    if (name) return ({ commat: "@", num: "#", amp: "&", nbsp: " " } as Record<string, string>)[name] ?? "?";
    return String.fromCharCode(hex ? parseInt(hex, 16) : Number(decimal));
  });
}

export function assertHarmless(template: string, sanitized: string, html: string) {
  const check = (holds: boolean, what: string) => assert(holds, `${what}\n${JSON.stringify(sanitized)}\n${html}`);
  const body = html.replace(/<p><sub>The footer<\/sub><\/p>\s*<!-- the marker -->\s*$/, "");
  check(body !== html, "the ending does not show");
  check(!/<[!?]/.test(body), "a comment survives");
  check(!/<(?:img|script|div)/i.test(body), "a forbidden tag survives");
  for (const tag of ["<details", "</details"]) {
    check(body.split(tag).length === template.split(tag).length, `the count of ${tag}> changed`);
  }
  const outsideCode = body.replace(/<code[^>]*>[^]*?<\/code>/g, "\0");
  // An address that is its own link text is not read for mentions.
  const nodes = outsideCode.replace(/(<a href="[^"]*">)(?:https?:\/\/|www\.|[\w.+-]+@)[^< \n]*/g, "$1").split(
    /<[^>]*>/,
  );
  check(!nodes.some((node) => /(?<![a-z\d])@[a-z\d]/i.test(decode(node))), "a mention is live");
  const text = decode(
    outsideCode.replace(/<\/(?:p|li|summary|t[dh]|h\d)>|<[ou]l\b[^>]*>/g, "\0").replace(/<[^>]*>/g, ""),
  );
  const closing = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)[:\s]+(?:(?:o\/r)?#\d|GH-\d|https:\S+\/issues\/\d)/i;
  check(!closing.test(text), "a closing keyword is live");
  const linkless = outsideCode.replace(/<a href="[^"]*">[^<]*/g, "<a>").split(/<[^>]*>/);
  check(
    !linkless.some((node) => /(?<![a-z\d&])(?:o\/r#|#|GH-)7(?![a-z\d])/i.test(decode(node))),
    "a reference is live",
  );
  check(!/href="https:\/\/github.com\/o\/r\/issues\/7/.test(body), "an issue's address is live");
  check(!/^[ \t]*(?:\/lgtm[ \t]*$|bors r\+)/m.test(sanitized), "a command is live");
  if (template.includes("AFTER")) check(body.replace(/<[^>]*>/g, "").includes("AFTER"), "trusted text is hidden");
  if (template.includes("\n\nAFTER")) check(text.includes("AFTER"), "trusted text became code");
  if (template.includes("[docs]")) check(!/evil[^>]*>docs/.test(body), "a trusted link was redefined");
}
