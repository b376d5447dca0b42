/** A label's score, and the best score among the labels that exclude it. */
export interface Scores {
  own: number;
  rival: number;
}

export interface Outcome extends Scores {
  right: boolean;
}

/** The weights of `own`, of `rival` and of a constant. */
type Curve = readonly number[];

/** The curve that is assumed until outcomes say otherwise. */
const ASSUMED: Curve = [3, -1, 0];
/** How firmly the shared curve keeps to the assumed one, and each label's curve to the shared one. */
const SHARED_FIRMNESS = 0.2;
const LABEL_FIRMNESS = 3;
const MOST_STEPS = 60;

/**
 * Learns, from each label's held-out outcomes, how often it is right at a given standing: a logistic regression (Platt
 * scaling). A label starts from a curve fitted to all of them, so that a rare one borrows from the others while a
 * common one that the text does not predict is not flattered by them.
 */
export function calibrate(outcomesByLabel: readonly Outcome[][]): ((scores: Scores) => number)[] {
  const shared = fit(outcomesByLabel.flat(), ASSUMED, SHARED_FIRMNESS);
  return outcomesByLabel.map((outcomes) => {
    const curve = fit(outcomes, shared, LABEL_FIRMNESS);
    return (scores) => probability(curve, scores);
  });
}

/** The chance that an example with the label outscores one without it. It is 0.5 when the text says nothing. */
export function separation(outcomes: readonly Outcome[]): number {
  let [wrong, orderedPairs] = [0, 0];
  // Among equal scores the right ones come first, so that a tie earns nothing.
  for (const { right } of outcomes.toSorted((a, b) => a.own - b.own || Number(b.right) - Number(a.right))) {
    if (right) orderedPairs += wrong;
    else wrong++;
  }
  return orderedPairs / Math.max(1, wrong * (outcomes.length - wrong));
}

function probability(curve: Curve, { own, rival }: Scores): number {
  return 1 / (1 + Math.exp(-(curve[0] * own + curve[1] * rival + curve[2])));
}

function fit(outcomes: readonly Outcome[], prior: Curve, firmness: number): Curve {
  const weights = [...prior];
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const gradient = weights.map((weight, j) => firmness * (weight - prior[j]));
    const curvature = weights.map((_, j) => weights.map((_, k): number => j === k ? firmness : 0));
    for (const outcome of outcomes) {
      const p = probability(weights, outcome);
      const inputs = [outcome.own, outcome.rival, 1];
      for (let j = 0; j < 3; j++) {
        gradient[j] += (p - Number(outcome.right)) * inputs[j];
        for (let k = 0; k < 3; k++) curvature[j][k] += p * (1 - p) * inputs[j] * inputs[k];
      }
    }
    // Newton's method, with the step shortened because it overshoots where the outcomes are cleanly separated.
    const step = solve(curvature, gradient);
    const length = Math.hypot(...step);
    step.forEach((part, j) => weights[j] -= part / Math.max(1, length));
    if (length < 1e-4) break;
  }
  return weights;
}

/** Solves three symmetric linear equations by Cramer's rule. */
function solve(matrix: number[][], right: number[]): number[] {
  return matrix.map((_, j) => determinant(matrix.with(j, right)) / determinant(matrix));
}

function determinant([[a, b, c], [d, e, f], [g, h, i]]: number[][]): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}
