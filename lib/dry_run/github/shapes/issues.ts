/** Issues, comments, labels and events as GitHub's API and webhooks show them. */

import { EMOJI } from "../model/reactions.ts";
import type { Comment, Reactable, Reaction, Thread, ThreadEvent } from "../model/state.ts";
import type { Store } from "../model/store.ts";
import { association, each, type Json, links, team, user, userOrGhost } from "./repository.ts";

export function apiUrl(store: Store, path: string): string {
  return `${store.urls.api}/repos/${store.fullName}/${path}`;
}

export function pageUrl(store: Store, { pull, number }: Thread): string {
  return `${store.urls.web}/${store.fullName}/${pull ? "pull" : "issues"}/${number}`;
}

export function label(store: Store, name: string): Json {
  const found = store.label(name);
  return {
    ...found,
    node_id: `LA_${found?.id}`,
    url: apiUrl(store, `labels/${encodeURIComponent(name)}`),
    default: false,
    archived_at: null,
    archived_by: null,
  };
}

export function reaction(store: Store, { id, author, content, createdAt }: Reaction): Json {
  return { id, node_id: `REA_${id}`, user: user(store, author), content, created_at: createdAt };
}

export function reactionCounts({ reactions }: Reactable, url: string): Json {
  const counts = Object.keys(EMOJI).map((kind) => [kind, reactions.filter(({ content }) => content === kind).length]);
  return { url: `${url}/reactions`, total_count: reactions.length, ...Object.fromEntries(counts) };
}

/** What an issue and a pull request have alike. */
export function threadFields(store: Store, thread: Thread): Json {
  return {
    id: thread.id,
    number: thread.number,
    title: thread.title,
    body: thread.body,
    state: thread.state,
    locked: thread.locked,
    active_lock_reason: null,
    user: user(store, thread.author),
    author_association: association(store, thread.author),
    labels: thread.labels.map((name) => label(store, name)),
    assignee: user(store, thread.assignees[0] ?? null),
    assignees: thread.assignees.map((login) => user(store, login)),
    milestone: null,
    created_at: thread.createdAt,
    updated_at: thread.updatedAt,
    closed_at: thread.closedAt,
    html_url: pageUrl(store, thread),
  };
}

export function issue(store: Store, thread: Thread): Json {
  const { pull, number } = thread;
  const [url, page] = [apiUrl(store, `issues/${number}`), pageUrl(store, thread)];
  return {
    ...threadFields(store, thread),
    node_id: `${pull ? "PR" : "I"}_${thread.id}`,
    state_reason: thread.stateReason,
    closed_by: user(store, thread.closedBy),
    comments: thread.comments.length,
    reactions: reactionCounts(thread, url),
    performed_via_github_app: null,
    url,
    repository_url: `${store.urls.api}/repos/${store.fullName}`,
    ...links(url, "comments events labels timeline"),
    ...(pull && {
      draft: pull.draft,
      pull_request: {
        url: apiUrl(store, `pulls/${number}`),
        html_url: page,
        diff_url: `${page}.diff`,
        patch_url: `${page}.patch`,
        merged_at: pull.merged?.at ?? null,
      },
    }),
  };
}

/** What a comment and an inline comment have alike. */
export function commentFields(store: Store, { id, author, body, createdAt, updatedAt }: Comment): Json {
  const writer = { user: user(store, author), author_association: association(store, author) };
  return { id, body, ...writer, created_at: createdAt, updated_at: updatedAt };
}

export function issueComment(store: Store, thread: Thread, comment: Comment): Json {
  const url = apiUrl(store, `issues/comments/${comment.id}`);
  return {
    ...commentFields(store, comment),
    reactions: reactionCounts(comment, url),
    node_id: `IC_${comment.id}`,
    url,
    html_url: `${pageUrl(store, thread)}#issuecomment-${comment.id}`,
    issue_url: apiUrl(store, `issues/${thread.number}`),
    performed_via_github_app: null,
  };
}

export function issueEvent(store: Store, event: ThreadEvent): Json {
  const actor = userOrGhost(store, event.actor);
  return {
    id: event.id,
    node_id: `E_${event.id}`,
    url: apiUrl(store, `issues/events/${event.id}`),
    event: event.event,
    actor,
    ...each("commit_id commit_url performed_via_github_app", null),
    created_at: event.createdAt,
    state_reason: event.stateReason,
    rename: event.rename,
    dismissed_review: event.dismissedReview,
    ...(event.label && { label: { name: event.label, color: store.label(event.label)?.color } }),
    ...(event.assignee && { assignee: user(store, event.assignee), assigner: actor }),
    ...(event.reviewer && { requested_reviewer: user(store, event.reviewer), review_requester: actor }),
    ...(event.team && { requested_team: team(store, event.team), review_requester: actor }),
  };
}
