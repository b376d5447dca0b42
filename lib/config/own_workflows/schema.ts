/** The keys of an own workflow's front matter. */

import * as z from "zod";
import { plainName as name } from "../checks/plain_name.ts";
import { MAX_LABEL_NAME } from "../files/taxonomy.ts";
import { explained } from "../yaml/schema_issues.ts";
import { isProtected } from "../protected_paths.ts";
import { PERIODS } from "./definition.ts";

const MAX_ENTRIES = 100;

const text = z.string().trim().min(1);

const command = text.overwrite((value) => value.toLowerCase().replace(/^\/?oz-|^\//, "")).regex(
  /^[a-z\d]+(-[a-z\d]+)*$/,
  explained("nobody could give this command", "Use letters, digits and hyphens: changelog means /oz-changelog."),
);

const path = name.overwrite((value) => value.replace(/^\.\//, "/"))
  .refine(
    (value) => !/(^|\/)\.\.(\/|$)|\\|^#/.test(value),
    explained("this is not a path inside the repository", "Write it from the root, with /, like docs/**."),
  )
  .refine(
    (value) => !/\{[^{}]*,[^{}]*\}|,\s/.test(value),
    explained("this would be taken as one path", "Write a list, with one entry for each path."),
  )
  .refine(
    (value) => !isProtected(value.replace(/^\//, "")),
    explained("no agent may change workflows, Ozma's config, CODEOWNERS or agents' settings", "Remove this path."),
  );

function oneOrMore(entry: z.ZodString): z.ZodDefault<z.ZodType<string[], string | string[]>> {
  return z.union([z.array(entry).max(MAX_ENTRIES), entry.transform((value) => [value])]).default([]);
}

const labels = oneOrMore(name.max(MAX_LABEL_NAME));

export const triggers = z.strictObject({
  command: command.optional(),
  label: labels,
  opened: z.boolean().default(false),
  schedule: z.enum(PERIODS).optional(),
});

export const writes = z.strictObject({
  comment: z.boolean().default(false),
  labels,
  push: oneOrMore(path),
  pull_request: oneOrMore(path),
  issue: z.boolean().default(false),
});

export const frontMatter = z.strictObject({
  description: text.max(200).optional(),
  subject: z.enum(["issue", "pull_request", "repository"]),
  on: triggers.prefault({}),
  who: z.enum(["maintainers", "author", "anyone"]).default("maintainers"),
  access: z.enum(["read", "run", "edit"]).default("read"),
  writes: writes.prefault({}),
});
