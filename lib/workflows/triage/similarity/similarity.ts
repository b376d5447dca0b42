import { bodyOf, type Report, titleOf, withoutTemplate } from "../../../words/report.ts";
import { STOP_WORDS } from "../../../words/stop_words.ts";
import { type Term, type TermReader, termReader, tokens } from "../../../words/terms.ts";
import { TermIndex, type TermWeights } from "./term_index.ts";

/** An issue to compare. Its `number` gives the order of filing, so `createdAt` is not needed. */
export interface IssueText extends Report {
  number: number;
  createdAt?: string;
}

/**
 * A candidate with its `score`, from 0 to 1. It is `related` when it is close enough to be worth a maintainer's look,
 * and `probable`, which implies that, when it reads like the same report.
 */
export type SimilarIssue<T> = T & { score: number; related: boolean; probable: boolean };

export interface IssueIndex<T> {
  /** The likeliest duplicates of `issue` among the candidates that are `eligible`, likeliest first. */
  similarTo(issue: IssueText, limit?: number, eligible?: (candidate: T) => boolean): SimilarIssue<T>[];
}

const TITLE_WEIGHT = 2;
/** A body says what it is about first: the term at this position counts half as much as the first. */
const HALF_WEIGHT_POSITION = 100;
const MOST_BODY_CHARACTERS = 2000;
const MOST_BODY_TERMS = 500;
/** Duplicates are filed close together. A score falls by `(1 + issues in between / NEARBY) ** -DECAY`. */
const NEARBY = 25;
const DECAY = 0.3;
const RELATED_SCORE = 0.2;
const RELATED_EVIDENCE = 2;
const PROBABLE_COSINE = 0.7;
/** The share of the shorter title that the longer must repeat. */
const PROBABLE_TITLE_SHARE = 0.7;
/** A word that this many issues use is part of the project's vocabulary, such as a component's name. */
const ESTABLISHED = 5;

const STOP_TERMS = new Set(termReader()([...STOP_WORDS].join(" ")));
/** Titles on any subject open with these, so sharing them relates no two issues. */
const REQUEST_TERMS = new Set(termReader()("add allow enable fix implement improve make new option support use"));

/** These say what happened but not to what, so each is half as much evidence as another word. */
const GENERAL_TERMS = new Set(
  termReader()("broken change crash error fail missing remove update upgrade version wrong"),
);

/**
 * Ranks `candidates` by how likely each is to be a duplicate of `issue`, likeliest first. The issue itself, and
 * candidates with nothing in common with it, are left out.
 *
 * ```ts
 * const [match] = rankSimilarIssues({ number: 3, title: "Export crashes on an empty sheet" }, [
 *   { number: 1, title: "Crash when exporting an empty sheet" },
 *   { number: 2, title: "Add a dark theme" },
 * ]);
 * console.log(match.number, match.probable); // 1 true
 * ```
 */
export function rankSimilarIssues<T extends IssueText>(
  issue: IssueText,
  candidates: readonly T[],
  limit = 10,
): SimilarIssue<T>[] {
  return indexIssues(candidates).similarTo(issue, limit);
}

/**
 * Reads `candidates` once, to rank many issues against them. A number that is listed twice counts once.
 * @param weighed keeps what was read, for a caller that makes several indexes of the same issues
 */
