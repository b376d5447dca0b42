import { likelyIds } from "../../config/checks/likely_ids.ts";
import { TEMPLATE_IDS } from "../../templates.ts";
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
