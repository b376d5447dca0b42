/** Reads STAKEHOLDERS, or else CODEOWNERS. Matching is in stakeholders.ts, whose library only some runs need. */
import { collect, type Finding, locator, MAX_PROBLEMS, type Problem } from "../problems.ts";
import { readTextFile } from "./text_file.ts";

export interface StakeholderRule {
  pattern: string;
  /** `login` or `org/team`, with no `@`. None means that the files have no owner. */
  owners: string[];
}

const STAKEHOLDERS = ".github/STAKEHOLDERS";
/** GitHub's own order and size limit. */
const CODEOWNERS = [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"];
const MAX_BYTES = 3 * 1024 * 1024;

/** People write the root folder for "every file", though as a gitignore pattern it matches nothing. */
const ROOT = /^(\/|\.\/?)$/;
const OWNER = /^@?([A-Za-z0-9][\w-]*(?:\/[\w.-]+)?)$/;
const EMAIL = /^[^@]+@[^@.]+\.[^@]+$/;

export async function readStakeholders(root: string, problems: Problem[]): Promise<StakeholderRule[]> {
  for (const file of [STAKEHOLDERS, ...CODEOWNERS]) {
    const severity = file === STAKEHOLDERS ? "error" : "warning";
    const text = await collect(problems, () => readTextFile(root, file, MAX_BYTES), severity);
    if (text === undefined) continue;
    const { rules, warnings } = parseStakeholders(text, file);
    problems.push(...warnings);
    return rules;
  }
  return [];
}

/** As on GitHub, a line that cannot be understood is skipped, and the rest still count. */
export function parseStakeholders(text: string, file: string): { rules: StakeholderRule[]; warnings: Problem[] } {
  const locate = locator(file, text);
  const rules: StakeholderRule[] = [];
  const warnings: Problem[] = [];
  for (const line of text.matchAll(/[^\n]+/g)) {
    const words = [...line[0].replace(/(^|\s)#.*/s, "").matchAll(/(?:\\.|\S)+/g)];
    if (!words.length) continue;
    const rule = parseRule(words);
    if ("pattern" in rule) rules.push(rule);
    else if (warnings.length < MAX_PROBLEMS) {
      const message = `${rule.message}, so the line is skipped`;
      warnings.push(locate(line.index + rule.offset, { severity: "warning", message, fix: rule.fix }));
    }
  }
  return { rules, warnings };
}

function parseRule([first, ...words]: RegExpExecArray[]): StakeholderRule | Finding & { offset: number } {
  const pattern = ROOT.test(first[0]) ? "*" : first[0].replace(/^\.\//, "/");
  const fault = patternFault(pattern, words.length);
  if (fault) return { offset: first.index, ...fault };
  const owners = new Map<string, string>();
  const marked = words.findIndex(([word]) => word.startsWith("@"));
  for (const [index, { 0: word, index: offset }] of words.entries()) {
    // An address is valid here, but nobody can be asked for a review by it.
    for (const name of word.split(/[,;]/).filter((name) => name && !EMAIL.test(name))) {
      // A bare word before the first @ is more likely the rest of a path than a login.
      const owner = index >= marked ? OWNER.exec(name)?.[1] : undefined;
      const fix = 'Write @login or @org/team. In a path, write a space as "\\ ".';
      if (!owner) return { offset, message: `"${name.slice(0, 60)}" is not an owner`, fix };
      if (!owners.has(owner.toLowerCase())) owners.set(owner.toLowerCase(), owner);
    }
  }
  return { pattern, owners: [...owners.values()] };
}

function patternFault(pattern: string, owners: number): Finding | undefined {
  if (pattern.startsWith("!")) {
    return {
      message: "CODEOWNERS syntax has no ! patterns",
      fix: "To leave files unowned, list them later with no owner.",
    };
  }
  if (/\{[^{}]*,[^{}]*\}/.test(pattern)) {
    return { message: "CODEOWNERS syntax does not expand braces", fix: "Write one line for each choice." };
  }
  const isOwner = /^@[\w-]+$/.test(pattern);
  const endsInOwner = owners === 0 && /[^/]@[\w/-]+$/.test(pattern);
  if (isOwner || endsInOwner) {
    return {
      message: "expected a path and then its owners",
      fix: "Write them with spaces between, like /docs/ @octocat.",
    };
  }
  if (/^["'“]|\\([\w.]|$)/.test(pattern)) {
    return {
      message: "a path takes no quotes or backslashes",
      fix: 'Separate folders with /, and write a space as "\\ ".',
    };
  }
}
