import { words } from "./terms.ts";

export interface Report {
  title: string;
  body?: string | null;
}

export interface LabelledReport extends Report {
  labels: readonly string[];
}

export interface LabelGuess {
  label: string;
  probability: number;
}

export type Labeler = (issue: Report) => LabelGuess[];

export const CONFIDENT = 0.8;

const WORKFLOW_LABELS = /^(ready-to-spec|ready-to-implement|plan-approved|oz-review|triaged|needs-info)$/i;
const termsOf = (issue: Report): Set<string> => new Set([...words(issue.title), ...words(issue.body)]);

export function trainLabeler(examples: readonly LabelledReport[]): Labeler {
  const terms = examples.map(termsOf);
  const labels = [...new Set(examples.flatMap((example) => example.labels))].filter((l) => !WORKFLOW_LABELS.test(l));
  return (issue) => {
    const own = termsOf(issue);
    const votes = terms.map((other) => (own.intersection(other).size / (own.union(other).size || 1)) ** 3);
    const total = votes.reduce((sum, vote) => sum + vote, 1e-6);
    return labels.map((label) => ({
      label,
      probability: votes.reduce((sum, vote, i) => sum + (examples[i].labels.includes(label) ? vote : 0), 0) / total,
    })).sort((a, b) => b.probability - a.probability);
  };
}

export function guessLabels(issue: Report, labelNames: readonly string[]): LabelGuess[] {
  const own = new Set(words(issue.title));
  return labelNames.filter((label) => !WORKFLOW_LABELS.test(label) && own.has(label.toLowerCase()))
    .map((label) => ({ label, probability: 0.8 }));
}
