import { TEMPLATE_IDS } from "../../templates.ts";
import { nearest } from "../../text/nearest.ts";
import type { Operand } from "../command.ts";

export const TEMPLATE_ID: Operand = {
  name: "ID",
  choices: TEMPLATE_IDS,
  refuse(word) {
    const guesses = likelyIds(word).map((id) => `"${id}"`);
    const advice = guesses.length ? `Did you mean ${guesses.join(" or ")}?` : "`ozma templates list` shows every id.";
    return `Unknown template "${word}". ${advice}`;
  },
};

/** A key may have been typed without its namespace, and several namespaces may have it. */
function likelyIds(word: string): string[] {
  const keyOf = (id: string): string => id.split(".")[1];
  const key = /[./]/.test(word) ? undefined : nearest(word, TEMPLATE_IDS.map(keyOf));
  const whole = nearest(word, TEMPLATE_IDS);
  const isNamespace = TEMPLATE_IDS.some((id) => id.startsWith(`${word}.`));
  if (key && !isNamespace) return TEMPLATE_IDS.filter((id) => keyOf(id) === key).slice(0, 4);
  return whole ? [whole] : [];
}
