/** How well a file's name and folders agree with an issue's words. */

import type { Term } from "../words/terms.ts";
import type { Query } from "./query.ts";

/** Such a file goes by its folder's name. */
const INDEX_FILE = /^(?:index|__init__|init|mod)$/;

export interface PathMatch {
  /** The weight of the name's words in the issue, lowered when the issue has only some of them. */
  name: number;
  /** From 0 to 1: how much of the name the body has. */
  nameCovered: number;
  folders: number;
}

/** Makes a matcher for which a word is as telling as it is rare among `paths`. */
export function pathMatcher(query: Query, paths: readonly string[]): (path: string) => PathMatch {
  const holders = new Map<Term, number>();
  for (const path of paths) {
    const { name, folders } = termsOfPath(path, query);
    for (const term of new Set([...name, ...folders])) holders.set(term, (holders.get(term) ?? 0) + 1);
  }
  const rarity = (term: Term): number => (1 + paths.length) / (1 + (holders.get(term) ?? 0));
  const weight = (term: Term, where: keyof Query["weights"]): number => {
    const slot = query.slotOf(term);
    return slot === undefined ? 0 : query.weights[where][slot];
  };
  return (path) => {
    const { name, folders } = termsOfPath(path, query);
    const overName = (value: (term: Term) => number): number =>
      name.reduce((sum, term) => sum + Math.log1p(rarity(term)) * value(term), 0);
    const whole = overName(() => 1) || 1;
    const inTitle = overName((term) => weight(term, "title")) / whole;
    const inBody = overName((term) => Math.min(1, weight(term, "body"))) / whole;
    return {
      name: overName((term) => weight(term, "all")) * Math.max(inTitle, inBody),
      nameCovered: inBody,
      folders: folders.reduce((sum, term) => sum + Math.log(rarity(term)) * weight(term, "all"), 0),
    };
  };
}

function termsOfPath(path: string, query: Query): { name: Term[]; folders: Term[] } {
  const folders = path.split("/");
  const file = folders.pop()?.replace(/(?<=.)\..*/, "") ?? "";
  const name = INDEX_FILE.test(file) && folders.length > 1 ? folders.pop() ?? file : file;
  // Spaces at the joints keep the whole name from counting as one more word that the issue must have.
  const words = name.replace(/_|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, " ");
  return { name: [...new Set(query.termsOf(words))], folders: [...new Set(query.termsOf(folders.join(" ")))] };
}
