import { bodyOf, isHeading, proseOf, type Report, titleOf, visibleLines } from "../../../words/report.ts";
import { type Term, termFor, termForPair, type TermReader } from "../../../words/terms.ts";

/** One view of a report. Each is scaled to its own `share`, so that a long log cannot drown a short title. */
export interface View {
  share: number;
  terms: Int32Array;
  weights: Float32Array;
}

const MOST_CHARACTERS = 5000;
const MOST_TERMS = 600;
const MOST_ANSWERS = 30;
const FIELD = /^[\p{L}\p{N} ]{1,25}: /u;

/** A report as the labeler sees it: its title, its prose, its whole body, and its answers to a template's questions. */
export function viewsOf(report: Report, read: TermReader): View[] {
  const body = bodyOf(report);
  const phrasesOf = (text: string): Map<Term, number> =>
    phrases(read(text.slice(0, MOST_CHARACTERS)).slice(0, MOST_TERMS));
  return [
    view("title", 0.4, phrasesOf(titleOf(report))),
    view("prose", 0.5, phrasesOf(proseOf(body))),
    view("body", 0.5, phrasesOf(body)),
    view("answers", 0.3, answers(body, read)),
  ];
}

function view(name: string, share: number, weights: Map<Term, number>): View {
  const salt = termFor(name);
  const made = { share, terms: new Int32Array(weights.size), weights: new Float32Array(weights.size) };
  let k = 0;
  weights.forEach((weight, term) => {
    made.terms[k] = term ^ salt;
    made.weights[k++] = weight;
  });
  return made;
}

/** Terms and pairs of neighbouring terms. The first term pairs with the start of the text. */
function phrases(terms: readonly Term[]): Map<Term, number> {
  const counts = new Map<Term, number>();
  terms.forEach((term, i) => {
    const pair = termForPair(i ? terms[i - 1] : 1, term);
    counts.set(term, (counts.get(term) ?? 0) + 1);
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  });
  counts.forEach((count, term) => count > 1 && counts.set(term, 1 + Math.log(count)));
  return counts;
}

/** Each heading with the first word under it, and each `Field: value` line. Forms ask what matters most first. */
function answers(body: string, read: TermReader): Map<Term, number> {
  const lines = visibleLines(body.toLowerCase());
  const found = new Map<Term, number>();
  for (let i = 0; i < lines.length && found.size < MOST_ANSWERS; i++) {
    const answer = isHeading(lines[i])
      ? termForPair(termFor(lines[i]), read(lines[i + 1]?.slice(0, 40) ?? "")[0] ?? 0)
      : FIELD.test(lines[i]) && termFor(lines[i].slice(0, 30));
    if (answer && !found.has(answer)) found.set(answer, 1 / Math.sqrt(found.size + 1));
  }
  return found;
}
