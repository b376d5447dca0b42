/** What the agent is told of a pull request of Ozma's that was closed unmerged. */

import { diffSection, discussionSection, findRoles, threadSection } from "../engine/prompt/material.ts";
import type { Context, Section } from "../engine/workflow.ts";
import { GitError } from "../git/git.ts";
import { readDiff } from "../git/read_diff.ts";
import { withoutFooter } from "../github/marker.ts";
import type { Pull } from "../github/model.ts";

/** Its commits may be gone, and the work can go on without them. */
async function diffOf(context: Context, pull: Pull): Promise<Section[]> {
  const git = await context.git();
  try {
    const { head, base } = await git.pullRequest(pull.number, pull.baseBranch, pull.head);
    return [diffSection("The diff that was turned down", (await readDiff(git.store, base, head)).files)];
  } catch (error) {
    if (error instanceof GitError) return [];
    throw error;
  }
}

/** Only maintainers are heard: whoever asked for the new work may not have read what others said there. */
export async function turnedDown(
  context: Context,
  declined: number | undefined,
): Promise<{ facts: string[]; sections: Section[] }> {
  const pull = declined && await context.github.thread(declined).pull();
  if (!pull) return { facts: [], sections: [] };
  const thread = context.github.thread(pull.number);
  const said = (await Promise.all([thread.reviews(), thread.inlineComments(), thread.comments()])).flat();
  const roleOf = await findRoles(context, undefined, said);
  return {
    facts: [
      `Pull request #${pull.number}, an earlier attempt, was turned down: it was closed without being merged. ` +
      "The checkout has none of it. Read below what it did and what maintainers said, and do not offer it again.",
    ],
    sections: [
      threadSection("The pull request that was turned down", { ...pull, body: withoutFooter(pull.body) }),
      discussionSection(
        "What maintainers said on it",
        said.filter((comment) => roleOf(comment) === "maintainer"),
        roleOf,
      ),
      ...await diffOf(context, pull),
    ],
  };
}
