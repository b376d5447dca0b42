/** Markdown much as GitHub renders it, with no markup of the writer's own and nothing that loads. */

import MarkdownIt from "markdown-it";
import type { Text } from "../report.ts";
import { escape, Html, markup } from "./html.ts";
import { type Links, OUTSIDE_LINKS } from "./links.ts";

/** Tags that Ozma's own wording uses or a template well might. They count only without attributes. */
const HARMLESS = /^<(\/?)(details|summary|sub|sup|b|i|em|strong|code|kbd|br)\s*\/?>$/i;
const MARKUP = /<!--[^]*?(?:-->|$)|<[^<>]*>|[<>]/g;

/** What one rendering keeps track of: the tags that are open. */
type Open = string[];

/** Any other tag shows as text, and none can close or outlast what surrounds it. */
function rawHtml({ content, type, level }: { content: string; type: string; level: number }, open: Open): string {
  const isOutermost = type === "html_block" && level === 0;
  return content.replace(MARKUP, (tag) => {
    if (tag.startsWith("<!--") && tag.endsWith("-->")) return "";
    const [, closing, name] = HARMLESS.exec(tag.toLowerCase()) ?? [];
    const fits = closing ? open.at(-1) === name : name !== undefined;
    if (!fits || (!isOutermost && (name === "details" || name === "summary"))) return escape(tag);
    if (closing) open.pop();
    else if (name !== "br") open.push(name);
    return `<${closing}${name}>`;
  });
}

const parser = new MarkdownIt({ html: true, linkify: true, breaks: true });
parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
parser.validateLink = (url) => /^(https?:|mailto:)/i.test(url) || !/^[^/?#]*:/.test(url);
const { rules } = parser.renderer;
rules.html_block = rules.html_inline = (tokens, index, _options, env) => rawHtml(tokens[index], env!.open as Open);
rules.image = (tokens, index) =>
  markup`<span class="image">Image: ${tokens[index].content || "not loaded"}</span>`.source;
rules.link_open = (tokens, index, _options, env) => {
  const href = (env!.links as Links)(String(tokens[index].attrGet("href")));
  env!.inLink = true;
  return (href ? markup`<a href="${href}" rel="noreferrer">` : markup`<a class="nowhere">`).source;
};
rules.link_close = (_tokens, _index, _options, env) => {
  env!.inLink = false;
  return "</a>";
};
rules.text = (tokens, index, _options, env) =>
  escape(tokens[index].content).replace(/(?<=^|[\s(])(@[\w-]+|#\d+\b)/g, (reference) => {
    const href = !env!.inLink && (env!.links as Links)(reference);
    return (href ? markup`<a href="${href}">${reference}</a>` : markup`<span class="reference">${reference}</span>`)
      .source;
  });
const fence = rules.fence!;
rules.fence = (tokens, index, ...rest) =>
  tokens[index].info.trim() === "suggestion"
    ? markup`<div class="suggestion"><div>Suggested change</div><pre>${tokens[index].content}</pre></div>`.source
    : fence(tokens, index, ...rest);
rules.made_by = (tokens, index) => tokens[index].content;

const lettersOf = (line: string): string => line.replace(/[^\p{L}\p{N}]/gu, "");

/** Sanitizing adds a character or a line here and there, so each posted line is looked for among those it was made from. */
function templatesByLine({ markdown, parts }: Text): string[][] {
  const made = [{ text: "", templates: new Set<string>() }];
  for (const { text, template } of parts) {
    text.split("\n").forEach((piece, index) => {
      if (index) made.push({ text: "", templates: new Set() });
      made.at(-1)!.text += lettersOf(piece);
      if (template && piece.trim()) made.at(-1)!.templates.add(template);
    });
  }
  let next = 0;
  return markdown.split("\n").map(lettersOf).map((line) => {
    const found = line ? made.slice(next, next + 20).findIndex(({ text }) => text === line) : -1;
    return found < 0 ? [] : [...made[(next += found + 1) - 1].templates];
  });
}

function badges(templates: readonly string[]): Html {
  return markup`<div class="made">${templates.map((id) => markup`<a href="#template-${id}">${id}</a>`)}</div>`;
}

/** Each block comes after the ids of the templates that made it, where those differ from the last block's. */
export function renderText(text: Text, links: Links = OUTSIDE_LINKS): Html {
  const env = { open: [] as Open, links };
  const byLine = templatesByLine(text);
  const unplaced = new Set(text.parts.flatMap(({ template }) => template ?? []));
  let last = "";
  const tokens = parser.parse(text.markdown, env).flatMap((token) => {
    const templates = token.level === 0 && token.map ? [...new Set(byLine.slice(...token.map).flat())] : [];
    if (!templates.length || templates.join() === last) return [token];
    last = templates.join();
    for (const id of templates) unplaced.delete(id);
    const badge = { type: "made_by", nesting: 0, content: badges(templates).source };
    return [Object.assign(Object.create(token), badge), token];
  });
  const body = parser.renderer.render(tokens, parser.options, env);
  const closing = env.open.reverse().map((name) => `</${name}>`).join("");
  return markup`<div class="markdown">${new Html(body + closing)}${unplaced.size > 0 && badges([...unplaced])}</div>`;
}
