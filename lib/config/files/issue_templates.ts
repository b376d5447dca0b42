/** Issue templates, their sections, and which of those a reporter is expected to fill. */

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

const OPTIONAL_HEADING =
  /\b(additional|optional|anything else|other (info|context|comment|detail)|if (applicable|any|relevant|possible|known)|screenshots?|alternatives?|more (info|context|de)|notes|(possible|proposed|suggested) (fix|solution)|workaround|references)|^related/i;
const OPTIONAL_HINT = /^\W*(optional|if (applicable|any|relevant))/i;
const FOR_MAINTAINERS =
  /\b(for|by) (the |our )?(\w+ )?(maintainers?|triagers?|team|staff|admins?|reviewers?|developers)\b|^\W*(maintainers?|triage|internal)\b(?! (error|server))|\b(maintainers?|team|staff|internal)\W*s? (use|only|section|checklist)\b|\b(do not|don['’]t) (fill|edit|change|modify|write)|\bleave (this |it )?(section )?(blank|empty)/i;
const NOTICE =
  /^\W*(please\W+)?(do not|don['’]t|read|note|warning|important|attention|before (you|submitting|opening|filing|reporting|creating)|thank|make sure|stop|search|instructions|guidelines|community note|code of conduct)\b|!$/i;
/** A line such as `**Tool 1.2.3**` shows what an answer looks like. */
const SAMPLE_VERSION = /^\D.*[\dx]\.[\dxy][^?:]*$/i;

/** A heading is `## Text`, or a line that is bold throughout, as in GitHub's starter templates. */
export function markdownSections(body: string): TemplateSection[] {
  const found: { heading: string; level: number; lines: string[] }[] = [];
  for (const { text, heading, level } of linesOf(body)) {
    if (heading) found.push({ heading, level, lines: [] });
    else found.at(-1)?.lines.push(text);
  }
  // What stands under a heading for maintainers is theirs too.
  let maintainersLevel = Infinity;
  return found.map(({ heading, level, lines }, index) => {
    if (level <= maintainersLevel) maintainersLevel = FOR_MAINTAINERS.test(heading) ? level : Infinity;
    const hint = lines.join("\n").trim();
    const groupsOthers = (found[index + 1]?.level ?? 0) > level;
    const isForReporter = maintainersLevel === Infinity && !groupsOthers;
    return { heading, hint, required: isForReporter && wantsAnswer(heading, level, hint) };
  });
}

function wantsAnswer(heading: string, level: number, hint: string): boolean {
  const isSample = level === BOLD_LEVEL && SAMPLE_VERSION.test(heading);
  const isChecklist = /^[-*+] \[[ x]?\]/im.test(hint);
  const isOptional = OPTIONAL_HEADING.test(heading) || OPTIONAL_HINT.test(hint);
  return !isSample && !isChecklist && !isOptional && !NOTICE.test(heading);
}

/** The lines that a reader sees, trimmed. */
export function linesOf(markdown: string): Line[] {
  let fence: string | undefined;
  return markdown.replace(/<!--[^]*?(?:-->|$)/g, "").split(/\r\n?|\n/).map((line) => {
    const text = line.trim();
    const mark = /^(`{3,}(?!.*`)|~{3,})/.exec(text.slice(0, 200))?.[0];
    if (mark && (!fence || mark.startsWith(fence))) fence = fence ? undefined : mark;
    const [, hashes, plain, bold] = !fence && /^(?:(#{1,6})[ \t](.{1,300})|\*\*([^*]{1,300})\*\*:?)$/.exec(text) || [];
    const heading = (plain ?? bold)?.replaceAll("**", "").replace(/ #+$/, "").trim();
    return { text, heading, level: hashes?.length ?? BOLD_LEVEL };
  });
}
