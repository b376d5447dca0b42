/** Splits code and prose into terms. It reads whole repositories, so it makes no string for a word that it has met. */

import { stem, type Term, termFor, termForPair } from "../words/terms.ts";

/** The terms of a text in order, and where in the text each starts. The next scan overwrites both. */
export interface Scan {
  terms: Int32Array;
  starts: Int32Array;
}

const UPPER = 1;
const LOWER = 2;
const UNSPACED = 3;
const UNDERSCORE = 95;

const LONGEST_STEMMED = 30;
const REMEMBERED = 1 << 17;
const FNV_START = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** The class of each UTF-16 code unit. Scripts without spaces between words are read two characters at a time. */
const CLASSES = new Uint8Array(0x10000).fill(LOWER, 48, 58).fill(UPPER, 65, 91)
  .fill(LOWER, 97, 123).fill(LOWER, 0xc0, 0x2000).fill(UNSPACED, 0x3040, 0xd800);

/** `readBuffers` and `read_buffers` both give the terms for `read`, for `buffer`, and then for the whole name. */
export class TermScanner {
  #scan: Scan = { terms: new Int32Array(0), starts: new Int32Array(0) };
  /** Pairs of a word's hash and its term. A newer word takes an older one's place, which bounds the memory. */
  readonly #stems = new Int32Array(2 * REMEMBERED);

  scan(text: string): Scan {
    if (this.#scan.terms.length < 2 * text.length) {
      this.#scan = { terms: new Int32Array(4 * text.length), starts: new Int32Array(4 * text.length) };
    }
    const { terms, starts } = this.#scan;
    let count = 0;
    let firstPart = 0;
    for (let at = 0; at < text.length;) {
      const start = at;
      let code = text.charCodeAt(at);
      if (!isInWord(code)) {
        at++;
        if (CLASSES[code] === UNSPACED && CLASSES[codeAt(text, at)] === UNSPACED) {
          terms[count] = termFor(text, start, at + 1);
          starts[count++] = start;
          firstPart = count;
        }
        continue;
      }
      // A part is capitals and then small letters or digits. In `HTTPServer`, the last capital starts the next part.
      let hash = FNV_START;
      while (CLASSES[code] === UPPER && (at === start || !isSmallLetter(codeAt(text, at + 1)))) {
        hash = Math.imul(hash ^ code, FNV_PRIME);
        code = codeAt(text, ++at);
      }
      while (CLASSES[code] === LOWER) {
        hash = Math.imul(hash ^ code, FNV_PRIME);
        code = codeAt(text, ++at);
      }
      terms[count] = this.#termOf(hash, text, start, at);
      starts[count++] = start;
      const nameGoesOn = CLASSES[code] === UPPER || (code === UNDERSCORE && isInWord(codeAt(text, at + 1)));
      if (nameGoesOn) continue;
      if (count - firstPart > 1) {
        terms[count] = termForAll(terms, firstPart, count);
        starts[count++] = start;
      }
      firstPart = count;
    }
    return { terms: terms.subarray(0, count), starts: starts.subarray(0, count) };
  }

  /** The terms of a short text, in an array of their own. */
  termsOf(text: string): Term[] {
    return [...this.scan(text).terms];
  }

  #termOf(hash: number, text: string, start: number, end: number): Term {
    const slot = 2 * ((hash ^ hash >>> 15) & REMEMBERED - 1);
    if (this.#stems[slot] !== hash) {
      const word = text.slice(start, end).toLowerCase();
      this.#stems[slot] = hash;
      this.#stems[slot + 1] = termFor(word.length > LONGEST_STEMMED ? word : stem(word));
    }
    return this.#stems[slot + 1];
  }
}

/** Reading past a string's end gives NaN, which would make the engine give up its fast path for integers. */
function codeAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function isSmallLetter(code: number): boolean {
  return code >= 97 && code <= 122;
}

function isInWord(code: number): boolean {
  return CLASSES[code] === UPPER || CLASSES[code] === LOWER;
}

function termForAll(terms: Int32Array, start: number, end: number): Term {
  let whole = terms[start];
  for (let k = start + 1; k < end; k++) whole = termForPair(whole, terms[k]);
  return whole;
}
