import type { TextFile } from "../../../lib/likely_files/survey.ts";

async function git(directory: string, args: string[], input = ""): Promise<Uint8Array> {
  const child = new Deno.Command("git", { args: ["-C", directory, ...args], stdin: "piped", stdout: "piped" }).spawn();
  const [{ success, stdout }] = await Promise.all([child.output(), new Blob([input]).stream().pipeTo(child.stdin)]);
  if (!success) throw new Error(`git ${args.join(" ")} failed in ${directory}.`);
  return stdout;
}

/** Makes a reader of every text file at a commit, which decodes each blob once. */
export function treeReader(directory: string): (commit: string) => Promise<TextFile[]> {
  const decoder = new TextDecoder();
  const texts = new Map<string, string | undefined>();
  return async (commit) => {
    const listing = decoder.decode(await git(directory, ["ls-tree", "-r", "-z", commit]));
    const entries = [...listing.matchAll(/100\d+ blob (\w+)\t([^\0]+)/g)].map(([, id, path]) => ({ id, path }));
    const unread = [...new Set(entries.map(({ id }) => id))].filter((id) => !texts.has(id));
    const output = await git(directory, ["cat-file", "--batch"], unread.map((id) => `${id}\n`).join(""));
    let at = 0;
    for (const id of unread) {
      const start = output.indexOf(10, at) + 1;
      const [, type, size] = decoder.decode(output.subarray(at, start - 1)).split(" ");
      const bytes = type === "blob" ? output.subarray(start, start + Number(size)) : undefined;
      texts.set(id, !bytes || bytes.subarray(0, 8000).includes(0) ? undefined : decoder.decode(bytes));
      at = bytes ? start + bytes.length + 1 : start;
    }
    return entries.flatMap(({ id, path }) => {
      const text = texts.get(id);
      return text === undefined ? [] : [{ path, text }];
    });
  };
}
