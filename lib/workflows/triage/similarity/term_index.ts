import type { Term } from "../../../words/terms.ts";

/** Rarity is reckoned as if there were this many more documents, or two of them would make each shared word common. */
const UNSEEN_DOCUMENTS = 30;

/** A document's terms, each with its weight. */
export type TermWeights = Map<Term, number>;

export interface Overlap {
  /** The TF-IDF cosine with each document, from 0 to 1. */
  cosines: Float64Array;
  /** For each document, what the shared terms are worth as evidence, added up. */
  evidence: Float32Array;
}

/** An inverted index over documents that are known by their position. */
export class TermIndex {
  /** For each term, a flat list of document, weight, document, weight: half the memory of a list of pairs. */
  readonly #postings = new Map<Term, number[]>();
  readonly #squaredLengths: Float64Array;

  /** `weigh` is called once for each position below `size`, so that the documents are never all held at once. */
  constructor(size: number, weigh: (document: number) => TermWeights) {
    this.#squaredLengths = new Float64Array(size);
    for (let document = 0; document < size; document++) {
      weigh(document).forEach((weight, term) => {
        const postings = this.#postings.get(term);
        if (postings) postings.push(document, weight);
        else this.#postings.set(term, [document, weight]);
      });
    }
    for (const postings of this.#postings.values()) {
      const rarity = this.#rarity(postings.length / 2);
      for (let k = 0; k < postings.length; k += 2) this.#squaredLengths[postings[k]] += (postings[k + 1] * rarity) ** 2;
    }
  }

  /** How many documents hold `term`. */
  holders(term: Term): number {
    return (this.#postings.get(term)?.length ?? 0) / 2;
  }

  /** Compares `query` with every document. */
  overlap(query: TermWeights, evidenceOf: (term: Term) => number): Overlap {
    const products = new Float64Array(this.#squaredLengths.length);
    const evidence = new Float32Array(products.length);
    let squaredLength = 0;
    for (const [term, weight] of query) {
      const postings = this.#postings.get(term) ?? [];
      const rarity = this.#rarity(postings.length / 2);
      const worth = evidenceOf(term);
      squaredLength += (weight * rarity) ** 2;
      for (let k = 0; k < postings.length; k += 2) {
        products[postings[k]] += weight * postings[k + 1] * rarity * rarity;
        evidence[postings[k]] += worth;
      }
    }
    const cosines = products.map((product, document) =>
      product && Math.min(1, product / Math.sqrt(squaredLength * this.#squaredLengths[document]))
    );
    return { cosines, evidence };
  }

  #rarity(holders: number): number {
    return Math.log((this.#squaredLengths.length + UNSEEN_DOCUMENTS) / (holders + 1));
  }
}
