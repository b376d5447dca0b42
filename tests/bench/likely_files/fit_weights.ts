import { WEIGHTS } from "../../../lib/likely_files/rank_files.ts";
import type { Signals } from "../../../lib/likely_files/signals.ts";

export interface Choice {
  /** A large group's choices each count for less, so that no repository decides the weights. */
  group: string;
  options: { signals: Signals; right: boolean }[];
}

const NAMES = Object.keys(WEIGHTS) as (keyof Signals)[];
const STEPS = 200;
const RATE = 1.5;
const MOMENTUM = 0.9;
const SHRINKAGE = 0.002;
/** Not fitted: the data's issues seldom say where the fault is, but an issue that does should be believed. */
const FIXED: Partial<Signals> = { mention: WEIGHTS.mention };

/** Softmax regression by gradient descent from zero: makes the right options of each choice as likely as it can. */
export function fitWeights(choices: readonly Choice[]): Signals {
  const groups = Map.groupBy(choices, ({ group }) => group);
  const usable = choices.filter(({ options }) => options.some(({ right }) => right)).map(({ group, options }) => ({
    importance: 1 / Math.sqrt(groups.get(group)?.length ?? 1),
    rows: options.map(({ signals }) => Float64Array.from(NAMES, (name) => signals[name])),
    right: options.map(({ right }) => right),
  }));
  const total = usable.reduce((sum, { importance }) => sum + importance, 0);
  const weights = Float64Array.from(NAMES, (name) => FIXED[name] ?? 0);
  const velocity = new Float64Array(NAMES.length);
  for (let step = 0; step < STEPS; step++) {
    const gradient = weights.map((weight) => SHRINKAGE * weight);
    for (const { importance, rows, right } of usable) {
      const odds = rows.map((row) => Math.exp(dot(row, weights)));
      const allOdds = odds.reduce((sum, each) => sum + each, 0);
      const rightOdds = odds.reduce((sum, each, i) => right[i] ? sum + each : sum, 0);
      rows.forEach((row, i) => {
        const error = (odds[i] / allOdds - (right[i] ? odds[i] / rightOdds : 0)) * importance / total;
        for (let k = 0; k < row.length; k++) gradient[k] += error * row[k];
      });
    }
    NAMES.forEach((name, k) => {
      velocity[k] = MOMENTUM * velocity[k] - RATE * gradient[k];
      if (!(name in FIXED)) weights[k] += velocity[k];
    });
  }
  return { ...WEIGHTS, ...Object.fromEntries(NAMES.map((name, k) => [name, weights[k]])) };
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}
