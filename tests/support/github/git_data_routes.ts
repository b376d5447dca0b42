/** The git data API, on the fixture's real origin. */

import { Buffer } from "node:buffer";
import { type Call, created, ok, REPO, type Routes } from "../../../lib/dry_run/github/api/route.ts";
import { Refusal } from "../../../lib/dry_run/github/model/refusal.ts";
import { apiUrl } from "../../../lib/dry_run/github/shapes/issues.ts";
import type { Settings } from "./settings.ts";

/** The committer of a commit that GitHub has signed. */
export const SIGNING_COMMITTER = "GitHub";

async function git({ store }: Call, args: string[], input?: string | Uint8Array, env?: Record<string, string>) {
  const output = await store.origin.git(args, input === undefined ? undefined : Buffer.from(input), env).catch(
    (error) => {
      throw new Refusal(422, error.message);
    },
  );
  return new TextDecoder().decode(output).trim();
}

async function setRef(call: Call, ref: string, old: string) {
  const { sha } = Object(call.body);
  await git(call, ["update-ref", ref, sha, old]);
  const object = { type: "commit", sha, url: apiUrl(call.store, `git/commits/${sha}`) };
  return { ref, node_id: "REF_1", url: apiUrl(call.store, `git/${ref}`), object };
}

export function gitDataRoutes(settings: Settings): Routes {
  return {
    [`POST ${REPO}/git/blobs`]: async (call) => {
      const { content, encoding = "utf-8" } = Object(call.body);
      const sha = await git(call, ["hash-object", "-w", "--stdin"], Buffer.from(content, encoding));
      return created({ sha, url: apiUrl(call.store, `git/blobs/${sha}`) });
    },

    [`POST ${REPO}/git/trees`]: async (call) => {
      const { base_tree, tree } = Object(call.body);
      const env = { GIT_INDEX_FILE: `index-${crypto.randomUUID()}` };
      await git(call, ["read-tree", base_tree], undefined, env);
      const present = (await git(call, ["ls-files", "-z"], undefined, env)).split("\0");
      const lines = tree.map(({ path, mode, sha }: Record<string, string>) => {
        if (sha === null && !present.includes(path)) throw new Refusal(422, "GitRPC::BadObjectState");
        return sha === null ? `0 ${"0".repeat(40)}\t${path}\0` : `${mode} ${sha}\t${path}\0`;
      });
      await git(call, ["update-index", "-z", "--index-info"], lines.join(""), env);
      const sha = await git(call, ["write-tree"], undefined, env);
      return created({ sha, url: apiUrl(call.store, `git/trees/${sha}`), truncated: false, tree: [] });
    },

    [`POST ${REPO}/git/commits`]: async (call) => {
      const { store } = call;
      const { message, tree, parents, author, committer } = Object(call.body);
      const verified = !author && !committer && !settings.personalToken;
      const person = { name: store.state.botLogin, email: "bot@users.noreply.example", date: store.tick() };
      const sha = await git(call, ["commit-tree", tree, ...parents.flatMap((id: string) => ["-p", id])], message, {
        GIT_AUTHOR_NAME: person.name,
        GIT_AUTHOR_EMAIL: person.email,
        GIT_COMMITTER_NAME: verified ? SIGNING_COMMITTER : person.name,
        GIT_COMMITTER_EMAIL: person.email,
        GIT_COMMITTER_DATE: person.date,
      });
      const link = (id: string) => {
        const url = apiUrl(store, `git/commits/${id}`);
        return { sha: id, url, html_url: url };
      };
      const reason = verified ? "valid" : "unsigned";
      return created({
        ...link(sha),
        node_id: `C_${sha}`,
        message,
        author: person,
        committer: person,
        tree: link(tree),
        parents: parents.map(link),
        verification: { verified, reason, signature: null, payload: null, verified_at: null },
      });
    },

    [`POST ${REPO}/git/refs`]: async (call) => created(await setRef(call, Object(call.body).ref, "")),

    [`PATCH ${REPO}/git/refs/{ref}`]: async (call) => {
      const ref = `refs/${call.params.ref}`;
      const old = await git(call, ["rev-parse", "--verify", ref]);
      await git(call, ["merge-base", "--is-ancestor", old, Object(call.body).sha]).catch(() => {
        throw new Refusal(422, "Update is not a fast forward");
      });
      return ok(await setRef(call, ref, old));
    },
  };
}
