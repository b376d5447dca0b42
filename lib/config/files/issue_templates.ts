/** The sections of an issue template, and which of them a report left unfilled. */

export interface IssueTemplate {
  path: string;
  name: string;
  /** A markdown template's body, or an issue form's YAML. */
  text: string;
  labels: string[];
  sections: TemplateSection[];
}

export interface TemplateSection {
  heading: string;
  /** What the template itself puts under the heading. */
  hint: string;
  required: boolean;
}

const OPTIONAL_HEADING =
  /\b(additional|optional|anything else|other (info|context|comment|detail)|if (applicable|any|relevant)|screenshots?|alternatives|notes|(possible|proposed|suggested) (fix|solution)|workaround)/i;
const OPTIONAL_HINT = /^\W*(optional|if (applicable|any|relevant))/i;

/** The headings of the template that `body` came from, under which the reporter wrote nothing of their own. */
export function unfilledSections(templates: readonly IssueTemplate[], body: string): string[] {
  const lines = linesOf(withoutComments(body));
  const present = new Set(lines.flatMap(({ heading }) => heading ? [fold(heading)] : []));
  const [best] = templates
    .map(({ sections }) => ({ sections, found: sections.filter(({ heading }) => present.has(fold(heading))).length }))
    // One heading in common is chance: people write "Description" unprompted.
    .filter(({ sections, found }) => found >= Math.min(2, Math.max(1, sections.length)))
    .sort((a, b) => b.found - a.found || a.sections.length - b.sections.length);
  if (!best) return [];

  const written = new Map<string, string[]>();
  const headings = new Set(best.sections.map(({ heading }) => fold(heading)));
  let current: string[] = [];
  for (const { text, heading } of lines) {
    if (heading && headings.has(fold(heading))) written.set(fold(heading), current = written.get(fold(heading)) ?? []);
    else current.push(text);
  }
  return best.sections.filter(({ heading, hint, required }) => {
    const own = new Set(["_No response_", ...withoutComments(hint).split("\n")].map(fold));
    return required && written.get(fold(heading))?.every((line) => isFiller(line) || own.has(fold(line)));
  }).map(({ heading }) => heading);
}

/** A heading is `## Text`, or a line that is bold throughout, as in GitHub's starter templates. */
export function markdownSections(body: string): TemplateSection[] {
  const found: { heading: string; level: number; lines: string[] }[] = [];
  for (const { text, heading, level } of linesOf(withoutComments(body))) {
    if (heading) found.push({ heading, level, lines: [] });
    else found.at(-1)?.lines.push(text);
  }
  return found.map(({ heading, level, lines }, index) => {
    const hint = lines.join("\n").trim();
    const groupsOthers = (found[index + 1]?.level ?? 0) > level;
    return { heading, hint, required: !groupsOthers && !OPTIONAL_HEADING.test(heading) && !OPTIONAL_HINT.test(hint) };
  });
}

function linesOf(markdown: string): { text: string; heading?: string; level: number }[] {
  let fence: string | undefined;
  return markdown.split(/\r\n?|\n/).map((line) => {
    const text = line.trim();
    const mark = /^(`{3,}(?!.*`)|~{3,})/.exec(text.slice(0, 200))?.[0];
    if (mark && (!fence || mark.startsWith(fence))) fence = fence ? undefined : mark;
    const [, hashes, plain, bold] = !fence && /^(?:(#{1,6})[ \t](.+)|\*\*([^*]+)\*\*:?)$/.exec(text) || [];
    return { text, heading: (plain ?? bold)?.replaceAll("**", "").trim(), level: hashes?.length ?? 7 };
  });
}

function withoutComments(markdown: string): string {
  return markdown.replace(/<!--[^]*?(?:-->|$)/g, "");
}

/** A fence, a rule, or a list's bullet or number with nothing after it. */
function isFiller(line: string): boolean {
  return /^(?:(?:```|~~~)[\w-]*|\d+[.)]|[-*_.…]*)$/.test(line);
}

function fold(text: string): string {
  return text.toLowerCase().replace(/[\s*_:#]+/g, " ").trim();
}
