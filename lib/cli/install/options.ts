/** The choices that `init` and `upgrade` both take. */
import { askCheckout } from "../../git/checkout.ts";
import { readTextFile } from "../../config/files/text_file.ts";
import type { Variables } from "../../system/process.ts";
import { type Invocation, type Options, UsageError } from "../command.ts";
import type { Choices } from "./setup.ts";
import { publishedAction, sourceFolder } from "./source.ts";

export const CHOICE_OPTIONS = {
  "action": { type: "string", value: "OWNER/REPO@REF", description: "Run this published Ozma, and keep no copy" },
  "copy": { type: "boolean", description: "Run a copy in .github/actions/ozma, even if this Ozma came from GitHub" },
  "fork-events": {
    type: "string",
    value: "on|off",
    choices: ["on", "off"],
    description: "Answer forks at once, through pull_request_target, which a policy must allow",
  },
  "enterprise-server": { type: "boolean", description: "Write files for GitHub Enterprise Server" },
} as const satisfies Options;

export type ChoiceValues = Invocation<typeof CHOICE_OPTIONS>["values"];

const ACTION_FORM = /^[\w.-]+\/[\w.-]+(?:\/[\w.-]+)*@\w[\w./+-]*$/;

export function checkedAction(action: string): string {
  if (ACTION_FORM.test(action)) return action;
  throw new UsageError(`"${action}" does not name an action. Write OWNER/REPO@REF, with a commit or tag as REF.`);
}

export const NEEDS_ACTION = "This Ozma is a compiled package, so it cannot be copied into the repository.";

/** The choices with the options applied. What no option names stays as it was. */
export function withOptions(choices: Choices, values: ChoiceValues): Choices {
  if (values.copy && values.action) throw new UsageError("Give --action or --copy, not both.");
  const named = values.action === undefined ? choices.action : checkedAction(values.action);
  return {
    ...choices,
    action: values.copy ? undefined : named,
    forkEvents: values["fork-events"] ? values["fork-events"] === "on" : choices.forkEvents,
    enterpriseServer: values["enterprise-server"] ?? choices.enterpriseServer,
  };
}

/** OWNER/REPO@COMMIT of this very Ozma, if it came from github.com. */
export async function ownAction(variable: Variables): Promise<string | undefined> {
  const source = sourceFolder();
  return source && await publishedAction(source, variable);
}

export async function requireUsersRepository(root: string, variable: Variables): Promise<void> {
  if (!await askCheckout({ root, variable }, "rev-parse", "--show-toplevel")) {
    throw new Error(`${root} is not a git repository, or git cannot read it. Run ozma in a clone of your project.`);
  }
  const manifest = await readTextFile(root, "deno.json").catch(() => undefined);
  if (/"name":\s*"@ozma\/ozma"/.test(manifest ?? "")) {
    throw new Error("This is Ozma's own repository. Run ozma in a clone of the project that it should look after.");
  }
}
