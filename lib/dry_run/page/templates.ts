/** The page's view of the registry: every template, its default beside the repository's own text. */

import { TEMPLATE_IDS, type TemplateId, TEMPLATES, type Wording } from "../../templates.ts";
import { DEFAULT_WORDING, statusOf } from "../../wording.ts";
import { plainText } from "../report.ts";
import { preview } from "../samples.ts";
import { type Html, markup } from "./html.ts";
import { renderText } from "./markdown.ts";

function version(heading: string, id: TemplateId, wording: Wording): Html {
  const source = wording.overrides[id] ?? TEMPLATES[id].text;
  const isOverride = wording !== DEFAULT_WORDING;
  const needsSample = isOverride || source.includes("${");
  const sample = renderText(plainText(preview(id, wording)));
  const details = markup`<details ${isOverride && "open"}><summary>With sample values</summary>${sample}</details>`;
  return markup`<div><h5>${heading}</h5><pre>${source.trimEnd()}</pre>${needsSample && details}</div>`;
}

function card(id: TemplateId, wording: Wording): Html {
  const status = statusOf(id, wording);
  const none = status === "silenced"
    ? "Silenced: nothing is said."
    : markup`None. <code>ozma templates edit ${id}</code>`;
  const own = status === "overridden"
    ? version("Your override", id, wording)
    : markup`<div><h5>Your override</h5><p class="muted">${none}</p></div>`;
  return markup`<article class="template ${status}" id="template-${id}">
<header><b>${id}</b><span class="tag">${status}</span></header>
<p class="muted">${TEMPLATES[id].purpose}</p>
<div class="versions">${version("Default", id, DEFAULT_WORDING)}${own}</div></article>`;
}

export function templatesView(wording: Wording): Html {
  const changed = TEMPLATE_IDS.filter((id) => statusOf(id, wording) !== "default");
  const rest = Map.groupBy(TEMPLATE_IDS.filter((id) => !changed.includes(id)), (id) => id.split(".")[0]);
  const groups = [...changed.length ? [["Changed in your config", changed] as const] : [], ...rest];
  return markup`<nav class="contents" aria-label="Namespaces">${
    groups.map(([name, ids], index) =>
      markup`<a href="#group-${index}">${name} <span class="muted">${ids.length}</span></a>`
    )
  }</nav><div>${
    groups.map(([name, ids], index) =>
      markup`<section id="group-${index}"><h2>${name}</h2>${ids.map((id) => card(id, wording))}</section>`
    )
  }</div>`;
}
