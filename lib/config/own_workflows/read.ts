/** Reads every own workflow of a repository. A mistake in one file stops no other workflow. */

import type { Config } from "../config.ts";
import { listFolder, readTextFile } from "../files/text_file.ts";
import { collect, fileError, type Problem } from "../problems.ts";
import { commandsOf, namespaceOf, WORKFLOW_NAMES } from "../workflow_names.ts";
import { OWN_FOLDER, type OwnWorkflow } from "./definition.ts";
import { configFaults } from "./checks.ts";
import { type Parsed, parseOwnWorkflow, placeholderFor } from "./parse.ts";

const MAX_WORKFLOWS = 50;
const NAME = /^[a-z\d][a-z\d_-]{0,39}$/;
/** The action's input, markers and tasks each have these names already. */
const RESERVED = ["auto", "review-check", ...WORKFLOW_NAMES, ...WORKFLOW_NAMES.map(namespaceOf)];

export interface OwnFiles {
  readonly workflows: readonly OwnWorkflow[];
  /** With the config, those that depend on it too. */
  problems(config?: Config): Problem[];
}

export async function readOwnWorkflows(root: string): Promise<OwnFiles> {
  const found: Problem[] = [];
  const parsed: Parsed[] = [];
  const commandOwners = new Map(
    WORKFLOW_NAMES.flatMap((name) => commandsOf(name).map((command) => [command, `the built-in ${name}`])),
  );
  for (const name of await collect(found, () => listNames(root, found)) ?? []) {
    const file = await readOne(root, name, commandOwners);
    const { command } = file.workflow.on;
    if (command) commandOwners.set(command, `${name}.md`);
    parsed.push(file);
  }
  return {
    workflows: parsed.map(({ workflow }) => workflow),
    problems: (config) => [
      ...found,
      ...parsed.flatMap(({ workflow, problems, locate }) => [
        ...problems,
        ...config ? locate(configFaults(workflow, config)) : [],
      ]),
    ],
  };
}

async function readOne(root: string, name: string, commandOwners: ReadonlyMap<string, string>): Promise<Parsed> {
  const problems: Problem[] = [];
  const text = await collect(problems, () => readTextFile(root, `${OWN_FOLDER}/${name}.md`));
  if (text !== undefined) return await parseOwnWorkflow(name, text, commandOwners);
  return { workflow: placeholderFor(name, problems), problems, locate: () => [] };
}

async function listNames(root: string, problems: Problem[]): Promise<string[]> {
  const entries = (await listFolder(root, OWN_FOLDER)).filter(({ name }) => !/^\.|^readme\.md$/i.test(name));
  if (entries.length > MAX_WORKFLOWS) {
    throw fileError(
      OWN_FOLDER,
      `there are ${entries.length} files, over the limit of ${MAX_WORKFLOWS}`,
      "Remove some.",
    );
  }
  return entries.flatMap(({ name: fileName }) => {
    const finding = faultOfName(fileName);
    if (!finding) return [fileName.replace(/\.md$/, "")];
    problems.push({ severity: "error", file: `${OWN_FOLDER}/${fileName}`, line: 1, column: 1, ...finding });
    return [];
  });
}

function faultOfName(fileName: string): Pick<Problem, "message" | "fix"> & Partial<Problem> | undefined {
  if (!/\.md$/i.test(fileName)) {
    const fix = "A workflow is a file named like changelog.md, directly in this folder.";
    return { severity: "warning", message: "this is not read", fix };
  }
  const name = fileName.replace(/\.md$/, "");
  if (RESERVED.includes(name)) {
    const fix = "Rename the file. To change a built-in workflow's prompt, use .github/oz/prompts.";
    return { message: `the name ${name} belongs to a built-in workflow`, fix };
  }
  if (NAME.test(name)) return undefined;
  return {
    message: "this cannot be a workflow's name",
    fix: "Name the file with up to 40 small letters, digits, hyphens and underscores, and end it in .md.",
  };
}
