/** A backtest as one self-contained page, with each case. */

import { htmlDocument } from "../dry_run/page/document.ts";
import { type Html, markup } from "../dry_run/page/html.ts";
import { type Links, OUTSIDE_LINKS } from "../dry_run/page/links.ts";
import { renderText } from "../dry_run/page/markdown.ts";
import { labels, labelStyles } from "../dry_run/page/threads.ts";
import STYLE from "./page.css" with { type: "text" };
import { issueFindings, pullFindings, scope, verdictOn } from "./phrases.ts";
import type { BacktestReport, IssueCase, PullCase } from "./report.ts";
import { isDuplicateConfirmed, isTurnedAwayButMerged, missedLabels, wrongLabels } from "./summary.ts";

function tag(text: string, differs: boolean): Html {
  return markup` <span class="tag ${differs && "differs"}">${text}</span>`;
}

function fact(name: string, value: readonly (Html | string)[]): Html | false {
  return value.length > 0 && markup`<p><span class="muted">${name}:</span> ${value}</p>`;
}

function references(numbers: readonly number[]): string[] {
  return numbers.map((number) => ` #${number}`);
}

function fold(one: IssueCase | PullCase, tags: readonly (Html | false)[], facts: readonly (Html | false)[]): Html {
  const { number, title, url, author, comment, error } = one;
  const links: Links = (target) =>
    OUTSIDE_LINKS(/^#\d+$/.test(target) ? url.replace(/\w+\/\d+$/, `issues/${target.slice(1)}`) : target);
  const said = comment ? renderText(comment, links) : markup`<p class="muted">Ozma would have posted nothing.</p>`;
  return markup`<details class="case" id="case-${number}"><summary><span class="muted">#${number}</span> ${title}
<span class="verdicts">${error ? tag("failed", true) : tags}</span></summary>
<p>By ${author ?? "ghost"}. <a href="${OUTSIDE_LINKS(url)}" rel="noreferrer">Open on GitHub</a></p>
${facts}${error ? markup`<pre>${error}</pre>` : said}</details>`;
}

function pullFold(pull: PullCase, { label_colors }: BacktestReport): Html {
  const outcome = pull.open ? "still open" : "closed unmerged";
  const tags = [
    tag(`Ozma: ${verdictOn(pull)}`, isTurnedAwayButMerged(pull)),
    tag(pull.merged ? "merged" : outcome, false),
  ];
  return fold(pull, tags, [
    ...pull.named_issues.map((issue) => fact(`Labels of #${issue.number} then`, labels(issue.labels, label_colors))),
    pull.allowed_by_merge === true && markup`<p>It met the policy by the time that it was merged.</p>`,
  ]);
}

function issueFold(issue: IssueCase, { label_colors }: BacktestReport): Html {
  const [wrong, missed] = [wrongLabels(issue), missedLabels(issue)];
  const named = issue.duplicates.length > 0;
  const tags = [
    ...issue.labels.map((label) => wrong.includes(label) ? tag(`wrong: ${label}`, true) : tag(label, false)),
    missed.length > 0 && tag(`missed: ${missed.join(", ")}`, true),
    named &&
    tag(isDuplicateConfirmed(issue) ? "duplicate found" : "unconfirmed duplicate", !isDuplicateConfirmed(issue)),
    !named && issue.was_duplicate && tag("missed a duplicate", true),
    issue.comment !== undefined && tag("comment", false),
  ];
  return fold(issue, tags, [
    fact("From its template", labels(issue.opening_labels, label_colors)),
    fact("Ozma would add", labels([...issue.labels, ...issue.lifecycle_labels], label_colors)),
    fact("It has today", labels(issue.actual_labels, label_colors)),
    fact("Ozma takes it for a duplicate of", references(issue.duplicates)),
    fact("People called it a duplicate of", references(issue.actual_duplicates)),
  ]);
}

function labelTable({ summary }: BacktestReport): Html | false {
  const rows = summary.labels.map(({ label, right, wrong, missed }) =>
    markup`<tr><td>${label}</td><td>${right}</td><td>${wrong}</td><td>${missed}</td></tr>`
  );
  return rows.length > 0 &&
    markup`<table><tr><th>Label</th><th>Right</th><th>Wrong</th><th>Missed</th></tr>${rows}</table>`;
}

export function backtestPage(report: BacktestReport): string {
  const { repository, issues, pulls, suggestions, caveats } = report;
  const findings = [["Pull requests", pullFindings(report)], ...issueFindings(report)];
  const body = markup`<header class="top"><h1>Ozma backtest <span class="muted">${repository}</span></h1>
<p class="muted">${scope(report)} Nothing was written to GitHub.</p></header>
<nav class="views" aria-label="Sections"><a href="#summary">Summary</a><a href="#pulls">Pulls</a><a href="#issues">Issues</a>
<label><input type="checkbox" id="only-differences"> <span class="wide">Only</span> differences</label></nav>
<main>
<h2 id="summary">Summary</h2>
<ul>${findings.map(([topic, finding]) => markup`<li><b>${topic}.</b> ${finding}</li>`)}</ul>
${suggestions.length > 0 && markup`<h3>Try in your config</h3>`}
${suggestions.map(({ reason, config }) => markup`<p>${reason}</p><pre>${config}</pre>`)}
<h3>What this cannot know</h3><ul class="muted">${caveats.map((caveat) => markup`<li>${caveat}</li>`)}</ul>
<h2 id="pulls">Pull requests</h2>${pulls.map((pull) => pullFold(pull, report))}
<h2 id="issues">Issues</h2>${labelTable(report)}${issues.map((issue) => issueFold(issue, report))}
</main>`;
  return htmlDocument({ title: `Ozma backtest: ${repository}`, body, style: STYLE + labelStyles(report.label_colors) });
}
