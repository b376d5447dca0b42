/** The code around a change, as a section of a prompt, for an agent that cannot open files. */

import { agentFor } from "../../config/config.ts";
import { ITEM_OVERHEAD, promptBudget } from "../../engine/prompt/budget.ts";
import type { Context, Item, RunInfo, Section } from "../../engine/workflow.ts";
import type { FileDiff } from "../../git/diff.ts";
import { decodeLosslessly } from "../../git/escapes.ts";
import { enclosingFunctions } from "./enclosing.ts";

const MAX_FILES = 100;
const MAX_FILE_BYTES = 1024 * 1024;

function opensFiles({ config }: RunInfo): boolean {
  return agentFor(config, "review").backend !== "openai";
}

/** The characters of a prompt that are kept for this section. */
export function roomForSurroundings(run: RunInfo): number {
  return opensFiles(run) ? 0 : Math.floor(promptBudget(agentFor(run.config, "review")).material / 5);
}

/** @param files asked for only if they are needed */
export async function surroundingsSection(
  context: Omit<Context, "github">,
  head: string,
  files: () => readonly FileDiff[],
): Promise<Section> {
  const items: Item[] = [];
  let room = roomForSurroundings(context);
  const hasMoreToShow = ({ status, mode, path, hunks }: FileDiff): boolean =>
    (status === "modified" || status === "renamed") && mode !== "160000" && hunks.length > 0 && path.isWellFormed();
  for (const file of room ? files().filter(hasMoreToShow).slice(0, MAX_FILES) : []) {
    const { store } = await context.git();
    const { stdout } = await store.raw(["cat-file", "blob", `${head}:${file.path}`], { maxBytes: MAX_FILE_BYTES });
    const item = {
      name: `around the change in ${file.path}`,
      text: enclosingFunctions(decodeLosslessly(stdout), file),
    };
    const cost = item.name.length + item.text.length + ITEM_OVERHEAD;
    if (!item.text || cost > room) continue;
    room -= cost;
    items.push(item);
  }
  return { title: "The functions around the changes, as they are at the head", verbatim: true, items };
}

/** Sentences for the prompt on what the agent can see of the pull request's code. */
export function describeAccess(run: RunInfo, number: number, base: string, head: string): string {
  const commits = `The pull request is #${number}. Its diff runs from the merge base ${base} to its head ${head}.`;
  return opensFiles(run)
    ? `${commits} The checkout is that head. Read its files, but run none of its code.`
    : `${commits} You have no checkout: all that you can see of the code is the material below. Where the outcome ` +
      "depends on code that is not there, do not guess at it.";
}
