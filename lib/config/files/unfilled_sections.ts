/** Which template a report came from, and which of its sections the reporter left unfilled. */
import { type IssueTemplate, type Line, linesOf } from "./issue_templates.ts";

interface Report {
  readonly title: string;
  readonly body: string;
  readonly labels: readonly string[];
}

/** The required headings under which the reporter wrote nothing of their own. */
export function unfilledSections(templates: readonly IssueTemplate[], report: Report): string[] {
  const lines = linesOf(report.body);
  const [first = [], ...others] = likeliestTemplates(templates, report, lines).map((one) => unfilledIn(one, lines));
  // Where it could be any of several, only what all of them require is missed.
  return [...new Set(first)].filter((heading) => others.every((other) => other.map(fold).includes(fold(heading))));
}

/** Those with the most headings in the report; of them, those that its title and labels fit; of them, the shortest. */
function likeliestTemplates(
  templates: readonly IssueTemplate[],
  report: Report,
  lines: readonly Line[],
): readonly IssueTemplate[] {
  const present = new Set(lines.flatMap(({ heading }) => heading ? [fold(heading)] : []));
  const labels = new Set(report.labels.map(fold));
  const headingsFound = ({ sections }: IssueTemplate): number =>
    sections.filter(({ heading }) => present.has(fold(heading))).length;
  const labelsFound = (template: IssueTemplate): number =>
    template.labels.filter((name) => labels.has(fold(name))).length;
  const scores: ((template: IssueTemplate) => number)[] = [
    headingsFound,
    ({ title }) => Number(startsAlike(report.title, title)),
    labelsFound,
    (template) => labelsFound(template) / Math.max(1, template.labels.length),
    ({ sections }) => -sections.length,
  ];
  // One heading in common is chance: people write "Description" unprompted.
  let best = templates.filter((one) => headingsFound(one) >= Math.min(2, Math.max(1, one.sections.length)));
  for (const score of scores) {
    const highest = Math.max(...best.map(score));
    best = best.filter((template) => score(template) === highest);
  }
  return best;
}

/** A template's title is a tag such as `[Bug]` or `bug:`, and perhaps some words to write over. */
function startsAlike(title: string, preset: string): boolean {
  const words = (text: string): string => (text.toLowerCase().match(/[\p{L}\p{N}\p{So}]+/gu) ?? []).join(" ");
  const tag = words(preset.split(/[\]:<]/)[0]);
  return tag !== "" && `${words(title)} `.startsWith(`${tag} `);
}

function unfilledIn({ sections }: IssueTemplate, lines: readonly Line[]): string[] {
  const written = new Map<string, string[]>();
  const headings = new Set(sections.map(({ heading }) => fold(heading)));
  let current: string[] = [];
  for (const { text, heading } of lines) {
    if (heading && headings.has(fold(heading))) written.set(fold(heading), current = written.get(fold(heading)) ?? []);
    else current.push(text);
  }
  return sections.filter(({ heading, hint, required }) => {
    const own = new Set(["_No response_", ...linesOf(hint).map(({ text }) => text)].map(fold));
    return required && written.get(fold(heading))?.every((line) => isFiller(line) || own.has(fold(line)));
  }).map(({ heading }) => heading);
}

/** A fence, a rule, or a list's bullet or number with nothing after it. */
function isFiller(line: string): boolean {
  return /^(?:(?:```|~~~)[\w-]*|\d+[.)]|[-*_.…]*)$/.test(line);
}

function fold(text: string): string {
  return text.toLowerCase().replace(/[\s*_:#]+/g, " ").trim();
}
