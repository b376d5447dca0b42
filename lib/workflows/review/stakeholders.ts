/** The people whose turn it is once an outsider's change has passed. */

import { ownersOf } from "../../config/files/stakeholders.ts";
import type { Context } from "../../engine/workflow.ts";
import { pathsOf } from "../../git/read_diff.ts";
import { hasName, type Pull, sameName } from "../../github/model.ts";
import type { Facts, Now } from "./facts.ts";

const MAX_REVIEWERS = 3;

/** The review names them before GitHub is asked, so it names only teams and those who have write access. */
export async function readOwners(
  { repository, github }: Context,
  { files, isByOutsider }: Facts,
  pull: Pull,
): Promise<Pick<Now, "owners" | "maintainers">> {
  const all = isByOutsider ? ownersOf(repository.stakeholders, pathsOf(files)) : [];
  const owners = all.filter((owner) => !sameName(owner, pull.author?.login)).slice(0, MAX_REVIEWERS);
  const isMaintainer = await Promise.all(
    owners.map((login) => login.includes("/") || github.isKnownMaintainer({ login, bot: false })),
  );
  return { owners, maintainers: owners.filter((_, index) => isMaintainer[index]) };
}

/** Nobody is asked twice: they may have declined, or been taken off by a maintainer. */
export function chooseReviewers(facts: Facts, now: Now): { ask: string[]; named: string[] } {
  const { requestedReviewers } = now.pull;
  const reviewed = now.reviews.flatMap(({ author }) => author?.login ?? []);
  const ask = now.owners.filter((owner) =>
    !hasName([...facts.reviewersAsked, ...requestedReviewers, ...reviewed], owner)
  );
  return { ask, named: now.maintainers.filter((owner) => hasName([...ask, ...requestedReviewers], owner)) };
}
