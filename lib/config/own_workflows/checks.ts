/** What is wrong with an own workflow's keys taken together. */

import type { Config } from "../config.ts";
import type { Finding } from "../problems.ts";
import { isGoAhead, type OwnWorkflow } from "./definition.ts";

/** With the key that it is about. */
export type Fault = Finding & { readonly at: readonly (string | number)[] };

/** The fields that are valid by themselves, so that one mistake does not hide the next. */
export interface ValidPart extends Partial<Pick<OwnWorkflow, "subject" | "who" | "access">> {
  readonly on: Partial<OwnWorkflow["on"]>;
  readonly writes: Partial<OwnWorkflow["writes"]>;
}

const isSet = (value: unknown): boolean => Array.isArray(value) ? value.length > 0 : Boolean(value);

/** The keys that only some subjects can have. */
const SUBJECTS_OF = [
  ["on", "label", ["issue", "pull_request"]],
  ["on", "opened", ["issue", "pull_request"]],
  ["on", "schedule", ["repository"]],
  ["writes", "labels", ["issue", "pull_request"]],
  ["writes", "push", ["pull_request"]],
] as const;

export function* subjectFaults(valid: ValidPart): Generator<Fault> {
  const { subject, who } = valid;
  for (const [section, key, subjects] of SUBJECTS_OF) {
    if (!subject || !isSet(Reflect.get(valid[section], key)) || subjects.some((one) => one === subject)) continue;
    yield {
      at: [section, key],
      message: `this needs the subject ${subjects.join(" or ")}, and here it is ${subject}`,
      fix: `Remove ${key}, or change subject.`,
    };
  }
  if (subject === "repository" && who === "author") {
    yield { at: ["who"], message: "the subject repository has no author", fix: "Use maintainers or anyone." };
  }
}

export function* accessFaults({ who, access, writes }: ValidPart): Generator<Fault> {
  if (who && who !== "maintainers" && access && access !== "read") {
    yield {
      at: ["access"],
      message: `with who: ${who}, a stranger could start an agent that may ${access === "run" ? "run code" : "edit"}`,
      fix: "Set access: read, or who: maintainers.",
    };
  }
  for (const key of ["push", "pull_request"] as const) {
    if (!isSet(writes[key]) || !access || access === "edit") continue;
    yield {
      at: ["writes", key],
      message: `with access: ${access}, the agent's edits are not kept`,
      fix: `Set access: edit, or remove ${key}.`,
    };
  }
}

/** These make sense only once the file has no error. */
export function* idleFaults({ subject, on, access, writes }: OwnWorkflow): Generator<Fault> {
  const warning = { severity: "warning" } as const;
  if (!Object.values(on).some(isSet)) {
    const fix = "Add a command, label, opened or schedule under on.";
    yield { ...warning, at: ["on"], message: "only a run by name can start this workflow", fix };
  }
  if (!Object.values(writes).some(isSet)) {
    const fix = "List what it may write under writes, such as comment: true.";
    yield { ...warning, at: ["writes"], message: "this workflow can write nothing", fix };
  } else if (access === "edit" && !writes.push.length && !writes.pull_request.length) {
    const fix = "List paths under writes.push or writes.pull_request, or set access: run.";
    yield { ...warning, at: ["access"], message: "no edit of the agent's could be published", fix };
  }
  if (subject === "repository" && writes.comment && !on.command) {
    const message = "there is no thread to comment on, so the comment goes to the step summary";
    yield { ...warning, at: ["writes", "comment"], message, fix: "To be read, use issue: true in its place." };
  }
}

export function* configFaults({ name, who, on, writes }: OwnWorkflow, config: Config): Generator<Fault> {
  const disabled = config.disabled_workflows;
  if (on.schedule && disabled.includes("sweep") && !disabled.includes(name)) {
    yield {
      at: ["on", "schedule"],
      severity: "warning",
      message: "the sweep starts scheduled workflows, and the config disables it",
      fix: "Take sweep out of disabled_workflows.",
    };
  }
  const goAhead = who !== "maintainers" && writes.labels.find((label) => isGoAhead(config, label));
  if (goAhead) {
    yield {
      at: ["writes", "labels"],
      message: `"${goAhead}" is a maintainer's go-ahead, which a stranger's run may not give`,
      fix: "Remove that label, or set who: maintainers.",
    };
  }
}
