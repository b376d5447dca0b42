import { bodyOf, proseOf, type Report, titleOf, withoutTemplate } from "../../../words/report.ts";
import type { Kind } from "./label_names.ts";

interface Cue {
  kind: Kind;
  pattern: RegExp;
  /** What a match is worth in a title. In a body it is worth about a third, and more when repeated. */
  weight: number;
}

/** `phrases` are regular expressions, separated by a comma and white space. */
function cue(kind: Kind, weight: number, phrases: string): Cue {
  return { kind, weight, pattern: new RegExp(`\\b(?:${phrases.split(/,\s+/).join("|")})\\b`, "g") };
}

const CUES: readonly Cue[] = [
  cue(
    "bug",
    1,
    `bugs?, crash[a-z]*, broken?, breaks?, regress[a-z]*, fail[a-z]*, incorrect(?:ly)?, wrong(?:ly)?,
    unexpected(?:ly)?, segfaults?, segmentation fault, panic[a-z]*, hangs?, freez[a-z]*, leak[a-z]*, overflows?,
    corrupt[a-z]*, inconsistent, flaky, intermittent(?:ly)?, deadlocks?, race, no longer, assert[a-z]*, abort[a-z]*,
    fix(?:e[sd])?`,
  ),
  cue(
    "bug",
    0.5,
    `[a-z]{0,30}(?:errors?|exception), cannot, can't, unable, doesn't, isn't, won't, not, missing, invalid,
    undefined, warnings?, throws?`,
  ),
  cue(
    "feature",
    1.5,
    `features?, enhancements?, propos[a-z]+, suggest[a-z]*, nice to have, please add, ability to,
    would be (?:[a-z]+ )?(?:nice|great|good|useful|helpful|cool|better|awesome), would (?:like|love|allow|help|make),
    i'd (?:like|love), option to, support for, we (?:should|could|can|need|want), it should be possible, use cases?,
    motivation, idea`,
  ),
  cue(
    "feature",
    0.5,
    `add(?:s|ed|ing)?, support[a-z]*, allow[a-z]*, implement[a-z]*, provide, expose, enable, improve[a-z]*,
    introduce, consider, make, option[a-z]*, configurable, customi[sz][a-z]+, new, better, extend, rfc, feat, request`,
  ),
  cue(
    "question",
    1,
    `questions?, how (?:to|do|can|should|does|would), why, what is, what's, is (?:it|this|there), can i,
    should i, can (?:someone|anyone|you), does anyone, help, wondering, any (?:ideas?|advice|suggestions?), am i, explain,
    understand`,
  ),
  cue(
    "question",
    0.5,
    `i(?:'m| am| was) (?:trying|using|new|getting), i (?:tried|try|want|get|got|have|need|use), my,
    thanks?, please, hi, hello`,
  ),
  { kind: "question", weight: 0.5, pattern: /[?？]/g },
  cue("docs", 1.5, `docs?, documentation, readme, typos?, docstrings?, tutorial, undocumented`),
];

/** How a title begins, after any `component:` or `[tag]`. */
const OPENINGS: readonly Cue[] = [
  cue(
    "feature",
    1,
    `^(?:add|support|allow|implement|provide|expose|enable|improve|introduce|consider|make|use|remove|show|create|let)`,
  ),
  cue("question", 1, `^(?:how|why|what|where|when|which|is|are|does|do|can|should)(?!')`),
];

/** What an issue template has its user declare, or asks only of one kind of issue. */
const DECLARATIONS: readonly Cue[] = [
  cue("bug", 0.5, `type\\W{1,9}bug, to reproduce, repro steps, describe the bug`),
  cue("feature", 2, `type\\W{1,9}(?:feature|enhancement), is your feature request, describe the (?:feature|solution)`),
  cue("question", 2, `type\\W{1,9}(?:question|support)`),
];

const TITLE_PREFIX = /^(?:\S+: |\[[^\]]*\]:? ?)/;
const MOST_CHARACTERS = 3000;
const MOST_MATCHES = 4;

export interface CueReading {
  /** How strongly each cue shows, from 0 to about 1, always in the same order. */
  strengths: number[];
  /** The weighted sum of the cues for each kind, less the mean of bug, feature and question. */
  leanings: Record<Kind, number>;
}

/** Looks in the reporter's own words for the English phrases that mark each kind of issue. */
export function readCues(report: Report): CueReading {
  const plain = (text: string): string => text.toLowerCase().replaceAll("’", "'").trim();
  const title = plain(titleOf(report));
  const body = plain(withoutTemplate(proseOf(bodyOf(report))).slice(0, MOST_CHARACTERS));
  const strengths: number[] = [];
  const leanings = { bug: 0, feature: 0, question: 0, docs: 0 };
  const note = ({ kind, weight }: Cue, strength: number): void => {
    strengths.push(strength);
    leanings[kind] += weight * strength;
  };
  for (const cue of CUES) {
    note(cue, title.match(cue.pattern) ? 1 : 0);
    note(cue, Math.log1p(Math.min(MOST_MATCHES, body.match(cue.pattern)?.length ?? 0)) / 2);
  }
  for (const cue of OPENINGS) note(cue, title.replace(TITLE_PREFIX, "").match(cue.pattern) ? 1 : 0);
  const form = plain(bodyOf(report).slice(0, MOST_CHARACTERS)).replaceAll("<b>", "");
  for (const cue of DECLARATIONS) note(cue, form.match(cue.pattern) ? 1 : 0);
  const mean = (leanings.bug + leanings.feature + leanings.question) / 3;
  for (const kind of Object.keys(leanings) as Kind[]) leanings[kind] -= mean;
  return { strengths, leanings };
}
