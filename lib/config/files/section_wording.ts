/** What the words of a markdown template's section say about who is to fill it in. In doubt, nobody is asked. */

const matchesAny = (patterns: readonly RegExp[], text: string): boolean =>
  patterns.some((pattern) => pattern.test(text));

const FOR_MAINTAINERS = [
  /\b(for|by) (the |our )?(\w+ )?(maintainers?|triagers?|team|staff|admins?|reviewers?|developers|devs|members|qa)\b/i,
  /^\W*(maintainers?|triage|internal)\b(?! (error|server))/i,
  /\b(maintainers?|team|staff|internal|devs?|developers?|admins?|qa)\W*s? (use|only|section|checklist)\b/i,
  /\b(do not|don['’]t) (fill|edit|change|modify|write)/i,
  /\bleave (this |it )?(section )?(blank|empty)/i,
];

const OPTIONAL_HEADING = [
  /\b(additional|optional|anything else|screenshots?|alternatives?|notes|workaround|references)/i,
  /\b(other (info|context|comment|detail)|more (info|context|de)|(possible|proposed|suggested) (fix|solution))/i,
  /\bif (applicable|any|relevant|possible|known)/i,
  /^\W*(related|if\b)/i,
];

const OPTIONAL_HINT = [
  /^\W*(optional|if (applicable|any|relevant))/i,
  /\b(delete|remove|skip|omit) (this|the) section\b/i,
];

const NOTICE = [
  /^\W*(please\W+)?(do not|don['’]t|read|make sure|stop|search|fill (in|out))\b/i,
  /^\W*(please\W+)?(note|warning|important|attention|thank|instructions|guidelines|community note|code of conduct)\b/i,
  /^\W*(please\W+)?before (you|submitting|opening|filing|reporting|creating)\b/i,
  /!$/,
];

const SENTENCE = /^(\S+\s+){4,}\S+\.$/;
const ASKING = /\?|\b(descri\w+|provide|explain|tell|list|paste|share|give|attach|what|how|steps|expected|actual)\b/i;
/** `1.2.3`, `x.y`, `v2`, or a number at the end, in a line that is neither numbered nor a question or a prompt. */
const VERSION = /^\D.*([\dx]\.[\dxy]|\bv\d|\s\d+$)[^?:]*$/i;

export function isForMaintainers(heading: string): boolean {
  return matchesAny(FOR_MAINTAINERS, heading);
}

export function saysOptional(hint: string): boolean {
  return matchesAny(OPTIONAL_HINT, hint);
}

/** Bold also marks what is no heading: a sample answer such as `**Tool 1.2.3**`, or a statement. */
export function isOnlyEmphasis(boldLine: string): boolean {
  const isSample = VERSION.test(boldLine.replace(/\s*\(e\.?g\b[^()]*\)/gi, ""));
  return isSample || (SENTENCE.test(boldLine) && !ASKING.test(boldLine));
}

export function wantsAnswer(heading: string, hint: string): boolean {
  const isChecklist = /^[-*+] \[[ x]?\]/im.test(hint);
  const isOptional = matchesAny(OPTIONAL_HEADING, heading) || saysOptional(hint);
  return !isChecklist && !isOptional && !matchesAny(NOTICE, heading);
}
