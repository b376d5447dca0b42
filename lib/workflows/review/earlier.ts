/** What earlier reviews of a pull request read and said. */

import { discussionSection, findRoles } from "../../engine/prompt/material.ts";
import type { Context, Section } from "../../engine/workflow.ts";
import type { FileDiff } from "../../git/diff.ts";
import type { Origin } from "../../git/origin.ts";
import { type Diff, readDiff } from "../../git/read_diff.ts";
import { type Marker, withoutFooter } from "../../github/marker.ts";
import type { Pull, Review } from "../../github/model.ts";
import type { Raised } from "./findings.ts";
import { reviewMemory } from "./memory.ts";

export function ourReviews(reviews: readonly Review[]): Review[] {
  return reviews.filter(({ marker, state }) => marker?.type === "review" && state !== "PENDING");
}

/** A review with nothing to say is not posted, so the status comments' markers are asked first. */
export function lastReviewed(markers: readonly Marker[], reviews: readonly Review[]): string | undefined {
  const noted = markers.map((marker) => reviewMemory(marker).head).findLast(Boolean);
  const posted = reviews.at(-1)?.commit;
  return noted && !reviews.some(({ commit }) => commit === noted) ? noted : posted ?? noted;
}

/** The pull request's changes since a commit; `undefined` if a force-push has made that commit unobtainable. */
export async function changesSince(
  git: Origin,
  number: number,
  last: string,
  head: string,
  base: string,
  whole: Diff,
): Promise<FileDiff[] | undefined> {
  if (!await git.obtain(last, `refs/pull/${number}/head`)) return undefined;
  const since = await readDiff(git.store, last, head);
  if (await git.store.isAncestor(base, last)) return [...since.files];
  // After a rebase or a merge, the base branch's changes lie between the two commits as well.
  const touched = new Set(since.paths);
  return whole.files.filter(({ path }) => touched.has(path));
}

export async function earlierRounds(
  context: Context,
  pull: Pull,
  reviews: readonly Review[],
): Promise<{ raised: Raised; sections: Section[] }> {
  if (!reviews.length) return { raised: { digests: [], comments: [] }, sections: [] };
  const reader = context.github.thread(pull.number);
  const [comments, threads] = await Promise.all([reader.inlineComments(), reader.reviewThreads()]);
  const resolved = new Set(threads.filter((thread) => thread.resolved).map(({ firstComment }) => firstComment));
  const answered = new Set(comments.filter((comment) => !comment.marker).map(({ inline }) => inline?.thread));
  const roleOf = await findRoles(context, pull.author);
  const raised = comments.flatMap(({ id, inline, marker, body }) =>
    inline && marker?.type === "finding"
      ? [{
        path: inline.path,
        line: inline.line,
        body: withoutFooter(body),
        settled: resolved.has(id) || answered.has(id),
      }]
      : []
  );
  return {
    raised: { digests: reviews.flatMap(({ marker }) => reviewMemory(marker).findings ?? []), comments: raised },
    sections: [
      discussionSection("Earlier reviews", reviews.slice(-3), roleOf),
      discussionSection(
        "Open review threads",
        comments.filter(({ inline }) => !resolved.has(inline?.thread ?? 0)),
        roleOf,
      ),
      discussionSection(
        "Resolved review threads",
        comments.filter(({ inline }) => resolved.has(inline?.thread ?? 0)),
        roleOf,
      ),
    ],
  };
}
