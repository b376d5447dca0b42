/** A commit as input for `git fast-import`, which makes it in one process and needs no work tree. */

import { Buffer } from "node:buffer";

/** Null deletes the file. `{ mode, sha }` names an object, which for mode 160000 is a submodule's commit. */
export type FileContent =
  | string
  | Uint8Array
  | { readonly executable: string | Uint8Array }
  | { readonly symlink: string }
  | { readonly mode: string; readonly sha: string }
  | null;

export type Files = Readonly<Record<string, FileContent>>;

export interface NewCommit {
  readonly parents: readonly string[];
  readonly author: string | null;
  readonly at: string;
  readonly message: string;
  readonly files: Files;
}

type Part = string | Uint8Array;

function data(content: Part): Part[] {
  return [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
}

function change(path: string, content: FileContent): Part[] {
  const quoted = `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const inline = (mode: string, bytes: Part): Part[] => [`M ${mode} inline ${quoted}\n`, ...data(bytes)];
  if (content === null) return [`D ${quoted}\n`];
  if (typeof content === "string" || content instanceof Uint8Array) return inline("100644", content);
  if ("executable" in content) return inline("100755", content.executable);
  if ("symlink" in content) return inline("120000", content.symlink);
  return [`M ${content.mode} ${content.sha} ${quoted}\n`];
}

/** Makes git print the commit's id, and moves no ref. */
export function importStream({ parents, author, at, message, files }: NewCommit): Uint8Array {
  const login = author ?? "ghost";
  const parts = [
    "commit refs/scratch\nmark :1\n",
    `committer ${login} <${login}@users.noreply.example> ${Date.parse(at) / 1000} +0000\n`,
    ...data(`${message}\n`),
    ...parents.map((sha, index) => `${index ? "merge" : "from"} ${sha}\n`),
    ...Object.entries(files).flatMap(([path, content]) => change(path, content)),
    "\nget-mark :1\nreset refs/scratch\n\n",
  ];
  return Buffer.concat(parts.map((part) => typeof part === "string" ? Buffer.from(part) : part));
}
