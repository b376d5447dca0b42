/** What the agent did that a patch does not hold as it was done. All of it is named to the reader. */

import * as z from "zod";
import { codeList, type Markdown, paragraphs } from "../markdown/parts.ts";
import type { Say } from "../wording.ts";

/** Of each kind. A reader is shown fewer, and a sign that there are more. */
export const MAX_OMISSIONS = 500;

const NAMES = z.array(z.string());

export const OMISSIONS = z.object({
  ignored: NAMES,
  /** In a submodule, or in a repository that the agent made. */
  repository: NAMES,
  /** Created by the `setup` hook, then edited. */
  setup: NAMES,
  unstorable: NAMES,
  /** In the patch, but without a conversion that `.gitattributes` asks for. */
  unconverted: NAMES,
  /** Side branches, and the stash. */
  branches: NAMES,
  /** The agent ended on the base branch, so its files lack the work that it was to build on. */
  leftTheBranch: z.boolean(),
  /** It merged the base by itself, or called off the merge that it was given. Its patch would misstate either. */
  merge: z.enum(["unasked", "abandoned"]),
  /** The conflicts of a merge that it neither edited nor staged. */
  untouched: NAMES,
}).partial();

export type Omissions = z.infer<typeof OMISSIONS>;

export function describeOmissions(say: Say, omissions: Omissions): Markdown {
  const kinds = (["ignored", "repository", "setup", "unstorable"] as const).filter((kind) => omissions[kind]?.length);
  const { unconverted = [], branches = [] } = omissions;
  return paragraphs(
    ...kinds.map((kind) => say(`shared.omitted_${kind}`, { paths: codeList(omissions[kind]!) })),
    ...branches.length ? [say("shared.omitted_branch", { items: codeList(branches) })] : [],
    ...unconverted.length ? [say("shared.stored_unconverted", { paths: codeList(unconverted) })] : [],
  );
}
