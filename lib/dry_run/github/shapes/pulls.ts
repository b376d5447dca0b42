/** Pull requests, their files and their reviews as GitHub's API and webhooks show them. */

import { headOwner } from "../model/pulls.ts";
import { publishedComments } from "../model/reviews.ts";
import type { InlineComment, PullThread, Review } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import type { ChangedFile } from "../origin/changed_files.ts";
import { apiUrl, commentFields, label, pageUrl, reactionCounts, threadFields } from "./issues.ts";
import { association, type Json, repository, team, user, userOrGhost } from "./repository.ts";

function hrefs(urls: Record<string, string>): Json {
  return Object.fromEntries(Object.entries(urls).map(([name, href]) => [name, { href }]));
}

/** As in a list, which has no counts and no `merged`. */
export function listedPull(store: Store, thread: PullThread): Json {
  const { pull, number } = thread;
  const [url, page] = [apiUrl(store, `pulls/${number}`), pageUrl(store, thread)];
  const related = {
    issue: apiUrl(store, `issues/${number}`),
    comments: apiUrl(store, `issues/${number}/comments`),
    commits: `${url}/commits`,
    review_comments: `${url}/comments`,
    review_comment: apiUrl(store, "pulls/comments{/number}"),
    statuses: apiUrl(store, `statuses/${pull.headSha}`),
  };
  const end = (owner: string, ref: string, sha: string, repo: Json | null): Json => (
    { label: `${owner}:${ref}`, ref, sha, user: user(store, owner), repo }
  );
  const headRepository = pull.fork?.deleted ? null : repository(store, pull.fork);
  return {
    ...threadFields(store, thread),
    node_id: `PR_${thread.id}`,
    labels: thread.labels.map((name) => ({ ...label(store, name), description: store.label(name)?.description ?? "" })),
    draft: pull.draft,
    head: end(headOwner(store, pull), pull.branch, pull.headSha, headRepository),
    base: end(store.state.owner, pull.base, pull.baseSha, repository(store)),
    merged_at: pull.merged?.at ?? null,
    merge_commit_sha: pull.merged?.sha ?? null,
    auto_merge: null,
    requested_reviewers: pull.requestedReviewers.map((login) => user(store, login)),
    requested_teams: pull.requestedTeams.map((slug) => team(store, slug)),
    url,
    diff_url: `${page}.diff`,
    patch_url: `${page}.patch`,
    ...Object.fromEntries(Object.entries(related).map(([name, href]) => [`${name}_url`, href])),
    _links: hrefs({ ...related, self: url, html: page }),
  };
}

function mergeability({ state, pull }: PullThread): Json {
  const mergeable = state === "open" ? pull.trialMerge.mergeable : null;
  if (mergeable === null) return { mergeable, mergeable_state: "unknown" };
  return { mergeable, mergeable_state: mergeable ? "clean" : "dirty" };
}

export function pullRequest(store: Store, thread: PullThread): Json {
  const { merged, files, commits } = thread.pull;
  return {
    ...listedPull(store, thread),
    user: userOrGhost(store, thread.author),
    merged: merged !== null,
    merged_by: user(store, merged?.by ?? null),
    ...mergeability(thread),
    maintainer_can_modify: false,
    comments: thread.comments.length,
    review_comments: publishedComments(thread).length,
    commits: commits.length,
    changed_files: files.length,
    additions: files.reduce((sum, file) => sum + file.additions, 0),
    deletions: files.reduce((sum, file) => sum + file.deletions, 0),
  };
}

export function pullFile(store: Store, { pull }: PullThread, file: ChangedFile): Json {
  const { path, previousPath, mode: _mode, ...counts } = file;
  const escaped = encodeURIComponent(path);
  return {
    ...counts,
    filename: path,
    previous_filename: previousPath,
    changes: file.additions + file.deletions,
    blob_url: `${store.urls.web}/${store.fullName}/blob/${pull.headSha}/${escaped}`,
    raw_url: `${store.urls.web}/${store.fullName}/raw/${pull.headSha}/${escaped}`,
    contents_url: apiUrl(store, `contents/${escaped}?ref=${pull.headSha}`),
  };
}

export function pullReview(store: Store, thread: PullThread, review: Review): Json {
  const html = `${pageUrl(store, thread)}#pullrequestreview-${review.id}`;
  const pullUrl = apiUrl(store, `pulls/${thread.number}`);
  return {
    id: review.id,
    node_id: `PRR_${review.id}`,
    user: user(store, review.author),
    author_association: association(store, review.author),
    body: review.body,
    state: review.state,
    commit_id: review.commitId,
    ...(review.state !== "PENDING" && { submitted_at: review.submittedAt }),
    html_url: html,
    pull_request_url: pullUrl,
    _links: hrefs({ html, pull_request: pullUrl }),
  };
}

export function reviewComment(store: Store, thread: PullThread, comment: InlineComment): Json {
  const url = apiUrl(store, `pulls/comments/${comment.id}`);
  const html = `${pageUrl(store, thread)}#discussion_r${comment.id}`;
  const pullUrl = apiUrl(store, `pulls/${thread.number}`);
  return {
    ...commentFields(store, comment),
    reactions: reactionCounts(comment, url),
    node_id: `PRRC_${comment.id}`,
    pull_request_review_id: comment.reviewId,
    ...(comment.inReplyTo !== null && { in_reply_to_id: comment.inReplyTo }),
    commit_id: comment.commitId,
    original_commit_id: comment.commitId,
    path: comment.path,
    diff_hunk: comment.diffHunk,
    subject_type: "line",
    line: comment.line,
    original_line: comment.line,
    side: comment.side,
    start_line: comment.startLine,
    original_start_line: comment.startLine,
    start_side: comment.startSide,
    url,
    html_url: html,
    pull_request_url: pullUrl,
    _links: hrefs({ self: url, html, pull_request: pullUrl }),
  };
}
