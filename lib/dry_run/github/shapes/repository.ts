/** Accounts and repositories as GitHub's API and webhooks show them. */

import type { Actor, Role } from "../model/state.ts";
import type { Store } from "../model/store.ts";

export type Json = Record<string, unknown>;

/** `{ keys_url: "<base>/keys" }` for each name: links that GitHub always sends and that Ozma never follows. */
export function links(base: string, names: string): Json {
  return Object.fromEntries(names.split(" ").map((name) => [`${name}_url`, `${base}/${name}`]));
}

/** The same value under each name. */
export function each(names: string, value: unknown): Json {
  return Object.fromEntries(names.split(" ").map((name) => [name, value]));
}

function stableId(name: string): number {
  return [...name.toLowerCase()].reduce((id, letter) => (id * 31 + letter.charCodeAt(0)) % 99_999_989, 7);
}

function accountType(role: Role | undefined, isOwner: boolean): string {
  if (role === "bot") return "Bot";
  return isOwner && !role ? "Organization" : "User";
}

/** Where GitHub cannot leave the user out, a deleted account is `ghost`. */
export function userOrGhost(store: Store, name: Actor): Json {
  const { login, role } = store.person(name ?? "ghost") ?? { login: name ?? "ghost", role: undefined };
  const url = `${store.urls.api}/users/${encodeURIComponent(login)}`;
  return {
    login,
    id: stableId(login),
    node_id: `U_${stableId(login)}`,
    type: accountType(role, login === store.state.owner),
    site_admin: false,
    gravatar_id: "",
    url,
    html_url: `${store.urls.web}/${encodeURIComponent(login)}`,
    ...links(url, "avatar events followers following gists organizations received_events repos starred subscriptions"),
  };
}

export function user(store: Store, login: Actor): Json | null {
  return login === null ? null : userOrGhost(store, login);
}

export function association(store: Store, login: Actor): string {
  return store.isCollaborator(login) ? "COLLABORATOR" : "NONE";
}

export function team(store: Store, slug: string): Json {
  const url = `${store.urls.api}/orgs/${store.state.owner}/teams/${slug}`;
  return {
    id: stableId(slug),
    node_id: `T_${stableId(slug)}`,
    name: slug,
    slug,
    description: null,
    permission: "push",
    type: "organization",
    parent: null,
    url,
    html_url: `${store.urls.web}/orgs/${store.state.owner}/teams/${slug}`,
    ...links(url, "members repositories"),
  };
}

const REPOSITORY_LINKS = "archive assignees blobs branches collaborators comments commits compare contents " +
  "contributors deployments downloads events forks git_commits git_refs git_tags hooks issue_comment issue_events " +
  "issues keys labels languages merges milestones notifications pulls releases stargazers statuses subscribers " +
  "subscription tags teams trees";

/** This repository, or a fork of it. */
export function repository(store: Store, fork?: { owner: string; pushedAt: string } | null): Json {
  const { name, defaultBranch } = store.state;
  const { owner, pushedAt } = fork ?? store.state;
  const fullName = `${owner}/${name}`;
  const [url, page] = [`${store.urls.api}/repos/${fullName}`, `${store.urls.web}/${fullName}`];
  const openIssues = fork ? 0 : store.state.threads.filter(({ state, gone }) => state === "open" && !gone).length;
  return {
    id: stableId(fullName),
    node_id: `R_${stableId(fullName)}`,
    name,
    full_name: fullName,
    owner: userOrGhost(store, owner),
    private: false,
    visibility: "public",
    fork: Boolean(fork),
    default_branch: defaultBranch,
    ...each("description homepage language license mirror_url", null),
    ...each("archived disabled has_discussions has_downloads has_pages has_projects has_wiki", false),
    ...each("forks forks_count network_count stargazers_count subscribers_count watchers watchers_count", 0),
    has_issues: true,
    size: 1,
    open_issues: openIssues,
    open_issues_count: openIssues,
    created_at: "2020-01-01T00:00:00Z",
    updated_at: pushedAt,
    pushed_at: pushedAt,
    url,
    html_url: page,
    svn_url: page,
    clone_url: `${page}.git`,
    git_url: `${page}.git`,
    ssh_url: `git@${new URL(page).hostname}:${fullName}.git`,
    ...links(url, REPOSITORY_LINKS),
  };
}
