/** A label's score, and the best score among the labels that exclude it. */
export interface Standing {
  own: number;
  rival: number;
}

export interface Outcome extends Standing {
  right: boolean;
}

/** The weights of `own`, `rival` and a constant that are assumed until outcomes say otherwise, and how firmly. */
const ASSUMED = [3, -1, 0];
const FIRMNESS = 0.2;
const SWEEPS = 60;
const LONGEST_STEP = 1;

/**
 * Learns from held-out outcomes how often a label with a given standing is right: a logistic regression (Platt
 * scaling) that all labels share, so that a rare label borrows from the common ones.
 */
export function calibrate(outcomes: readonly Outcome[]): (standing: Standing) => number {
  const weights = [...ASSUMED];
  const probability = ({ own, rival }: Standing): number =>
    1 / (1 + Math.exp(-(weights[0] * own + weights[1] * rival + weights[2])));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const gradient = weights.map((weight, j) => FIRMNESS * (weight - ASSUMED[j]));
    const curvature = weights.map((_, j) => weights.map((_, k): number => j === k ? FIRMNESS : 0));
    for (const outcome of outcomes) {
      const p = probability(outcome);
      const inputs = [outcome.own, outcome.rival, 1];
      for (let j = 0; j < 3; j++) {
        gradient[j] += (p - Number(outcome.right)) * inputs[j];
        for (let k = 0; k < 3; k++) curvature[j][k] += p * (1 - p) * inputs[j] * inputs[k];
      }
    }
    // Newton's method, with the step shortened because it overshoots where the outcomes are cleanly separated.
    const step = solve(curvature, gradient);
    const length = Math.hypot(...step);
    step.forEach((part, j) => weights[j] -= part / Math.max(1, length / LONGEST_STEP));
    if (length < 1e-4) break;
  }
  // Unrepresentative outcomes must not turn the ranking upside down.
  weights[0] = Math.max(weights[0], 0.1);
  weights[1] = Math.min(weights[1], 0);
  return probability;
}

/** Solves three symmetric linear equations by Cramer's rule. */
function solve(matrix: number[][], right: number[]): number[] {
  return matrix.map((_, j) => determinant(matrix.with(j, right)) / determinant(matrix));
}

function determinant([[a, b, c], [d, e, f], [g, h, i]]: number[][]): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}
