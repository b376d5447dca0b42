/** A dry run as one self-contained page. It has no script: the address's fragment chooses the view. */

import { createHash } from "node:crypto";
import { type DryRunReport, plainText, type Step, type WorkflowRun } from "../report.ts";
import { describeEntry, tally } from "../transcript.ts";
import { Html, markup } from "./html.ts";
import { renderText } from "./markdown.ts";
import GITHUB_STYLE from "github-markdown-css/github-markdown.css" with { type: "text" };
import MARKDOWN_STYLE from "./markdown.css" with { type: "text" };
import PAGE_STYLE from "./page.css" with { type: "text" };
import THREADS_STYLE from "./threads.css" with { type: "text" };
import { templatesView } from "./templates.ts";
import { labelStyles, threadsView } from "./threads.ts";

function run({ workflow, number, outcome, notes, entries }: WorkflowRun): Html {
  const lines = entries.map((entry) => {
    const { heading, text } = entry.type === "write" ? { heading: entry.summary, text: "" } : describeEntry(entry);
    return markup`<li>${heading}${text && markup`<pre>${text}</pre>`}</li>`;
  });
  return markup`<div class="run"><b>${workflow}</b>${
    number > 0 && ` on #${number}`
  } <span class="tag ${outcome}">${outcome}</span>
<ul>${lines}</ul>${notes.map((note) => renderText(plainText(note)))}</div>`;
}

function step({ title, outcome, obstacle, runs }: Step): Html {
  return markup`<li><h4>${title}</h4>${
    obstacle && markup`<div class="run"><span class="tag ${outcome}">${outcome}</span> ${obstacle}</div>`
  }${runs.map(run)}</li>`;
}

export function page(report: DryRunReport): string {
  const { repository, configFile, caveats, steps, outcome } = report;
  // In a layer, GitHub's rules give way to ours however specific they are.
  const sheets = [`@layer github {${GITHUB_STYLE}}`, THREADS_STYLE, MARKDOWN_STYLE, PAGE_STYLE];
  // A browser hashes the style with LF line ends, whatever a checkout made of the file.
  const style = sheets.join("").replaceAll("\r\n", "\n") + labelStyles(report.labelColors);
  const hash = createHash("sha256").update(style).digest("base64");
  const policy = `default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Ozma dry run: ${repository}</title>
<style>${new Html(style)}</style>
</head>
<body class="markdown-body">
<header class="top">
<h1>Ozma dry run <span class="muted">${repository}</span></h1>
<p class="muted"><span class="${outcome === "failed" && "failed"}">${tally(steps)}</span> Played with ${
    configFile ? markup`<code>${configFile}</code>` : "the bundled config"
  }. ${caveats.join(" ")}</p>
<nav aria-label="Views"><a href="#threads">Threads</a><a href="#templates">Templates</a><a href="#events">Events</a>
<label><input type="checkbox" id="show-templates" checked> Show template ids</label></nav>
</header>
<main>
<div class="view" id="threads">${threadsView(report)}</div>
<div class="view" id="templates">${templatesView(report.wording)}</div>
<div class="view" id="events"><ol>${steps.map(step)}</ol></div>
</main>
</body>
</html>
`.source;
}
