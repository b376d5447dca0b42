/** Zod's issues, put in the words of someone who edits YAML. */
import type * as z from "zod";
import { type Finding, MAX_PROBLEMS } from "../problems.ts";
import { suggestion } from "../checks/suggestion.ts";
import type { KeyPath } from "./yaml_tree.ts";

export type Issue = z.core.$ZodIssue;

/** For a schema's own checks, as in `.regex(pattern, explained("this is not a login", "Write one, like octocat."))`. */
export function explained(message: string, fix: string): string {
  return `${message}\n${fix}`;
}

/** Leaves a message only where the schema has its own. An unknown key's issue gets the known keys instead. */
export const PARSE_OPTIONS: z.core.ParseContext<Issue> = {
  reportInput: true,
  // Compiling a schema costs more than it saves on one small file.
  jitless: true,
  error: ({ code, inst }) =>
    code === "unrecognized_keys" ? Object.keys((inst as z.ZodObject).shape ?? {}).join("\n") : "",
};

/** Replaces a union's issue with those of the alternative that the value came closest to. */
export function flatten(issues: readonly Issue[], prefix: KeyPath = []): Issue[] {
  return issues.flatMap((found) => {
    const issue = { ...found, path: [...prefix, ...found.path] };
    if (issue.code !== "invalid_union" || issue.message) return [issue];
    const misfit = (branch: Issue[]): number =>
      branch.some(({ code, path }) => !path.length && code === "invalid_type") ? Number.MAX_VALUE : branch.length;
    const [closest] = issue.errors.toSorted((a, b) => misfit(a) - misfit(b));
    return closest ? flatten(closest, issue.path) : [issue];
  });
}

export function findingsOf(issue: Issue): (Finding & { path: KeyPath; onKey?: boolean })[] {
  if (issue.code !== "unrecognized_keys") return [{ path: issue.path, ...explain(issue) }];
  return issue.keys.slice(0, MAX_PROBLEMS).map((key) => (
    { path: [...issue.path, key], onKey: true, message: "unknown key", fix: suggestion(key, issue.message.split("\n")) }
  ));
}

const KINDS: Readonly<Record<string, readonly [name: string, fix: string]>> = {
  string: ["text", "Write one value, in quotes if it starts with a sign such as [ or {."],
  number: ["a number", "Write digits alone, with a point for a fraction and no unit."],
  int: ["a whole number", "Leave the fraction out."],
  boolean: ["true or false", "Write true or false."],
  array: ["a list", 'Write [first, second], or start the line of each entry with "- ".'],
  object: ["a mapping", 'Write each entry as "key: value" on a line of its own, with a space after the colon.'],
};

/** Names the kind of a value and never the value, which may be a secret. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  return KINDS[Array.isArray(value) ? "array" : typeof value]?.[0] ?? typeof value;
}

function explain(issue: Issue): Finding {
  const { input } = issue;
  if (issue.message) {
    const [message, fix = "Correct the value."] = issue.message.split("\n");
    return { message, fix };
  }
  switch (issue.code) {
    case "invalid_type": {
      const [name, fix] = KINDS[issue.expected === "record" ? "object" : issue.expected] ??
        [issue.expected, "Correct it."];
      if (input === undefined) return { message: "this key is required", fix: `Add it, with ${name} as its value.` };
      if (issue.expected === "string" && kindOf(input) === "a mapping") {
        return { message: "expected text, found a mapping", fix: 'Write one value, in quotes if it holds ": " or {.' };
      }
      const found = typeof input === "number" && !Number.isSafeInteger(input) ? input : kindOf(input);
      return { message: `expected ${name}, found ${found}`, fix };
    }
    case "invalid_value":
      return notAChoice(input, issue.values);
    case "invalid_union": {
      const chosen = (input as Record<string, unknown> | undefined)?.[issue.discriminator ?? ""];
      return notAChoice(chosen, "options" in issue ? issue.options ?? [] : []);
    }
    case "too_small":
      if (issue.origin === "number" || issue.origin === "int") {
        const fix = `Use ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}.`;
        return { message: `${input} is too small`, fix };
      }
      return issue.minimum === 1
        ? { message: "this is empty", fix: "Give it a value, or remove it." }
        : { message: "this is too short", fix: `Give it a length of at least ${issue.minimum}.` };
    case "too_big":
      return typeof input === "number"
        ? {
          message: `${input} is too large`,
          fix: `Use ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}.`,
        }
        : { message: "this is too long", fix: `Give it a length of at most ${issue.maximum}.` };
    case "invalid_format":
      return {
        message: "this is not in the expected form",
        fix: `Make it fit ${issue.pattern ?? `the ${issue.format} format`}.`,
      };
    case "invalid_key":
      return explain(issue.issues[0]);
    default:
      return { message: "this value is not valid here", fix: "Correct the value." };
  }
}

function notAChoice(value: unknown, choices: readonly unknown[]): Finding {
  const word = typeof value === "object" ? "" : String(value ?? "");
  const fix = suggestion(word, choices.map(String));
  if (value === undefined) return { message: "this key is required", fix };
  return { message: `${/^[\w .-]{1,30}$/.test(word) ? `"${word}"` : "this"} is not a known value`, fix };
}
