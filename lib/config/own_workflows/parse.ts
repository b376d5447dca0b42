/** From the text of one file to its workflow, and to its mistakes with their places. */

import { validFields } from "../yaml/valid_fields.ts";
import { collect, formatProblem, locator, type Problem } from "../problems.ts";
import { splitFrontMatter } from "../yaml/front_matter.ts";
import { YamlFile } from "../yaml/yaml_file.ts";
import { fileOf, type OwnWorkflow } from "./definition.ts";
import { accessFaults, type Fault, idleFaults, subjectFaults, type ValidPart } from "./checks.ts";
import { frontMatter, triggers, writes } from "./schema.ts";

const MAX_PROMPT_LENGTH = 50_000;

export interface Parsed {
  readonly workflow: OwnWorkflow;
  readonly problems: readonly Problem[];
  /** Gives further faults their places in the file. */
  locate(faults: Iterable<Fault>): Problem[];
}

/** @param commandOwners by command, the workflow that has it already */
export async function parseOwnWorkflow(
  name: string,
  text: string,
  commandOwners: ReadonlyMap<string, string>,
): Promise<Parsed> {
  const { frontMatter: head, body: prompt } = splitFrontMatter(text);
  const problems = checkParts(fileOf(name), text, head, prompt);
  const yaml = head === undefined ? undefined : await collect(problems, () => new YamlFile(head, fileOf(name)));
  const locate = (faults: Iterable<Fault>): Problem[] => {
    for (const { at, ...finding } of faults) yaml?.report(at, finding);
    return yaml?.problems.splice(0) ?? [];
  };

  const values = yaml?.validate(frontMatter);
  const valid: ValidPart = yaml ? validPartOf(yaml) : { on: { command: commandIn(head ?? text) }, writes: {} };
  const { command = "" } = valid.on;
  const owner = commandOwners.get(command);
  const taken = {
    at: ["on", "command"],
    message: `/oz-${command} belongs to ${owner}`,
    fix: "Choose another command.",
  };
  problems.push(...locate([...owner ? [taken] : [], ...subjectFaults(valid), ...accessFaults(valid)]));

  const errors = problems.filter(({ severity }) => severity === "error");
  if (!values || errors.length) {
    const on = { command: owner ? undefined : valid.on.command, label: valid.on.label ?? [], opened: false };
    return {
      workflow: { ...placeholderFor(name, errors), subject: valid.subject ?? "repository", on },
      problems,
      locate,
    };
  }
  const workflow = { name, ...values, prompt };
  return { workflow, problems: [...problems, ...locate(idleFaults(workflow))], locate };
}

/** Stands in for a workflow whose file has errors. The config may go on naming it. */
export function placeholderFor(name: string, errors: readonly Problem[]): OwnWorkflow {
  const nothing = frontMatter.parse({ subject: "repository", access: "edit" });
  return { name, ...nothing, prompt: "", mistakes: errors.map(formatProblem).join("\n") };
}

function validPartOf(yaml: YamlFile): ValidPart {
  return {
    ...validFields(yaml, [], frontMatter),
    on: validFields(yaml, ["on"], triggers),
    writes: validFields(yaml, ["writes"], writes),
  };
}

/** Even where the YAML cannot be read, whoever gives the command should hear why nothing happens. */
function commandIn(text: string): string | undefined {
  return /\bcommand: *["']?(?:\/oz-)?([a-z\d-]+)/.exec(text)?.[1];
}

function checkParts(file: string, text: string, head: string | undefined, prompt: string): Problem[] {
  const at = locator(file, text);
  if (head === undefined) {
    const finding = /^\s*---/.test(text)
      ? { message: "the front matter is never closed", fix: "End it with a line of three hyphens." }
      : {
        message: "the file does not start with front matter",
        fix: "Put subject, on and writes first, between two lines of three hyphens.",
      };
    return [at(0, finding)];
  }
  if (!prompt) return [at(head.length, { message: "the prompt is blank", fix: "Write the task below this line." })];
  if (prompt.length <= MAX_PROMPT_LENGTH) return [];
  const message = `the prompt has ${prompt.length} characters, over the limit of ${MAX_PROMPT_LENGTH}`;
  return [at(head.length, { message, fix: "Shorten it, or have the agent read the rest from a file." })];
}
