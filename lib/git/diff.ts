/** The output of `git diff -M` as data. */

import { ORDINARY } from "./changes.ts";
import { escapeInvisible } from "./escapes.ts";

export interface DiffLine {
  readonly kind: "context" | "added" | "deleted";
  /** Without the sign and the line feed. The carriage return of a CRLF file stays. */
  readonly text: string;
  readonly oldLine?: number;
  readonly newLine?: number;
  /** It ends the file, and no line feed follows it. */
  readonly unterminated?: true;
}

export interface Hunk {
  readonly header: string;
  readonly lines: readonly DiffLine[];
}

export interface FileDiff {
  readonly path: string;
  /** The same as `path`, unless the file was renamed. */
  readonly oldPath: string;
  readonly status: "added" | "deleted" | "modified" | "renamed";
  readonly binary: boolean;
  /** Git's modes before and after, each absent where the file does not exist or git does not say. */
  readonly oldMode?: string;
  readonly mode?: string;
  readonly hunks: readonly Hunk[];
}

const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const SIGNS = { context: " ", added: "+", deleted: "-" } as const;
const MODES: Readonly<Record<string, string>> = {
  [ORDINARY]: "ordinary file",
  "100755": "executable",
  "120000": "symbolic link",
  "160000": "submodule",
};
/** A longer line takes several rows, so that a prompt can end between any two. */
const ROW_LENGTH = 2000;
const ROW = new RegExp(`[^]{1,${ROW_LENGTH}}`, "gu");

/** A path as git prints it, which is in C quotes when it has a quote, a backslash or a control character. */
export function unquoteGitPath(text: string): string {
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return text;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return text.slice(1, -1).replace(/((?:\\[0-3][0-7]{2})+)|\\(.)/gs, (_, octal?: string, letter = "") => {
    if (!octal) return ESCAPES[letter] ?? letter;
    return decoder.decode(Uint8Array.from(octal.slice(1).split("\\"), (digits) => parseInt(digits, 8)));
  });
}

function parseHunk(header: string, body: readonly string[]): Hunk {
  const numbers = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(header);
  if (!numbers) return { header, lines: [] };
  let [oldLine, newLine] = [Number(numbers[1]), Number(numbers[3])];
  const [oldEnd, newEnd] = [oldLine + Number(numbers[2] ?? 1), newLine + Number(numbers[4] ?? 1)];
  const lines: DiffLine[] = [];
  for (const line of body) {
    const text = line.slice(1);
    if (line[0] === "+" && newLine < newEnd) lines.push({ kind: "added", text, newLine: newLine++ });
    else if (line[0] === "-" && oldLine < oldEnd) lines.push({ kind: "deleted", text, oldLine: oldLine++ });
    else if (line[0] === "\\" && lines.length) lines.push({ ...lines.pop()!, unterminated: true });
    // With diff.suppressBlankEmpty, an empty line of context has no sign.
    else if ((line[0] ?? " ") === " " && oldLine < oldEnd && newLine < newEnd) {
      lines.push({ kind: "context", text, oldLine: oldLine++, newLine: newLine++ });
    }
  }
  return { header, lines };
}

