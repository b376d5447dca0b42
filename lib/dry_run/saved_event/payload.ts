/** Reading a saved webhook payload, and telling which event it is. */

import * as z from "zod";
import { fileError } from "../../config/problems.ts";
import { readNamedFile } from "../../config/files/text_file.ts";
import { parseYaml } from "../../config/yaml/yaml_file.ts";

const user = z.looseObject({ login: z.string() }).nullish();
const written = {
  user,
  body: z.string().nullish(),
  author_association: z.string().optional(),
  created_at: z.string().optional(),
};
const label = z.looseObject({ name: z.string().min(1), color: z.string().optional() });
const repo = z.looseObject({ full_name: z.string().optional() }).nullish();
const thread = z.looseObject({
  ...written,
  number: z.int().min(1),
  title: z.string().min(1),
  state: z.string().optional(),
  locked: z.boolean().optional(),
  draft: z.boolean().optional(),
  updated_at: z.string().optional(),
  labels: z.array(label).default([]),
  assignees: z.array(user).nullish(),
  head: z.looseObject({ ref: z.string(), sha: z.string().optional(), repo }).optional(),
  base: z.looseObject({ sha: z.string().optional(), repo }).optional(),
});
const comment = z.looseObject({
  ...written,
  id: z.number().default(1),
  path: z.string().optional(),
  line: z.number().nullish(),
  diff_hunk: z.string().optional(),
});

/** What setting the fixture GitHub up needs. Every other field is kept as it is. */
const schema = z.looseObject({
  action: z.string().optional(),
  sender: user,
  repository: z.looseObject({ full_name: z.string().optional(), default_branch: z.string().optional() }).optional(),
  issue: thread.optional(),
  pull_request: thread.optional(),
  comment: comment.optional(),
  review: comment.optional(),
  label: label.optional(),
  assignee: user,
});

export type SavedPayload = z.output<typeof schema>;
export type SavedThread = z.output<typeof thread>;

/** A pull request's own events are taken to arrive as in the workflow file that users copy. */
function inferName(payload: SavedPayload): string | undefined {
  const { issue, pull_request, comment, review } = payload;
  if (issue) return comment ? "issue_comment" : "issues";
  if (pull_request && comment) return "pull_request_review_comment";
  if (pull_request) return review ? "pull_request_review" : "pull_request_target";
  if ("schedule" in payload) return "schedule";
  return "inputs" in payload ? "workflow_dispatch" : undefined;
}

export async function readPayload(file: string, given?: string): Promise<{ name: string; payload: SavedPayload }> {
  // JSON is YAML, and this way a mistake has its line.
  const payload = parseYaml(await readNamedFile(file), file, schema);
  const name = given ?? inferName(payload);
  if (name) return { name, payload };
  const fix = "Save the payload of an issue, comment, pull request or review, or name the event with --event-name.";
  throw fileError(file, "this payload does not tell which event it is", fix);
}
