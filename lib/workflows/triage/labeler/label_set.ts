import { steeringLabels } from "../../../lifecycle/labels.ts";

/** Training time grows with the number of labels, so only the most used are learned. */
const MOST_LABELS = 150;
/** Two labels are rivals when they meet less than this share of the times that chance would have them meet. */
const RIVALRY = 0.25;

export interface KnownLabel {
  /** One of the spellings that the history has. */
  name: string;
  /** The positions of the examples that carry it. */
  examples: Set<number>;
  /** The positions, in the same list, of the labels that all but exclude it, as `bug` does `feature`. */
  rivals: number[];
}

/** The labels that can be learned from each example's `labels`, the most used first. */
export function knownLabels(history: readonly (readonly string[])[]): KnownLabel[] {
  const byName = new Map<string, KnownLabel>();
  history.forEach((names, example) => {
    for (const name of names.filter((name) => !steeringLabels().includes(name.toLowerCase()))) {
      const label = byName.get(name.toLowerCase()) ?? { name, examples: new Set<number>(), rivals: [] };
      label.examples.add(example);
      byName.set(name.toLowerCase(), label);
    }
  });
  const labels = [...byName.values()].sort((a, b) => b.examples.size - a.examples.size).slice(0, MOST_LABELS);
  for (const { examples, rivals } of labels) {
    labels.forEach((other, position) => {
      const byChance = examples.size * other.examples.size / history.length;
      if (examples.intersection(other.examples).size < RIVALRY * byChance) rivals.push(position);
    });
  }
  return labels;
}
