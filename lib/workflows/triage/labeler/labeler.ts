import type { Report } from "../../../words/report.ts";
import { type TermReader, termReader } from "../../../words/terms.ts";
import { calibrate, type Scores, separation } from "./calibration.ts";
import { type Features, FeatureSpace } from "./feature_space.ts";
import { readCues } from "./label_cues.ts";
import { viewsOf } from "./label_features.ts";
import { type Kind, kindOf, namesCompete } from "./label_names.ts";
import { hasRival, type KnownLabel, knownLabels } from "./label_set.ts";
import { dotProducts, linearTrainer } from "./linear_classifier.ts";

export interface LabelledReport extends Report {
  labels: readonly string[];
  /** Whether the issue is still open, if that is known. It shows which labels come only when an issue ends. */
  open?: boolean;
}

/** An issue to label, with the labels that are `present` on it already. */
export interface NewReport extends Report {
  present?: readonly string[];
}

export interface LabelGuess {
  label: string;
  probability: number;
}

/**
 * Gives every label that it knows with its probability, the likeliest first, leaving out the rivals of those that are
 * `present`. The probabilities need not add up to 1.
 */
export type Labeler = (issue: NewReport) => LabelGuess[];

/** Labels with at least this probability are right about 9 times in 10. */
export const CONFIDENT = 0.8;
/** The most that is said for a label when the text does not speak for it, however many issues carry it. */
const UNSUPPORTED = 0.49;
/** The text speaks for a label when it makes the odds this many times those of the label's share of the history. */
const LEAST_LIFT = 1.5;
/** Below this, the text did not tell held-out issues with the label from those without. */
const LEAST_SEPARATION = 0.65;

/** Cue words count twice: as a head start for the labels whose names mean their kind, and as features for all. */
const PRIOR_WEIGHT = 0.25;
const CUE_SCALE = 0.14;
const INTERCEPT = 0.3;
const BASE_ODDS: Record<Kind, number> = { bug: 1, feature: 1, question: 1, docs: 0.25 };

interface Description extends Features {
  leanings: Record<Kind, number>;
}

/**
 * Learns a repository's labels from its labelled issues. An example that lacks a label counts as evidence against it,
 * so leave out issues that nobody has triaged. Workflow labels and those that come after the fact, such as `locked`,
 * are ignored, and case does not matter.
 *
 * ```ts
 * const labeler = trainLabeler([
 *   { title: "Crash on start", labels: ["bug"] },
 *   { title: "Add a dark theme", labels: ["enhancement"] },
 * ]);
 * console.log(labeler({ title: "Crash on exit" })[0].label); // bug
 * ```
 */
export function trainLabeler(examples: readonly LabelledReport[]): Labeler {
  // In this order the trainer's folds each get their share of every label.
  const history = examples.map((example) => ({ example, key: example.labels.toSorted().join().toLowerCase() }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ example }) => example);
  const labels = knownLabels(history);
  if (labels.length === 0) return () => [];

  const read = termReader({ punctuation: true });
  const kinds = labels.map(({ name }) => kindOf(name));
  const priorOf = ({ leanings }: Description, l: number): number => kinds[l] ? PRIOR_WEIGHT * leanings[kinds[l]] : 0;
  const descriptions = history.map((example) => describe(example, read));
  const space = new FeatureSpace(descriptions);
  const vectors = descriptions.map((description) => space.vectorOf(description));
  const train = linearTrainer(vectors, space.width);
  const fits = labels.map((label, l) =>
    train({
      positive: history.map((_, i) => label.examples.has(i)),
      priors: descriptions.map((description) => priorOf(description, l)),
    })
  );
  const heldOut = history.map((_, i) => scoresByLabel(labels, fits.map((fit) => fit.heldOut[i])));
  const outcomes = labels.map((label, l) =>
    heldOut.map((row, i) => ({ own: row[l].own, rival: row[l].rival, right: label.examples.has(i) }))
  );
  const curves = calibrate(outcomes);
  const separations = outcomes.map(separation);

  return (issue) => {
    const description = describe(issue, read);
    const products = dotProducts(space.vectorOf(description), vectors, space.width);
    const scores = fits.map(({ coefficients }, l) =>
      products.reduce((score, product, i) => score + coefficients[i] * product, priorOf(description, l))
    );
    return scoresByLabel(labels, scores)
      .map((ownAndRival, l) => ({
        label: labels[l].name,
        probability: justified(curves[l](ownAndRival), labels[l], separations[l], history.length),
      }))
      .filter((_, l) => !hasRival(labels[l], issue.present ?? []))
      .sort((a, b) => b.probability - a.probability);
  };
}

/**
 * For a repository with no history: guesses, from English cue words alone, which of `labelNames` that mean bug,
 * feature, question or documentation fits. Other names get no guess, and of two with one meaning the first is used.
 * Nor does the rival of a label that is `present`.
 */
export function guessLabels(issue: NewReport, labelNames: readonly string[]): LabelGuess[] {
  const { leanings } = readCues(issue);
  const odds = (kind: Kind): number => BASE_ODDS[kind] * Math.exp(leanings[kind]);
  const kinds = Object.keys(leanings) as Kind[];
  const total = kinds.reduce((sum, kind) => sum + odds(kind), 0);
  return kinds.flatMap((kind) => {
    const label = labelNames.find((name) => kindOf(name) === kind);
    if (label === undefined || issue.present?.some((other) => namesCompete(label, other))) return [];
    return [{ label, probability: odds(kind) / total }];
  }).sort((a, b) => b.probability - a.probability);
}

function describe(report: Report, read: TermReader): Description {
  const { strengths, leanings } = readCues(report);
  return {
    views: viewsOf(report, read),
    measures: [INTERCEPT, ...strengths.map((strength) => CUE_SCALE * strength)],
    leanings,
  };
}

function scoresByLabel(labels: readonly KnownLabel[], scores: readonly number[]): Scores[] {
  return labels.map(({ rivals }, l) => ({
    own: scores[l],
    rival: rivals.length ? rivals.reduce((best, rival) => Math.max(best, scores[rival]), -Infinity) : -scores[l],
  }));
}

/** Lowers a probability that rests on a label's base rate alone, or on too few examples. */
function justified(probability: number, { examples }: KnownLabel, separation: number, total: number): number {
  const odds = (share: number): number => share / (1 - share);
  const beatsBaseRate = odds(probability) >= LEAST_LIFT * odds(examples.size / total);
  if (separation < LEAST_SEPARATION || !beatsBaseRate) return Math.min(probability, UNSUPPORTED);
  // A handful of examples, or of counterexamples, cannot justify certainty: Laplace's rule of succession.
  const seen = Math.min(examples.size, total - examples.size);
  return Math.min(probability, (seen + 1) / (seen + 2));
}
