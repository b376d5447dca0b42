/** Every change that brings a repository's action, workflow files and schema to this version and its config. */
import { readTextFile } from "../../config/files/text_file.ts";
import { configJsonSchema } from "../../config/json_schema.ts";
import { exists } from "../root.ts";
import { oneLine } from "../show_problems.ts";
import type { Stream } from "../terminal.ts";
import { ACTION_FOLDER, copyChange } from "./action_copy.ts";
import { type Change, fileChange, removal } from "./changes.ts";
import { RECORD_FILE, recordText, ROLES } from "./installed.ts";
import { actionOf } from "./jobs_file.ts";
import type { Plan, Situation } from "./plan.ts";
import { sourceFolder } from "./source.ts";
import { indent } from "./text.ts";

const SCHEMA_FILE = ".github/oz/config.schema.json";

/** Which existing files may change: none, Ozma's own, or any that is in the way. */
export type Mode = "keep" | "merge" | "replace";

/** If one file differs and may not change, the others wait for it: a mixture of two versions would not run. */
export async function installChanges(root: string, situation: Situation, plan: Plan, mode: Mode): Promise<Change[]> {
  const { choices } = situation;
  const source = sourceFolder();
  const replace = mode !== "keep";
  const files = await workflowChanges(root, situation, plan, mode);
  const changes = [
    ...choices.action || !source ? [] : [await copyChange(root, source, replace)],
    ...files,
    ...replace ? await changesOfAction(root, situation, plan) : [],
  ];
  const differing = changes.filter(({ outcome }) => outcome === "differs");
  const schema = await fileChange(root, SCHEMA_FILE, schemaText(), replace);
  if (differing.length) return [schema, ...differing];
  // The record comes last: after a failure on the way, the next merge still starts from the right base.
  return [schema, ...changes, await fileChange(root, RECORD_FILE, recordText(choices, plan.pristine), true)];
}

async function workflowChanges(root: string, { installed }: Situation, plan: Plan, mode: Mode): Promise<Change[]> {
  const changes: Change[] = [];
  for (const role of ROLES) {
    const [path, text] = [plan.paths[role], plan.texts[role]];
    const isOzmas = installed?.paths[role] !== undefined;
    const replace = mode === "replace" || (mode === "merge" && isOzmas);
    if (text !== undefined) changes.push(await fileChange(root, path, text, replace));
    else if (isOzmas) changes.push(replace ? removal(path) : { path, outcome: "differs" });
  }
  return changes;
}

/** The user's own files that run Ozma, such as a backlog's, follow it to its new place. Then a copy is of no use. */
async function changesOfAction(root: string, { choices, files, installed }: Situation, plan: Plan): Promise<Change[]> {
  if (!installed || installed.choices.action === choices.action) return [];
  const old = new RegExp(`(?<=\\buses: *["']?)${RegExp.escape(actionOf(installed.choices))}/?(?=["'\\s,}])`, "g");
  const others = files.filter(({ file, source }) => !Object.values(plan.paths).includes(file) && source.match(old));
  const followers = others.map(({ file, source }) =>
    fileChange(root, file, source.replace(old, actionOf(choices)), true)
  );
  const dropsCopy = !installed.choices.action && exists(`${root}/${ACTION_FOLDER}`) &&
    /^name: Ozma$/m.test(await readTextFile(root, `${ACTION_FOLDER}/action.yml`) ?? "");
  return [...await Promise.all(followers), ...dropsCopy ? [removal(`${ACTION_FOLDER}/`)] : []];
}

/** A short list goes on one line, as Prettier would have it. */
function schemaText(): string {
  const text = JSON.stringify(configJsonSchema(), null, 2);
  const compact = text.replace(/^(.*\[)\n((?: *[^\s[\]{}].*(?<![[{])\n)+) *(\],?)$/gm, (list, start, items, end) => {
    const line = `${start}${items.trim().replace(/\n */g, " ")}${end}`;
    return line.length <= 80 ? line : list;
  });
  return `${compact}\n`;
}

export function showConflicts(err: Stream, { conflicts }: Plan): void {
  for (const { file, place, ...sides } of conflicts) {
    err.print(`${err.paint("bold", file)}: ${err.paint("red", "conflict")}: ${oneLine(place)}`);
    for (const [side, title] of [["base", "Ozma wrote"], ["yours", "You have"], ["next", "Ozma now needs"]] as const) {
      const text = (sides[side] ?? "(nothing)").trimEnd().split("\n").map(oneLine).join("\n");
      err.print(`  ${err.paint("cyan", `${title}:`)}\n${indent(text, 4)}`);
    }
    err.print();
  }
}
