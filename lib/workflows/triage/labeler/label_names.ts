/** What a label's name alone says about it. */

/** The kinds of issue that nearly every project has a label for. */
export type Kind = "bug" | "feature" | "question" | "docs";

const KIND_NAMES: Record<Kind, RegExp> = {
  bug: /^(?:bugs?|defect|bug report)$/,
  feature: /^(?:features?|enhancements?|improvement|feature request|new feature|proposal|suggestion)$/,
  question: /^(?:questions?|support|support request|usage question)$/,
  docs: /^(?:docs?|documentation)$/,
};

/** Other kinds, and names too loose to apply on a guess. An issue that has one is still not to be called a bug. */
const OTHER_KINDS =
  /^(?:feat|ideas?|rfc|wish(?:list)?|discussion|chore|epic|(?:feature|enhancement) (?:request|idea|proposal)s?)$/;

/** These record how an issue ended or what became of it, which the text of a new one cannot tell. */
const OUTCOMES = [
  /^(?:resolution|resolved|closed|released)(?: |$)/,
  /^(?:status |[a-z] )?(?:duplicate|invalid|won ?t ?(?:fix|do)|not planned|by design|as designed)$/,
  /^(?:status |[a-z] )?(?:stale|rotten|outdated|inactive|abandoned|locked|archived|frozen ?due ?to ?age)$/,
  /^(?:status |[a-z] )?(?:fixed|done|completed|shipped|verified|answered)$/,
  /^(?:lifecycle|locked due to) | (?:released|locked)$/,
];

/** An issue has one label of each of these families, as in `priority: high`. It may well have several of `area`. */
const EXCLUSIVE_FAMILY = /^(?:(?:issue )?(type|kind)|(priority|severity|size|effort|difficulty) |(p|sev) ?\d$)\b/;

/** Lower-case words, without emoji or punctuation. */
function wordsOf(label: string): string {
  return (label.toLowerCase().replace(/^:\w+:(?=.*\w)|:\w+:$/g, "").match(/[\p{L}\p{N}]+/gu) ?? []).join(" ");
}

function withoutKindPrefix(label: string): string {
  return wordsOf(label).replace(/^(?:issue type|type|kind|issue|category|[a-z]) /, "");
}

/** The kind that a label's name means: `bug`, `Type: Bug`, `kind/bug`, `C-bug` and `🐛 bug` all mean `bug`. */
export function kindOf(label: string): Kind | undefined {
  const name = withoutKindPrefix(label);
  return (Object.keys(KIND_NAMES) as Kind[]).find((kind) => KIND_NAMES[kind].test(name));
}

/** Whether the name is one like `duplicate`, `locked` or `released`. */
export function namesAnOutcome(label: string): boolean {
  const name = wordsOf(label);
  return OUTCOMES.some((outcome) => outcome.test(name));
}

/** Whether two different names answer the same question, as `kind/bug` and `type: enhancement` do, or `P1` and `P2`. */
export function namesCompete(first: string, second: string): boolean {
  const family = familyOf(first);
  return family !== undefined && family === familyOf(second) && first.toLowerCase() !== second.toLowerCase();
}

function familyOf(label: string): string | undefined {
  const kind = kindOf(label);
  // Documentation can be wrong, missing or asked about, so a plain `docs` goes with any other kind.
  if (kind && kind !== "docs") return "kind";
  if (OTHER_KINDS.test(withoutKindPrefix(label))) return "kind";
  const [, type, scale, numbered] = EXCLUSIVE_FAMILY.exec(wordsOf(label)) ?? [];
  return type ? "kind" : scale ?? numbered;
}
