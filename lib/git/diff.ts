/** The output of `git diff -M` as data. */

export interface DiffLine {
  readonly kind: "context" | "added" | "deleted";
  /** Without the sign and the line feed. The carriage return of a CRLF file stays. */
  readonly text: string;
  readonly oldLine?: number;
  readonly newLine?: number;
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
  readonly hunks: readonly Hunk[];
}

const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const SIGNS = { context: " ", added: "+", deleted: "-" } as const;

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
  const isNew = field("new file mode ") ?? field("copy from ");
  return {
    path,
    oldPath: from === undefined ? path : unquoteGitPath(from),
    status: from ? "renamed" : isNew ? "added" : field("deleted file mode ") ? "deleted" : "modified",
    binary: (field("Binary files ") ?? field("GIT binary patch")) !== undefined,
    hunks: hunks.map(([header, ...body]) => parseHunk(header, body)),
  };
}

/** One entry for each file. A diff that was cut short gives what is there. */
export function parseDiff(text: string): FileDiff[] {
  const files: FileDiff[] = [];
  for (const section of text.replace(/\n$/, "").split(/\n(?=diff --git )/)) {
    if (!section.startsWith("diff --git ")) continue;
    const file = parseFile(section);
    const last = files.at(-1);
    // Git shows a change of type, such as from a file to a link, as a deletion and an addition.
    if (last?.path === file.path && last.status === "deleted" && file.status === "added") {
      const binary = last.binary || file.binary;
      files[files.length - 1] = { ...file, status: "modified", binary, hunks: [...last.hunks, ...file.hunks] };
    } else files.push(file);
  }
  return files;
}

/** The file's diff for a model, which counts badly: each line has its old and its new number in front. */
export function annotateDiff(file: FileDiff): string {
  const change = file.status === "renamed" ? `renamed from ${JSON.stringify(file.oldPath)}` : file.status;
  const title = `File ${JSON.stringify(file.path)} (${change}${file.binary ? ", binary" : ""})`;
  const column = (value: number | string = ""): string => String(value).padStart(5);
  const lines = file.hunks.flatMap(({ header, lines }) => [
    header,
    ...lines.map(({ kind, text, oldLine, newLine }) =>
      `${column(oldLine)} ${column(newLine)} ${SIGNS[kind]}${text.replace(/\r$/, "")}`
    ),
  ]);
  return [title, ...lines.length ? [`${column("old")} ${column("new")}`] : [], ...lines].join("\n");
}
