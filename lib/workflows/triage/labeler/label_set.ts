import { steeringLabels } from "../../../lifecycle/labels.ts";
import { kindOf, namesAnOutcome, namesCompete } from "./label_names.ts";

/** Training time grows with the number of labels, so only the most used are learned. */
const MOST_LABELS = 150;
/** Labels or states avoid each other when they meet less than this share of the times that chance would have them meet. */
const AVOIDANCE = 0.25;
/** Avoidance shows nothing unless chance would have brought at least this many meetings. */
const TELLING_MEETINGS = 3;
/** A label for open work is also rare on open issues where that work gets done, so closing must all but explain it. */
const SHARE_OF_CLOSED = 0.5;

/** What became of an issue. `open` is absent when that is not known. */
export interface Labelling {
  labels: readonly string[];
  open?: boolean;
}

export interface KnownLabel {
  /** One of the spellings that the history has. */
  name: string;
  /** The positions of the examples that carry it. */
  examples: Set<number>;
  /** The positions, in the same list, of the labels that it seldom meets, as `bug` does `feature`. */
  rivals: number[];
  /** The lower-case names of the rivals for which that is no accident of a short history. */
  excludedBy: Set<string>;
}

/** The labels that can be learned from `history`, the most used first. */
export function knownLabels(history: readonly Labelling[]): KnownLabel[] {
  const byName = new Map<string, KnownLabel>();
  history.forEach(({ labels }, example) => {
    for (const name of labels.filter((name) => !steeringLabels().includes(name.toLowerCase()))) {
      const label = byName.get(name.toLowerCase()) ?? { name, examples: new Set(), rivals: [], excludedBy: new Set() };
      label.examples.add(example);
      byName.set(name.toLowerCase(), label);
    }
  });
  const labels = [...byName.values()].filter((label) => !comesAfterTheFact(label, history))
    .sort((a, b) => b.examples.size - a.examples.size).slice(0, MOST_LABELS);
  for (const { examples, rivals, excludedBy } of labels) {
    labels.forEach((other, position) => {
      const byChance = examples.size * other.examples.size / history.length;
      if (examples.intersection(other.examples).size >= AVOIDANCE * byChance) return;
      rivals.push(position);
      if (byChance >= TELLING_MEETINGS) excludedBy.add(other.name.toLowerCase());
    });
  }
  return labels;
}

/** Whether one of the labels that an issue has rules out `label`, by the history or by their names. */
export function hasRival({ name, excludedBy }: KnownLabel, present: readonly string[]): boolean {
  return present.some((other) => excludedBy.has(other.toLowerCase()) || namesCompete(name, other));
}

/** Whether the label is put on as issues end: its name says so, or most closed issues have it and open ones do not. */
function comesAfterTheFact({ name, examples }: KnownLabel, history: readonly Labelling[]): boolean {
  if (namesAnOutcome(name)) return true;
  if (kindOf(name)) return false;
  const count = (issues: readonly Labelling[], state: boolean): number =>
    issues.filter(({ open }) => open === state).length;
  const carriers = [...examples].map((example) => history[example]);
  const shareOfClosed = count(carriers, false) / Math.max(1, count(history, false));
  const openByChance = shareOfClosed * count(history, true);
  return shareOfClosed >= SHARE_OF_CLOSED && openByChance >= TELLING_MEETINGS &&
    count(carriers, true) < AVOIDANCE * openByChance;
}
