import { STOP_WORDS } from "./stop_words.ts";

/** Scripts that put no space between words (or, in Korean, before particles). They are read two characters at a time. */
const UNSPACED = ["Han", "Hiragana", "Katakana", "Hangul", "Thai", "Lao", "Khmer", "Myanmar"]
  .map((script) => `\\p{sc=${script}}`).join("") + "ー";
const UNSPACED_RUN = new RegExp(`([${UNSPACED}]+)`, "u");
const TOKEN = /[\p{L}\p{N}][\p{L}\p{M}\p{N}_]*(?:[.-]\d+)*/gu;
const TOKEN_OR_MARK = new RegExp(`${TOKEN.source}|[?？!:[\\]\`]`, "gu");
const IDENTIFIER_PART = /\p{Lu}+(?![\p{Ll}\p{M}])|\p{Lu}?[\p{Ll}\p{M}]+|\d+(?:\.\d+)*|[\p{L}\p{M}]+/gu;

/** Longer than any name that a person types: a hash or an encoded file. */
const LONGEST_WORD = 80;
const MOST_REMEMBERED = 100_000;

/**
 * A term, hashed to a small integer: maps of those are much quicker and smaller than maps of strings. About one word in
 * 10,000 shares its hash with another in a vocabulary of 100,000, which is too few to move a ranking.
 */
export type Term = number;

/** Gives the terms of a text, in order. */
export type TermReader = (text: string) => Term[];

/** The words, identifiers and version numbers of a text, as written. */
export function tokens(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/**
 * Makes a reader that remembers the tokens it has met. `readBuffers` gives the terms `readbuffer`, `read` and `buffer`,
 * `起動時` gives `起動` and `動時`, and `?`, `!`, `:`, brackets and backticks are terms when `punctuation` is set.
 */
export function termReader({ punctuation = false, ignored = new Set<Term>() } = {}): TermReader {
  const pattern = punctuation ? TOKEN_OR_MARK : TOKEN;
  const known = new Map<Term, Term[]>();
  return (text) => {
    const found: Term[] = [];
    // Looking up each chunk by its hash spares nearly all of them a Unicode pattern and a new string.
    for (let start = 0, end = 0; start < text.length; start = end) {
      while (end < text.length && mayBeInToken(text, end)) end++;
      if (end === start) {
        end++;
        if (!punctuation || text[start] === " ") continue;
      }
      const key = termFor(text, start, end);
      let terms = known.get(key);
      if (!terms) {
        terms = [];
        for (const token of text.slice(start, end).match(pattern) ?? []) {
          for (const spelling of spellings(token)) {
            const term = termFor(spelling);
            if (!ignored.has(term)) terms.push(term);
          }
        }
        if (end - start <= LONGEST_WORD && known.size < MOST_REMEMBERED) known.set(key, terms);
      }
      for (let k = 0; k < terms.length; k++) found.push(terms[k]);
    }
    return found;
  };
}

/** True of letters, digits, `_`, all that is not ASCII, and a `.` or `-` before a digit. */
function mayBeInToken(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code === 46 || code === 45) return at + 1 < text.length && isDigit(text.charCodeAt(at + 1));
  return (code | 32) >= 97 && (code | 32) <= 122 || isDigit(code) || code === 95 || code > 127;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** The term for an exact string: its FNV-1a hash, cut to the 30 bits that V8 stores without allocating. */
export function termFor(text: string, start = 0, end = text.length): Term {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash ^ hash >>> 15) & 0x3fffffff;
}

/** The term for one term followed by another. */
export function termForPair(first: Term, second: Term): Term {
  const hash = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
  return (hash ^ hash >>> 15) & 0x3fffffff;
}

function spellings(token: string): string[] {
  if (token.length === 1 || /^[A-Za-z][a-z]{1,30}$/.test(token)) return [stem(token.toLowerCase())];
  if (/^[\w.-]+$/.test(token)) return identifierParts(token);
  return token.normalize("NFKC").split(UNSPACED_RUN).flatMap((run, i) => i % 2 ? pairs(run) : identifierParts(run));
}

function identifierParts(word: string): string[] {
  if (word === "" || word.length > LONGEST_WORD) return [];
  const parts = word.match(IDENTIFIER_PART) ?? [];
  return (parts.length > 1 ? [word, ...parts] : parts).map((part) => stem(part.toLowerCase()));
}

function pairs(run: string): string[] {
  const characters = [...run];
  return characters.length === 1 ? characters : characters.slice(1).map((character, i) => characters[i] + character);
}

/** Cuts common English endings, so that `fails`, `failing` and `failure` meet. The result need not be a word. */
export function stem(word: string): string {
  if (word.length < 4 || !/^[a-z]+$/.test(word)) return word;
  const singular = word.replace(/ie[sd]$/, "y").replace(/([^siu])s$/, "$1");
  const root = singular.replace(/(?:ation|ion|ing|ed|ure|ment|ly)$/, "");
  const kept = root.length < 3 ? singular : root;
  // Without its e, `theme` would be taken for a stop word.
  const bare = kept.endsWith("e") && kept.length > 3 && !STOP_WORDS.has(kept.slice(0, -1)) ? kept.slice(0, -1) : kept;
  return bare.replace(/(..)([a-z])\2$/, "$1$2");
}
