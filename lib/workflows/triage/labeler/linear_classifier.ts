import type { Vector } from "./feature_space.ts";

const FOLDS = 5;
const PASSES = 3;
/** How far the model may misjudge an example in order to stay simple: 1 / 2C, in the usual notation. */
const SOFTNESS = 0.4;

/** A yes-or-no question about the examples. */
export interface Task {
  positive: readonly boolean[];
  /** The score that each example has before anything is learned. */
  priors: readonly number[];
}

export interface Fit {
  /** A new vector's score is its prior plus the sum, over the examples, of coefficient times dot product. */
  coefficients: Float64Array;
  /** Each example's score from the model that was trained without it. */
  heldOut: Float64Array;
}

/**
 * Makes a trainer of linear support vector machines (squared hinge loss, dual coordinate descent). It trains one for
 * each of five folds and averages them, which yields held-out scores for calibration at no further cost. Examples are
 * dealt to the folds in turn, so neighbours in `vectors` land in different folds.
 */
export function linearTrainer(vectors: readonly Vector[], width: number): (task: Task) => Fit {
  const weights = new Float64Array(width);
  const squaredLengths = vectors.map(({ values }) => sumOfSquares(values));
  // A column that one example alone uses can only ever add to that example's score, so the loops skip it.
  const privateLengths = vectors.map(({ values, shared }) => sumOfSquares(values.subarray(shared)));
  const orders = Array.from({ length: PASSES }, (_, pass) => shuffled(vectors.length, pass + 1));

  return ({ positive, priors }) => {
    const fit = { coefficients: new Float64Array(vectors.length), heldOut: new Float64Array(vectors.length) };
    for (let fold = 0; fold < FOLDS; fold++) {
      const alphas = new Float64Array(vectors.length);
      for (const order of orders) {
        for (const i of order) {
          if (i % FOLDS === fold) continue;
          const sign = positive[i] ? 1 : -1;
          const margin = sign * (priors[i] + dot(vectors[i], weights, vectors[i].shared)) +
            alphas[i] * privateLengths[i];
          const step = Math.max(-alphas[i], (1 - margin - alphas[i] * SOFTNESS) / (squaredLengths[i] + SOFTNESS));
          if (step === 0) continue;
          alphas[i] += step;
          addShared(weights, vectors[i], sign * step);
        }
      }
      vectors.forEach((vector, i) => {
        if (i % FOLDS === fold) fit.heldOut[i] = priors[i] + dot(vector, weights, vector.shared);
        else fit.coefficients[i] += (positive[i] ? alphas[i] : -alphas[i]) / FOLDS;
      });
      weights.fill(0);
    }
    return fit;
  };
}

/** The dot product of `vector` with each of `vectors`. */
export function dotProducts(vector: Vector, vectors: readonly Vector[], width: number): number[] {
  const dense = new Float64Array(width);
  vector.columns.forEach((column, k) => dense[column] += vector.values[k]);
  return vectors.map((other) => dot(other, dense, other.columns.length));
}

function dot({ columns, values }: Vector, dense: Float64Array, entries: number): number {
  let sum = 0;
  for (let k = 0; k < entries; k++) sum += values[k] * dense[columns[k]];
  return sum;
}

function addShared(dense: Float64Array, { columns, values, shared }: Vector, factor: number): void {
  for (let k = 0; k < shared; k++) dense[columns[k]] += factor * values[k];
}

function sumOfSquares(values: Float32Array): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/** The numbers below `length`, in an order that depends only on `seed`. */
function shuffled(length: number, seed: number): number[] {
  const order = Array.from({ length }, (_, i) => i);
  for (let i = length - 1; i > 0; i--) {
    seed = Math.imul(seed, 1664525) + 1013904223 >>> 0;
    const j = Math.floor(seed / 2 ** 32 * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}