export function indexIssues<T extends IssueText>(
  candidates: readonly T[],
  weighed?: WeakMap<Report, TermWeights>,
): IssueIndex<T> {
  const issues = [...new Map(candidates.map((issue) => [issue.number, issue])).values()]
    .sort((a, b) => a.number - b.number);
  const read = termReader({ ignored: STOP_TERMS });
  const index = new TermIndex(issues.length, (i) => {
    const weights = weighed?.get(issues[i]) ?? weighTerms(issues[i], read);
    weighed?.set(issues[i], weights);
    return weights;
  });

  function similarTo(issue: IssueText, limit = 10, eligible = (_: T): boolean => true): SimilarIssue<T>[] {
    const older = issues.findLastIndex(({ number }) => number < issue.number) + 1;
    const itself = issues[older]?.number === issue.number ? 1 : 0;
    const title = new Set(read(titleOf(issue)));
    // Outside the title, what a third of all issues say comes from a template, and alone makes no two of them related.
    const widespread = Math.max(2, (issues.length - itself) / 3);
    const evidenceOf = (term: Term): number => {
      const isFromTemplate = !title.has(term) && index.holders(term) - itself >= widespread;
      if (isFromTemplate || REQUEST_TERMS.has(term)) return 0;
      return GENERAL_TERMS.has(term) ? 0.5 : 1;
    };
    const { cosines, evidence } = index.overlap(weighTerms(issue, read), evidenceOf);
    const scores = cosines.map((cosine, i) => {
      const between = i < older ? older - i - 1 : i - older - itself;
      return evidence[i] && cosine * (1 + between / NEARBY) ** -DECAY;
    });
    return [...issues.keys()]
      .filter((i) => evidence[i] > 0 && issues[i].number !== issue.number && eligible(issues[i]))
      .sort((a, b) => scores[b] - scores[a])
      .slice(0, Math.max(0, limit))
      .map((i) => {
        const readsAlike = evidence[i] > 1 && cosines[i] >= PROBABLE_COSINE;
        const probable = readsAlike && titlesAgree(titleOf(issue), titleOf(issues[i]));
        const related = probable || (evidence[i] >= RELATED_EVIDENCE && scores[i] >= RELATED_SCORE);
        return { ...issues[i], score: scores[i], related, probable };
      });
  }

  /**
   * Most pairs of nearly equal reports are siblings, not duplicates: the same task for module A and for module B, or
   * for version 7 and version 8. Each title then has a number or an established word that the other lacks.
   */
  function titlesAgree(first: string, second: string): boolean {
    const [a, b] = [new Set(read(first)), new Set(read(second))];
    const numbers = new Set(read(`${first} ${second}`.match(/\d+(?:\.\d+)*/g)?.join(" ") ?? ""));
    const distinguishes = (term: Term): boolean => numbers.has(term) || index.holders(term) >= ESTABLISHED;
    const siblings = [...a.difference(b)].some(distinguishes) && [...b.difference(a)].some(distinguishes);
    return !siblings && a.intersection(b).size >= Math.max(1, PROBABLE_TITLE_SHARE * Math.min(a.size, b.size));
  }

  return { similarTo };
}

/**
 * Up to `count` words of a title for GitHub's search, the most distinctive first. They hold only letters, digits and
 * `_`, and are in lower case, so that none can act as a qualifier or an operator.
 */
export function searchTerms(issue: Report, count: number): string[] {
  const words = tokens(titleOf(issue)).flatMap((token) => token.split(/[.-]/))
    .filter((word) => word.length > 1 && /\p{L}/u.test(word) && !STOP_WORDS.has(word.toLowerCase()));
  // With no other issues to compare, a name from code, and then a long word, is the best guess at a rare one.
  const isName = (word: string): number => Number(/.[\p{Lu}\d_]/u.test(word));
  words.sort((a, b) => isName(b) - isName(a) || b.length - a.length);
  return [...new Set(words.map((word) => word.toLowerCase()))].slice(0, Math.max(0, count));
}

function weighTerms(issue: Report, read: TermReader): TermWeights {
  const weights: TermWeights = new Map();
  read(withoutTemplate(bodyOf(issue)).slice(0, MOST_BODY_CHARACTERS)).slice(0, MOST_BODY_TERMS).forEach(
    (term, position) => {
      weights.set(term, (weights.get(term) ?? 0) + 1 / (1 + position / HALF_WEIGHT_POSITION));
    },
  );
  weights.forEach((count, term) => weights.set(term, Math.log2(1 + count)));
  for (const term of new Set(read(titleOf(issue)))) weights.set(term, (weights.get(term) ?? 0) + TITLE_WEIGHT);
  return weights;
}
