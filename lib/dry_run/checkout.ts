/** Asking git about the user's own checkout, which a dry run only ever reads. */

import { decode, GitError, runGit } from "../git/git.ts";
import type { Rehearsal } from "./rehearsal.ts";

/** What git prints, or nothing if it fails, as it does outside a repository. */
export async function askCheckout({ variable, repository }: Rehearsal, ...args: string[]): Promise<string | undefined> {
  try {
    return decode((await runGit(variable, args, { cwd: repository.root })).stdout).trim();
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}
