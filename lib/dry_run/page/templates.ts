/** The page's view of the registry: every template, its default beside the repository's own text. */

import { TEMPLATE_IDS, type TemplateId, TEMPLATES, type Wording } from "../../templates.ts";
import { DEFAULT_WORDING, statusOf } from "../../wording.ts";
import { type DryRunReport, plainText, type Text } from "../report.ts";
import { preview } from "../samples.ts";
import { type Html, markup } from "./html.ts";
import { NO_LINKS } from "./links.ts";
import { renderText } from "./markdown.ts";

/** The first text in which this dry run posted each template. */
function postedTexts({ steps }: DryRunReport): Map<string | undefined, Text> {
  const texts = steps.flatMap(({ runs }) => runs).flatMap(({ entries }) => entries).flatMap((entry) =>
    entry.type === "write" ? [entry.body, ...entry.findings?.map(({ body }) => body) ?? []] : []
  ).filter((text) => text !== undefined);
  return new Map(texts.reverse().flatMap((text) => text.parts.map(({ template }) => [template, text] as const)));
}

function version(heading: string, id: TemplateId, wording: Wording, { names }: DryRunReport): Html {
  const source = wording.overrides[id] ?? TEMPLATES[id].text;
  const sample = renderText(plainText(preview(id, wording, names)), NO_LINKS);
  return markup`<div><h5>${heading}</h5><pre>${source.trimEnd()}</pre><h6>With sample values</h6>${sample}</div>`;
}

function ownVersion(id: TemplateId, report: DryRunReport): Html {
  const status = statusOf(id, report.wording);
  if (status === "overridden") return version("Your text", id, report.wording, report);
  const advice = status === "silenced" ? "Nothing is said." : markup`<code>ozma templates edit ${id}</code>`;
  return markup`<div><h5>Your text</h5><p class="muted">${advice}</p></div>`;
}

function card(id: TemplateId, report: DryRunReport, posted: Text | undefined): Html {
  const status = statusOf(id, report.wording);
  const tags = [status !== "default" && status, posted && "posted"].filter(Boolean);
  const asPosted = posted &&
    markup`<div class="posted"><h5>The whole post, from this dry run</h5>${renderText(posted, NO_LINKS)}</div>`;
  const byDefault = version("Default", id, { ...report.wording, ...DEFAULT_WORDING }, report);
  return markup`<details class="template ${status}" id="template-${id}" ${status !== "default" && "open"}>
<summary><b>${id}</b> ${tags.map((tag) => markup`<span class="tag">${tag}</span> `)}
<span class="muted">${TEMPLATES[id].purpose}</span></summary>
<div class="versions">${byDefault}${ownVersion(id, report)}${asPosted}</div></details>`;
}

export function templatesView(report: DryRunReport): Html {
  const posted = postedTexts(report);
  const changed = TEMPLATE_IDS.filter((id) => statusOf(id, report.wording) !== "default");
  const rest = Map.groupBy(TEMPLATE_IDS.filter((id) => !changed.includes(id)), (id) => id.split(".")[0]);
  const group = (name: string, ids: readonly TemplateId[]): Html => {
    const cards = ids.map((id) => card(id, report, posted.get(id)));
    return markup`<summary>${name} <span class="muted">${ids.length}</span></summary>${cards}`;
  };
  const changes = changed.length > 0 &&
    markup`<details class="namespace changed" open>${group("Changed in your config", changed)}</details>`;
  return markup`<div class="registry"><p class="search">
<input type="search" id="search" aria-label="Search the templates" placeholder="Search by id, purpose or wording">
<output id="found" class="muted">${TEMPLATE_IDS.length} found</output></p>
${changes}
${[...rest].map(([name, ids]) => markup`<details class="namespace">${group(name, ids)}</details>`)}</div>`;
}
