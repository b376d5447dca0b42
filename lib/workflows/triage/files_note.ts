/** For maintainers: where the fix is likely to be, and who looks after those files. */

import { ownersOf } from "../../config/files/stakeholders.ts";
import { pathsIn } from "../../engine/prompt/material.ts";
import type { RunInfo } from "../../engine/workflow.ts";
import type { Issue } from "../../github/model.ts";
import { describeGuess, type LikelyFiles } from "../../lifecycle/likely_files.ts";
import { codeList, paragraphs } from "../../markdown/parts.ts";
import type { Note } from "./conclude.ts";

const MOST_OWNERS = 5;
/** A folder and an extension, which "and/or" and "Node.js" lack. */
const PLAINLY_A_PATH = /\/.*\.\w+$/;

export function filesNote(run: RunInfo, issue: Issue, { confident, shortList }: LikelyFiles): Note {
  const { say, repository } = run;
  const named = pathsIn(`${issue.title}\n${issue.body}`).filter((path) =>
    PLAINLY_A_PATH.test(path) || shortList.includes(path)
  );
  const owners = ownersOf(repository.stakeholders, [...confident, ...named]).slice(0, MOST_OWNERS);
  return {
    text: paragraphs(
      confident.length ? say("triage-new-issues.details_files", describeGuess(run, confident)) : undefined,
      owners.length ? say("triage-new-issues.details_stakeholders", { items: codeList(owners) }) : undefined,
    ),
    // A path that the repository does not have is likely the reporter's own.
    isNews: confident.length > 0 || named.some((path) => shortList.includes(path)),
  };
}
