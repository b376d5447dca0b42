/** Reading git's diff as GitHub lists it. Independent of Ozma's own diff parser, so that one can check the other. */

export interface ChangedFile {
  path: string;
  previousPath?: string;
  status: "added" | "removed" | "modified" | "renamed" | "changed";
  mode: string;
  sha: string;
  additions: number;
  deletions: number;
  /** The hunks. Absent for a binary file, and where no line changed. */
  patch?: string;
}

export const DIFF_FORMAT: readonly string[] = ["--raw", "-z", "--patch", "--no-abbrev", "--find-renames"];

const STATUSES: Record<string, ChangedFile["status"]> = { A: "added", D: "removed", R: "renamed", T: "changed" };

/** Takes the output of `git diff` with `DIFF_FORMAT`: a record for each file, then the patches in the same order. */
export function parseChangedFiles(output: string): ChangedFile[] {
  const [records, patches = ""] = output.split("\0\0");
  const fields = records.split("\0").values();
  const sections = patches.split(/(?:^|\n)diff --git /).slice(1).values();
  const files: ChangedFile[] = [];
  for (const record of fields) {
    if (!record) break;
    const [, mode, oldSha, newSha, [letter]] = record.split(" ");
    const previous = letter === "R" ? { previousPath: fields.next().value } : {};
    // Git shows a change of type as a removal and an addition.
    const patch = Array.from({ length: letter === "T" ? 2 : 1 }, () => hunksOf(sections.next().value ?? ""))
      .filter(Boolean).join("\n");
    const count = (sign: string): number => patch.split("\n").filter((line) => line.startsWith(sign)).length;
    files.push({
      path: fields.next().value ?? "",
      ...previous,
      status: STATUSES[letter] ?? "modified",
      mode,
      sha: letter === "D" ? oldSha : newSha,
      additions: count("+"),
      deletions: count("-"),
      ...(patch && { patch }),
    });
  }
  return files;
}

function hunksOf(section: string): string {
  const start = section.indexOf("\n@@ ");
  return start < 0 ? "" : section.slice(start + 1).replace(/\n$/, "");
}
