/** Making commits through the git data API. GitHub signs a bot's commit as long as it names no author or committer. */

import { Buffer } from "node:buffer";
import { Failure } from "../stops.ts";
import { detail, message } from "../wording.ts";
import type { BranchRules } from "./branch_rules.ts";
import { type Client, isFault } from "./client.ts";

interface File {
  readonly path: string;
  readonly mode: string;
  readonly id: string;
}

export interface CommitData {
  readonly message: string;
  readonly parents: readonly string[];
  /** The tree that must come of applying the changes to `baseTree`. */
  readonly tree: string;
  readonly baseTree: string;
  readonly deleted: readonly File[];
  readonly written: readonly File[];
  readonly blobs: readonly (() => Promise<Uint8Array>)[];
}

type TreeEntry = { path: string; mode: "100644" | "160000"; type: "blob" | "commit"; sha: string | null };

/** GitHub times out on a tree with thousands of entries. */
const ENTRIES_PER_REQUEST = 300;

function inBatches<T>(items: readonly T[]): T[][] {
  return Array.from(
    { length: Math.ceil(items.length / ENTRIES_PER_REQUEST) },
    (_, index) => items.slice(index * ENTRIES_PER_REQUEST, (index + 1) * ENTRIES_PER_REQUEST),
  );
}

function cannotSign(report: string): Failure {
  return new Failure(message("errors.cannot_sign", { detail_markdown: detail(report) }));
}

async function createTree({ octokit, repo }: Client, commit: CommitData): Promise<string> {
  for (const read of commit.blobs) {
    await octokit.git.createBlob({
      ...repo,
      content: Buffer.from(await read()).toString("base64"),
      encoding: "base64",
    });
  }
  const deletions = commit.deleted.map(({ path }): TreeEntry => ({ path, mode: "100644", type: "blob", sha: null }));
  const writes = commit.written.map(({ path, mode, id }): TreeEntry => (
    { path, mode: mode as TreeEntry["mode"], type: mode === "160000" ? "commit" : "blob", sha: id }
  ));
  // Deletions go first and apart, since a file may take the place of a folder, or a folder that of a file.
  let tree = commit.baseTree;
  for (const entries of [...inBatches(deletions), ...inBatches(writes)]) {
    tree = (await octokit.git.createTree({ ...repo, base_tree: tree, tree: entries })).data.sha;
  }
  if (tree !== commit.tree) throw cannotSign(`GitHub stored the tree ${tree} in place of ${commit.tree}.`);
  return tree;
}

export class ApiSigner {
  constructor(
    private readonly client: Client,
    private readonly mode: "auto" | "always",
    private readonly rules: BranchRules,
    private readonly defaultBranch: () => Promise<string>,
  ) {}

  /** Work that is stacked on another branch also ends up on the default one. */
  async isNeeded(branches: readonly string[]): Promise<boolean> {
    return this.mode === "always" || await this.rules.demandSignatures([...branches, await this.defaultBranch()]);
  }

  /** Gives the commit's id. No branch moves, so sending any of it twice does no harm. */
  async create(commit: CommitData): Promise<string> {
    const { client, mode } = this;
    try {
      const tree = await createTree(client, commit);
      const fields = { message: commit.message, parents: [...commit.parents], tree };
      const { data } = await client.octokit.git.createCommit({ ...client.repo, ...fields });
      if (data.verification?.reason !== "unsigned") return data.sha;
      if (mode === "always") throw cannotSign(`GitHub left ${data.sha} unsigned.`);
      client.settleFor(message("summary.unsigned"));
      return data.sha;
    } catch (error) {
      throw isFault(error, "refused", "gone") ? cannotSign(error.report) : error;
    }
  }

  async moveBranch(
    branch: string,
    sha: string,
    exists: boolean,
  ): Promise<{ report: string; isRefusal: boolean } | undefined> {
    const { octokit, repo } = this.client;
    try {
      if (exists) await octokit.git.updateRef({ ...repo, ref: `heads/${branch}`, sha, force: false });
      else await octokit.git.createRef({ ...repo, ref: `refs/heads/${branch}`, sha });
      return undefined;
    } catch (error) {
      if (!isFault(error, "refused", "gone", "unsure")) throw error;
      return { report: error.report, isRefusal: error.fault !== "unsure" };
    }
  }
}
