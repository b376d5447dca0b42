/** The config names environment variables and never holds their values. No message here repeats what was written. */
import * as z from "zod";
import { explained } from "../yaml/schema_issues.ts";

const GITHUB_TOKEN = /^((GITHUB|GH)(_ENTERPRISE)?_TOKEN|ACTIONS_\w*TOKEN\w*)$/i;
export const MODEL_KEY = /^(OZMA_AGENT_API_KEY|WARP_API_KEY)$/i;

/** Some secrets are valid names too. Their long runs of letters and digits give them away. */
function isName(value: string): boolean {
  const random = (word: string): boolean =>
    word.length >= 16 && (/\d/.test(word) || /[a-z][A-Z].*[a-z][A-Z]/.test(word));
  return /^[A-Za-z_]\w{0,199}$/.test(value) && !value.split("_").some(random);
}

export const agentVariable = z.string().trim().refine(
  isName,
  explained(
    "this looks like a URL, a secret or an expression, and not like the name of a variable",
    "Write only the name, like MY_SECRET, and set it under env: in the workflow file. Replace any secret that was committed.",
  ),
).refine(
  (value) => !GITHUB_TOKEN.test(value),
  explained("GitHub's tokens (GITHUB_TOKEN, GH_TOKEN, ACTIONS_*) are never passed on", "Remove this name."),
);

/** For a hook or a notice. */
export const otherVariable = agentVariable.refine(
  (value) => !MODEL_KEY.test(value),
  explained("the model's key (OZMA_AGENT_API_KEY, WARP_API_KEY) is for the agent alone", "Remove this name."),
);
