/** How large a prompt may be, in characters. */

import type { AgentSettings } from "../../config/config.ts";

const CHARS_PER_TOKEN = 4;
const USUAL_MATERIAL = 300_000;
const LARGEST_ITEM = 100_000;
/** About what the frame, a task's guidance and its schema take. */
const OWN_WORDS = 8000;

/** What fencing one item costs, besides its name. */
export const ITEM_OVERHEAD = 120;

export interface PromptBudget {
  readonly whole: number;
  /** For the untrusted material, and for one item of it. */
  readonly material: number;
  readonly item: number;
  /** For the repository's instructions, and again for its guide for contributors. */
  readonly instructions: number;
}

export function promptBudget({ max_prompt_tokens }: Pick<AgentSettings, "max_prompt_tokens">): PromptBudget {
  if (!max_prompt_tokens) {
    return { whole: Infinity, material: USUAL_MATERIAL, item: LARGEST_ITEM, instructions: Infinity };
  }
  const whole = max_prompt_tokens * CHARS_PER_TOKEN;
  const instructions = Math.floor(whole / 8);
  const material = Math.max(whole - instructions - OWN_WORDS, Math.floor(whole / 4));
  return { whole, material, item: Math.min(LARGEST_ITEM, Math.floor(material * 0.6)), instructions };
}
