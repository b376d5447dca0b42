/** Issue templates, their sections, and which of those a reporter is expected to fill. */

import { isForMaintainers, isOnlyEmphasis, saysOptional, wantsAnswer } from "./section_wording.ts";

export interface IssueTemplate {
  path: string;
  name: string;
  /** A markdown template's body, or an issue form's YAML. */
  text: string;
  /** What it puts in a new issue's title. */
  title: string;
  labels: string[];
  sections: TemplateSection[];
}

export interface TemplateSection {
  heading: string;
  /** What the template itself puts under the heading. */
  hint: string;
  required: boolean;
}

export interface Line {
  readonly text: string;
  readonly heading?: string;
  readonly level: number;
}

/** A bold line ranks below every `#` heading. */
const BOLD_LEVEL = 7;
const HEADING = /^(?:(#{1,6})[ \t](.{1,300})|\*\*([^*]{1,300})\*\*:?)$/;
const COMMENT = /<!--([^]*?)(?:-->|$)/g;

/** A heading is `## Text`, or a line that is bold throughout, as in GitHub's starter templates. */
export function markdownSections(body: string): TemplateSection[] {
  const found: { heading: string; level: number; lines: string[] }[] = [];
  // Hints are often written as comments, of which only this one fact matters.
  const shown = body.replace(COMMENT, (_, hint) => saysOptional(hint) ? "\n(optional)\n" : "");
  for (const { text, heading, level } of linesOf(shown)) {
    if (heading) found.push({ heading, level, lines: [] });
    else found.at(-1)?.lines.push(text);
  }
  // What stands under a heading for maintainers is theirs too.
  let maintainersLevel = Infinity;
  return found.map(({ heading, level, lines }, index) => {
    if (level <= maintainersLevel) maintainersLevel = isForMaintainers(heading) ? level : Infinity;
    const hint = lines.join("\n").trim();
    const groupsOthers = (found[index + 1]?.level ?? 0) > level;
    const isForReporter = maintainersLevel === Infinity && !groupsOthers;
    const isHeading = level !== BOLD_LEVEL || !isOnlyEmphasis(heading);
    return { heading, hint, required: isForReporter && isHeading && wantsAnswer(heading, hint) };
  });
}

/** The lines that a reader sees, trimmed. */
export function linesOf(markdown: string): Line[] {
  let fence: string | undefined;
  return markdown.replace(COMMENT, "").split(/\r\n?|\n/).map((line) => {
    const text = line.trim();
    const mark = /^(`{3,}(?!.*`)|~{3,})/.exec(text.slice(0, 200))?.[0];
    if (mark && (!fence || mark.startsWith(fence))) fence = fence ? undefined : mark;
    if (fence) return { text, level: BOLD_LEVEL };
    const [, hashes, plain, bold] = HEADING.exec(text) ?? [];
    const heading = (plain ?? bold)?.replaceAll("**", "").replace(/ #+$/, "").trim();
    return { text, heading, level: hashes?.length ?? BOLD_LEVEL };
  });
}
