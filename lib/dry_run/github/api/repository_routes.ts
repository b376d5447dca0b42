/** The repository itself, and who may do what in it. */

import { Refusal } from "../model/refusal.ts";
import { repository, userOrGhost } from "../shapes/repository.ts";
import { ok, REPO, type Routes } from "./route.ts";

/** `permission` knows only the three oldest roles. */
const PERMISSIONS = { admin: "admin", maintain: "write", write: "write", triage: "read", read: "read" } as const;

export const repositoryRoutes: Routes = {
  [`GET ${REPO}`]: ({ store }) => ok(repository(store)),

  [`GET ${REPO}/collaborators/{username}/permission`]: ({ store, params: { username } }) => {
    const role = store.person(username)?.role;
    if (!role || role === "bot") throw new Refusal(404, `${username} is not a user`);
    const user = { ...userOrGhost(store, username), role_name: role };
    return ok({ permission: PERMISSIONS[role], role_name: role, user });
  },
};
