import { words } from "./terms.ts";

export interface IssueText {
  number: number;
  title: string;
  body?: string | null;
  createdAt?: string;
}

export type SimilarIssue<T> = T & { score: number; probable: boolean };

export interface IssueIndex<T> {
  similarTo(issue: IssueText, limit?: number, eligible?: (candidate: T) => boolean): SimilarIssue<T>[];
}

export function indexIssues<T extends IssueText>(candidates: readonly T[]): IssueIndex<T> {
  const termsOf = (issue: IssueText): Set<string> => new Set([...words(issue.title), ...words(issue.body)]);
  const terms = candidates.map(termsOf);
  return {
    similarTo(issue, limit = 10, eligible = () => true) {
      const own = termsOf(issue);
      return candidates.map((candidate, i) => {
        const score = own.intersection(terms[i]).size / (own.union(terms[i]).size || 1);
        return { ...candidate, score, probable: score > 0.6 };
      }).filter((match) => match.score > 0 && match.number !== issue.number && eligible(match))
        .sort((a, b) => b.score - a.score).slice(0, limit);
    },
  };
}

export function rankSimilarIssues<T extends IssueText>(
  issue: IssueText,
  candidates: readonly T[],
  limit = 10,
): SimilarIssue<T>[] {
  return indexIssues(candidates).similarTo(issue, limit);
}

export function searchTerms(issue: Pick<IssueText, "title">, count: number): string[] {
  return [...new Set(words(issue.title))].sort((a, b) => b.length - a.length).slice(0, count);
}
