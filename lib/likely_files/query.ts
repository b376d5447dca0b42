/** What an issue says, in the form in which files are searched for it. */

import { type Report, titleOf, withoutTemplate } from "../words/report.ts";
import { STOP_WORDS } from "../words/stop_words.ts";
import type { Term } from "../words/terms.ts";
import { TermScanner } from "./code_terms.ts";

/** A stack trace often comes after a long example, so more is read than for labels and duplicates. */
const LONGEST_BODY = 30_000;
const MOST_BODY_TERMS = 3000;
/** A body says what it is about first: the term at this position counts half as much as the first. */
const HALF_WEIGHT_POSITION = 150;
const TITLE_WEIGHT = 2;
const CODE_BLOCK = /```[^]*?(?:```|$)/g;
const NAME = /[\w$]{3,}/g;
/** A name that is written as code: after a dot, before a bracket, in backticks, or with a joint inside it. */
const CODE_NAME = /[.:#`]([\w$]{3,80})|\b([\w$]{3,80})[(`]|\b(\w{1,80}(?:_|[a-z][A-Z])\w{0,80})/g;
const PLAIN_WORD = 0.3;
const MEANINGFUL_IN_CODE = new Set(["request", "description"]);

export class Query {
  readonly scanner = new TermScanner();
  readonly title: string;
  /** The body as it was written. */
  readonly body: string;
  /** The position of each of the issue's terms in the arrays below. */
  readonly slots = new Map<Term, number>();
  /** How much each term counts: in all, in the title, in the body, and between backticks. */
  readonly weights: Record<"all" | "title" | "body" | "quoted", Float64Array>;
  /** The names that a file might define, spelled exactly, with how much each counts. */
  readonly names = new Map<string, number>();
  /** Most terms of most files are not the issue's, and this tells so sooner than `slots` does. */
  readonly #maybeHeld = new Uint8Array(0x10000);
  readonly #stopTerms = new Set(this.scanner.termsOf([...STOP_WORDS.difference(MEANINGFUL_IN_CODE)].join(" ")));

  constructor(issue: Report) {
    this.title = titleOf(issue);
    this.body = (issue.body ?? "").slice(0, LONGEST_BODY);
    const written = withoutTemplate(this.body).replace(/https?:\S+/g, " ");
    const prose = written.replace(CODE_BLOCK, " ");
    const quoted = prose.match(/`[^`\n]+`/g)?.join(" ") ?? "";
    const [inTitle, inBody, inProse, inQuotes] = [this.title, written, prose, quoted].map((text) =>
      this.#slotsOf(text)
    );
    const [title, body, proseWeights] = [this.#presence(inTitle), this.#frequency(inBody), this.#frequency(inProse)];
    const all = title.map((weight, slot) => TITLE_WEIGHT * weight + (body[slot] + proseWeights[slot]) / 2);
    this.weights = { all, title, body, quoted: this.#presence(inQuotes) };

    const asCode = new Set([...`${this.title} ${written}`.matchAll(CODE_NAME)].map(([, a, b, c]) => a ?? b ?? c));
    for (const [text, weight] of [[written, 0.5], [prose, 1], [this.title, 3]] as const) {
      for (const name of text.match(NAME) ?? []) this.names.set(name, asCode.has(name) ? weight : PLAIN_WORD * weight);
    }
  }

  slotOf(term: Term): number | undefined {
    return this.#maybeHeld[term & 0xffff] ? this.slots.get(term) : undefined;
  }

  /** The terms of a short text, without stop words. */
  termsOf(text: string): Term[] {
    return this.scanner.termsOf(text).filter((term) => !this.#stopTerms.has(term));
  }

  #slotsOf(text: string): number[] {
    return this.termsOf(text).slice(0, MOST_BODY_TERMS).map((term) => {
      const slot = this.slots.get(term) ?? this.slots.size;
      this.slots.set(term, slot);
      this.#maybeHeld[term & 0xffff] = 1;
      return slot;
    });
  }

  #presence(slots: readonly number[]): Float64Array {
    const weights = new Float64Array(this.slots.size);
    for (const slot of slots) weights[slot] = 1;
    return weights;
  }

  #frequency(slots: readonly number[]): Float64Array {
    const counts = new Float64Array(this.slots.size);
    slots.forEach((slot, position) => counts[slot] += 1 / (1 + position / HALF_WEIGHT_POSITION));
    return counts.map((count) => Math.log2(1 + count));
  }
}
