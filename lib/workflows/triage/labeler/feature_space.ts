import type { Term } from "../../../words/terms.ts";
import type { View } from "./label_features.ts";

/** A sparse vector. Its first `shared` entries are the columns that more than one training example uses. */
export interface Vector {
  columns: Int32Array;
  values: Float32Array;
  shared: number;
}

/** What a vector is made from: terms, and `measures` that every report has, in a fixed order. */
export interface Features {
  views: readonly View[];
  measures: readonly number[];
}

/** Gives a column to each measure and to each term of the training examples. */
export class FeatureSpace {
  readonly #columns = new Map<Term, number>();
  readonly #holders: number[];
  readonly #examples: number;

  constructor(examples: readonly Features[]) {
    this.#examples = examples.length;
    this.#holders = examples[0]?.measures.map(() => examples.length) ?? [];
    for (const { terms } of examples.flatMap((example) => example.views)) {
      for (const term of terms) {
        const column = this.#columns.get(term);
        if (column === undefined) this.#columns.set(term, this.#holders.push(1) - 1);
        else this.#holders[column]++;
      }
    }
  }

  get width(): number {
    return this.#holders.length;
  }

  /** Weighs terms by rarity and scales each view to its share. Unknown terms count towards the length, then drop out. */
  vectorOf({ views, measures }: Features): Vector {
    const shared = { columns: [...measures.keys()], values: [...measures] };
    const single = { columns: [] as number[], values: [] as number[] };
    for (const { share, terms, weights } of views) {
      const columns = terms.map((term) => this.#columns.get(term) ?? -1);
      const values = weights.map((weight, k) => weight * this.#rarity(columns[k]));
      const scale = Math.sqrt(share / values.reduce((sum, value) => sum + value * value, 0));
      columns.forEach((column, k) => {
        if (column < 0) return;
        const part = this.#holders[column] > 1 ? shared : single;
        part.columns.push(column);
        part.values.push(values[k] * scale);
      });
    }
    return {
      columns: new Int32Array(shared.columns.concat(single.columns)),
      values: new Float32Array(shared.values.concat(single.values)),
      shared: shared.columns.length,
    };
  }

  #rarity(column: number): number {
    return Math.sqrt(1 + Math.log(this.#examples / (column < 0 ? 1 : this.#holders[column])));
  }
}