function parseFile(section: string): FileDiff {
  const [head, ...hunks] = section.split(/\n(?=@@ -)/).map((piece) => piece.split("\n"));
  const field = (name: string): string | undefined => head.find((line) => line.startsWith(name))?.slice(name.length);
  // The two names on the first line cannot be told apart by a space. Unless a later line gives them, they are equal.
  const names = field("diff --git ")!;
  const named = unquoteGitPath(names.slice(Math.ceil(names.length / 2))).replace(/^b\//, "");
  const moved = field("rename to ") ?? field("copy to ");
  const path = moved === undefined ? named : unquoteGitPath(moved);
  const from = field("rename from ");
  const keptMode = field("index ")?.split(" ")[1];
  const oldMode = field("old mode ") ?? field("deleted file mode ") ?? keptMode;
  const mode = field("new mode ") ?? field("new file mode ") ?? keptMode;
  const statusOf = (): FileDiff["status"] => {
    if (from) return "renamed";
    if (field("new file mode ") ?? field("copy from ")) return "added";
    return field("deleted file mode ") ? "deleted" : "modified";
  };
  return {
    path,
    oldPath: from === undefined ? path : unquoteGitPath(from),
    status: statusOf(),
    ...oldMode && { oldMode },
    ...mode && { mode },
    binary: (field("Binary files ") ?? field("GIT binary patch")) !== undefined,
    hunks: hunks.map(([header, ...body]) => parseHunk(header, body)),
  };
}

/** Each file's part of a diff, by its path. Lines as objects take twenty times the memory, so they are parsed on demand. */
export function splitPatches(text: string): Map<string, string> {
  const patches = new Map<string, string>();
  for (const section of sectionsOf(text)) {
    const { path } = parseFile(section.split("\n@@ -", 1)[0]);
    patches.set(path, patches.has(path) ? `${patches.get(path)}\n${section}` : section);
  }
  return patches;
}

function sectionsOf(text: string): string[] {
  return text.replace(/\n$/, "").split(/\n(?=diff --git )/).filter((section) => section.startsWith("diff --git "));
}

/** One entry for each file. A diff that was cut short gives what is there. */
export function parseDiff(text: string): FileDiff[] {
  const files: FileDiff[] = [];
  for (const section of sectionsOf(text)) {
    const file = parseFile(section);
    const last = files.at(-1);
    // Git shows a change of type, such as from a file to a link, as a deletion and an addition.
    if (last?.path === file.path && last.status === "deleted" && file.status === "added") {
      const binary = last.binary || file.binary;
      const hunks = [...last.hunks, ...file.hunks];
      files[files.length - 1] = { ...file, status: "modified", oldMode: last.oldMode, binary, hunks };
    } else files.push(file);
  }
  return files;
}

function describeMode({ oldMode, mode }: FileDiff): string | undefined {
  const named = (mode: string): string => `${mode} ${MODES[mode] ?? "unknown"}`;
  if (oldMode && mode && oldMode !== mode) return `mode changed from ${named(oldMode)} to ${named(mode)}`;
  const only = mode ?? oldMode;
  return only && only !== ORDINARY ? `mode ${named(only)}` : undefined;
}

/** A file's diff for a model, which counts badly: each row has its line's old and new number in front. */
export interface Annotated {
  readonly heading: string;
  readonly rows: readonly string[];
}

export function annotate(file: FileDiff): Annotated {
  const lines = file.hunks.flatMap((hunk) => hunk.lines).filter(({ unterminated }) => !unterminated);
  const isAllCrlf = lines.length > 0 && lines.every(({ text }) => text.endsWith("\r"));
  const quoted = (path: string): string => JSON.stringify(escapeInvisible(path));
  const notes = [
    file.status === "renamed" ? `renamed from ${quoted(file.oldPath)}` : file.status,
    describeMode(file),
    file.binary && "binary",
    isAllCrlf && "lines end in CRLF",
  ].filter(Boolean);
  const columns = (left: number | string = "", right: number | string = ""): string =>
    `${String(left).padStart(5)} ${String(right).padStart(5)}`;
  const rowsOf = ({ kind, text, oldLine, newLine, unterminated }: DiffLine): string[] => {
    const shown = escapeInvisible(isAllCrlf && !unterminated ? text.slice(0, -1) : text);
    const [first, ...rest] = shown.length > ROW_LENGTH ? shown.match(ROW)! : [shown];
    return [
      `${columns(oldLine, newLine)} ${SIGNS[kind]}${first}`,
      ...rest.map((piece) => `(continued) ${SIGNS[kind]}${piece}`),
      ...unterminated ? [`${columns()} \\ No newline at end of file`] : [],
    ];
  };
  const rows = file.hunks.flatMap(({ header, lines }) => [escapeInvisible(header), ...lines.flatMap(rowsOf)]);
  const title = `File ${quoted(file.path)} (${notes.join(", ")})`;
  return { heading: rows.length ? `${title}\n${columns("old", "new")}` : title, rows };
}

export function annotateDiff(file: FileDiff): string {
  const { heading, rows } = annotate(file);
  return [heading, ...rows].join("\n");
}
