/** What the agent is told about its work tree. */

import { MERGE_BASE_REF } from "./agent_git.ts";
import type { Base } from "./store.ts";

export interface Situation {
  readonly base?: Base;
  /** Present, even if empty, when the base is being merged. */
  readonly conflicts?: readonly string[];
  readonly edits: boolean;
  readonly missingSubmodules: readonly string[];
  /** Instruction files that the checkout's commit has in another version. */
  readonly swapped: readonly string[];
  readonly hasLfs: boolean;
}

const MAX_NAMED = 20;

/** A stranger may have chosen the names, and these facts stand outside the prompt's fences. */
function named(paths: readonly string[]): string {
  return paths.slice(0, MAX_NAMED).map((path) => `\`${path.replace(/[^\w./@+-]/g, "?").slice(0, 100)}\``).join(", ");
}

export function factsAbout({ base, conflicts, edits, missingSubmodules, swapped, hasLfs }: Situation): string[] {
  const hiddenConflicts = swapped.filter((path) => conflicts?.includes(path));
  return [
    base && `The base branch is \`origin/${base.branch}\`, and the merge base is \`${MERGE_BASE_REF}\`: ` +
      `\`git diff ${MERGE_BASE_REF} HEAD\` and \`git log ${MERGE_BASE_REF}..HEAD\` show the work so far. ` +
      "Older history may be missing.",
    edits && "The files are published as you leave them, in one commit. Do not switch branch, merge, rebase or stash.",
    conflicts && "A merge of the base branch is under way, as after `git merge`. That one commit will be the merge " +
      "commit: you need not stage or commit anything, and must not abort the merge.",
    hiddenConflicts.length > 0 &&
    `These files are in conflict, though they do not show how: ${named(hiddenConflicts)}. Read both versions with ` +
      "`git show HEAD:<file>` and `git show MERGE_HEAD:<file>`, and write the whole settled file.",
    edits && "A new file that `.gitignore` covers is published only if you `git add -f` it. Nothing inside a " +
      "submodule or another git repository is published.",
    missingSubmodules.length > 0 &&
    `These submodules could not be fetched, and are empty: ${named(missingSubmodules)}.`,
    edits && swapped.length > 0 &&
    `These files are shown as the default branch has them, and its rules are the ones to follow: ${named(swapped)}. ` +
      "An edit to one is merged into this branch's version. To change lines that only this branch has, first run " +
      "`git checkout HEAD -- <file>`, and leave the file unstaged.",
    hasLfs && "Files that `.gitattributes` gives `filter=lfs` are only pointers here." +
      (edits ? " Do not write or add one: that makes the whole run fail. Say in your summary if one is needed." : ""),
  ].filter((fact) => typeof fact === "string");
}
