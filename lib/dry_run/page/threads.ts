/** The page's first view: each issue and pull request, much as GitHub shows it. */

import type { Activity, DryRunReport, Finding, Post, Text, Thread } from "../report.ts";
import { diffAbove, wholeDiff } from "./diff.ts";
import { type Html, markup } from "./html.ts";
import { type Links, pushId } from "./links.ts";
import { renderText } from "./markdown.ts";

type Colors = DryRunReport["labelColors"];

const isColor = (color: unknown): boolean => typeof color === "string" && /^[0-9a-f]{6}$/i.test(color);

/** The page's policy forbids `style` attributes, so each colour is a class. */
export function labelStyles(colors: Colors): string {
  return [...new Set(Object.values(colors))].filter(isColor).map((color) => `.c${color}{--label:#${color}}`).join("");
}

export function labels(names: readonly string[], colors: Colors): Html[] {
  return names.map((name) =>
    markup` <span class="label ${isColor(colors[name]) && `c${colors[name]}`}">${name}</span>`
  );
}

function finding(found: Finding, links: Links): Html {
  const { path, startLine, line, body } = found;
  const place = `${path}:${startLine ? `${startLine}-` : ""}${line}`;
  const text = renderText(body, links);
  return markup`<div class="finding"><div class="path">${place}</div>${diffAbove(found)}${text}</div>`;
}

/** GitHub leaves no trace of it, but people were notified, so its text stays within reach. */
function deletedPost({ body }: Post, links: Links): Html {
  const summary = "Ozma posted a comment here, and later deleted it";
  return markup`<details class="activity deleted"><summary>${summary}</summary>${renderText(body, links)}</details>`;
}

function post(posted: Post, links: Links): Html {
  if (posted.deleted) return deletedPost(posted, links);
  const { author, verb, workflow, body, earlier, seen, findings = [] } = posted;
  const render = (text: Text): Html => renderText(text, links);
  const [name, bot] = author.split(/(?=\[bot\]$)/);
  const initial = workflow ? "Oz" : name.split("-").at(-1)!.slice(0, 1).toUpperCase();
  const botTag = bot && markup`<span class="tag">bot</span>`;
  const workflowTag = workflow && markup`<span class="tag workflow">${workflow}</span>`;
  const reaction = seen &&
    markup`<span class="tag reaction"><span role="img" aria-label="Reacted with eyes"></span> Ozma</span>`;
  const edits = earlier.length > 0 &&
    markup`<details class="earlier"><summary>Before it was edited</summary>${earlier.map(render)}</details>`;
  return markup`<article class="post ${workflow && "ours"} ">
<span class="avatar" aria-hidden="true">${initial}</span>
<header><b>${name}</b>${botTag}<span class="muted">${verb}</span>${workflowTag}</header>
${body.markdown !== "" && render(body)}${findings.map((found) => finding(found, links))}${reaction}${edits}</article>`;
}

function activity({ author, text, labels: names = [], diff, check }: Activity, id: string, colors: Colors): Html {
  const line = markup`<b>${author.replace(/\[bot\]$/, "")}</b> ${text}${labels(names, colors)}`;
  const content = diff ? markup`<details id="${id}"><summary>${line}</summary>${wholeDiff(diff)}</details>` : line;
  return markup`<div class="activity ${check}">${content}</div>`;
}

const reference = ({ number }: Thread): string => number ? `#${number}` : "new";

function section(thread: Thread, colors: Colors, links: Links): Html {
  const { number, title, state, branch, items } = thread;
  const kind = branch === undefined ? "Issue" : markup`Pull request from <code>${branch}</code>`;
  const tags = labels(thread.labels, colors);
  const history = items.map((item, index) =>
    item.type === "post" ? post(item, links) : activity(item, pushId(number, index), colors)
  );
  return markup`<section class="thread" id="thread-${number}">
<h2>${title} <span class="muted">${reference(thread)}</span></h2>
<p class="facts"><span class="state ${state}">${state}</span> <span class="muted">${kind}</span>${tags}</p>
<div class="history">${history}</div></section>`;
}

export function threadsView({ threads, labelColors }: DryRunReport, links: Links): Html {
  if (!threads.length) return markup`<p class="muted">This dry run has no issue or pull request.</p>`;
  // Where Ozma said the most comes first.
  const ordered = threads.toSorted((a, b) => postsByOzma(b) - postsByOzma(a));
  const contents = ordered.map((thread) =>
    markup`<a href="#thread-${thread.number}"><span class="muted">${reference(thread)}</span> ${thread.title}</a>`
  );
  const sections = ordered.map((thread) => section(thread, labelColors, links));
  return markup`<nav class="contents" aria-label="Threads">${contents}</nav><div>${sections}</div>`;
}

function postsByOzma({ items }: Thread): number {
  return items.filter((item) => item.type === "post" && item.workflow && !item.deleted).length;
}
