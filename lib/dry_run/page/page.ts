/** A dry run as one self-contained page. The address's fragment chooses the view. */

import { type DryRunReport, plainText, type Step, type WorkflowRun } from "../report.ts";
import { describeEntry, headingOf, tally } from "../transcript.ts";
import { htmlDocument } from "./document.ts";
import { type Html, markup } from "./html.ts";
import { type Links, linksOf } from "./links.ts";
import { renderText } from "./markdown.ts";
import SCRIPT from "./page_script.js" with { type: "text" };
import { templatesView } from "./templates.ts";
import { labelStyles, threadsView } from "./threads.ts";

function run({ workflow, number, outcome, notes, entries }: WorkflowRun, links: Links): Html {
  const lines = entries.map((entry) => {
    if (entry.type === "write") return markup`<li>${headingOf(entry, entries)}</li>`;
    const { heading, text } = describeEntry(entry);
    return markup`<li>${heading}${text && markup`<pre>${text}</pre>`}</li>`;
  });
  const place = number > 0 && markup` on <a href="#thread-${number}">#${number}</a>`;
  return markup`<div class="run"><b>${workflow}</b>${place} <span class="tag ${outcome}">${outcome}</span>
<ul>${lines}</ul>${notes.map((note) => renderText(plainText(note), links))}</div>`;
}

function step({ title, outcome, obstacle, runs }: Step, index: number, links: Links): Html {
  const unplayed = obstacle &&
    markup`<div class="run"><span class="tag ${outcome}">${outcome}</span> ${obstacle}</div>`;
  return markup`<li id="event-${index + 1}"><h4>${title}</h4>${unplayed}${runs.map((one) => run(one, links))}</li>`;
}

export function page(report: DryRunReport): string {
  const { repository, configFile, caveats, steps, outcome } = report;
  const links = linksOf(report);
  const result = markup`<span class="${outcome === "failed" && "failed"}">${tally(steps)}</span>`;
  const config = configFile ? markup`<code>${configFile}</code>` : "the bundled config";
  const body = markup`<header class="top">
<h1>Ozma dry run <span class="muted">${repository}</span></h1>
<p class="muted">${result} Played with ${config}. ${caveats.join(" ")}</p>
</header>
<nav class="views" aria-label="Views"><a href="#threads">Threads</a><a href="#templates">Templates</a><a href="#events">Events</a>
<label><input type="checkbox" id="show-templates"> <span class="wide">Template</span> ids</label></nav>
<main>
<div class="view" id="threads">${threadsView(report, links)}</div>
<div class="view" id="templates">${templatesView(report)}</div>
<div class="view" id="events"><ol>${steps.map((one, index) => step(one, index, links))}</ol></div>
</main>`;
  const style = labelStyles(report.labelColors);
  return htmlDocument({ title: `Ozma dry run: ${repository}`, body, style, script: SCRIPT });
}
