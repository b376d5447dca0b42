/** The findings of earlier rounds, and what people have made of them since. */

import type { Context } from "../../engine/workflow.ts";
import { withoutFooter } from "../../github/marker.ts";
import type { Comment } from "../../github/model.ts";
import type { ReviewThread } from "../../github/thread_reader.ts";
import { type OpenFinding, versionOf, WHOLE_CHANGE } from "../../lifecycle/coverage.ts";
import { sourceOf } from "../../markdown/parts.ts";
import { reviewMemory } from "./memory.ts";
import type { Round } from "./rounds.ts";

/** A finding that Ozma posted on a line. */
export interface PostedFinding {
  readonly id: string;
  readonly comment: number;
  readonly url: string;
  readonly path: string;
  /** Absent once the line has changed. */
  readonly line?: number;
  readonly body: string;
  /** A person has answered or resolved it. */
  readonly isDiscussed: boolean;
}

export interface StillOpen extends OpenFinding {
  /** The comment that says it: an inline one, or else a review. */
  readonly comment?: number;
  readonly url?: string;
  readonly hasMaintainersReply: boolean;
}

export interface History {
  /** Without those that were found fixed, which may be raised afresh. */
  readonly posted: readonly PostedFinding[];
  readonly digests: readonly string[];
  readonly open: readonly StillOpen[];
  /** The findings that a maintainer set aside, by dismissing the review or resolving the thread. */
  readonly waived: readonly string[];
}

const idOf = ({ id, marker }: Comment): string => reviewMemory(marker).finding ?? `comment:${id}`;

/** The marker of an older review has no record, so the findings themselves have to tell. */
function openIn({ say }: Context, round: Round, findings: readonly Comment[]): readonly OpenFinding[] {
  if (round.coverage) return round.coverage.open;
  const commit = round.head;
  const label = sourceOf(say("review-pull-request.finding_critical", { finding_markdown: "" }));
  const critical = findings
    .filter(({ marker, body }) => marker?.request === round.key && label && body.startsWith(label))
    .map((finding) => ({ id: idOf(finding), critical: true, commit, path: finding.inline?.path }));
  return [...critical, { id: WHOLE_CHANGE, critical: false, commit }];
}

/** The rounds since nothing was last open. Ozma withdraws none of their requests for changes, so a person did. */
function roundsWithOpenFindings(rounds: readonly Round[]): Round[] {
  const lastClear = rounds.findLastIndex(({ coverage }) => coverage?.open.length === 0);
  return rounds.slice(lastClear + 1);
}

function waivedByDismissal(context: Context, rounds: readonly Round[], findings: readonly Comment[]): string[] {
  return roundsWithOpenFindings(rounds).flatMap((round) => {
    const wasRequest = round.verdict === "REQUEST_CHANGES" || (!round.coverage && round === rounds.at(-1));
    if (round.review?.state !== "DISMISSED" || !wasRequest) return [];
    const own = findings.filter(({ marker }) => marker?.request === round.key).map(idOf);
    return [...openIn(context, round, findings).map(({ id }) => id), ...own, ...round.findings ?? []];
  });
}

/** The first comments of those threads that a maintainer resolved. An author can resolve a thread too. */
async function resolvedByMaintainers(
  { github }: Context,
  number: number,
  threads: readonly ReviewThread[],
): Promise<number[]> {
  const resolvers = threads.length ? await github.thread(number).resolvers() : new Map<string, string>();
  const isMaintainers = await Promise.all(threads.map(({ id }) => {
    const login = resolvers.get(id);
    return login !== undefined && github.isKnownMaintainer({ login, bot: login.endsWith("[bot]") });
  }));
  return threads.filter((_, index) => isMaintainers[index]).map(({ firstComment }) => firstComment);
}

function recordedOpen(context: Context, rounds: readonly Round[], findings: readonly Comment[]): OpenFinding[] {
  const record = rounds.at(-1)?.coverage;
  if (record) return record.open;
  const standing = rounds.filter(({ review }) => review?.state === "CHANGES_REQUESTED");
  return standing.flatMap((round) => openIn(context, round, findings));
}

/** For a finding from before there was a record, which has only its commit. */
async function versionThen(
  context: Context,
  number: number,
  { commit, path }: OpenFinding,
): Promise<string | undefined> {
  if (!path) return undefined;
  const git = await context.git();
  const blob = await git.obtain(commit, `refs/pull/${number}/head`) &&
    await git.store.ask(["rev-parse", `${commit}:${path}`]);
  return blob ? versionOf(path, blob) : undefined;
}

export async function readHistory(context: Context, number: number, rounds: readonly Round[]): Promise<History> {
  if (!rounds.length) return { posted: [], digests: [], open: [], waived: [] };
  const { github } = context;
  const comments = await github.thread(number).inlineComments();
  const threads = comments.length ? await github.thread(number).reviewThreads() : [];
  const fixed = new Set(rounds.flatMap((round) => round.fixed ?? []));
  const all = comments.filter(({ marker }) => marker?.type === "finding");
  const findings = all.filter(({ id }) => !fixed.has(id));
  const resolved = threads.filter(({ resolved, firstComment }) =>
    resolved && findings.some(({ id }) => id === firstComment)
  );
  const repliesTo = (id?: number): Comment[] =>
    comments.filter(({ inline, marker }) => inline?.thread === id && !marker);
  const posted = findings.map((finding): PostedFinding => ({
    id: idOf(finding),
    comment: finding.id,
    url: finding.url,
    path: finding.inline?.path ?? "",
    line: finding.inline?.line,
    body: withoutFooter(finding.body),
    isDiscussed: repliesTo(finding.id).length > 0 || resolved.some(({ firstComment }) => firstComment === finding.id),
  }));

  const closedByMaintainers = await resolvedByMaintainers(context, number, resolved);
  const waived = new Set([
    ...rounds.at(-1)?.coverage?.waived ?? [],
    ...waivedByDismissal(context, rounds, findings),
    ...posted.filter(({ comment }) => closedByMaintainers.includes(comment)).map(({ id }) => id),
  ]);
  const withPlace = async (finding: OpenFinding): Promise<StillOpen> => {
    const inline = posted.findLast(({ id }) => id === finding.id);
    const review = rounds.findLast(({ head }) => head.startsWith(finding.commit))?.review;
    const replies = inline ? repliesTo(inline.comment) : [];
    const byMaintainer = await Promise.all(replies.map(({ author }) => github.isKnownMaintainer(author)));
    return {
      ...finding,
      version: rounds.at(-1)?.coverage ? finding.version : await versionThen(context, number, finding),
      comment: inline?.comment ?? review?.id,
      url: inline?.url ?? review?.url,
      hasMaintainersReply: byMaintainer.includes(true),
    };
  };
  const open = recordedOpen(context, rounds, findings).filter(({ id }) => !waived.has(id));
  const wasFixed = (digest: string): boolean =>
    all.some((finding) => idOf(finding).startsWith(digest)) && !posted.some(({ id }) => id.startsWith(digest));
  return {
    posted,
    digests: rounds.flatMap((round) => round.findings ?? []).filter((digest) => !wasFixed(digest)),
    open: await Promise.all(open.map(withPlace)),
    waived: [...waived],
  };
}
