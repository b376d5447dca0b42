/** The one place that reads and rewrites users' files. Each failure is a `ConfigError` on that file. */
import { decode, encode, type Encoding, withLineFeeds } from "./encoding.ts";
import { ConfigError, fileError } from "../problems.ts";

export const MAX_FILE_BYTES = 1024 * 1024;

const PLAIN_UTF8: Encoding = { bytes: 1, littleEndian: false, byteOrderMark: false };

/** A file of the repository, with LF line ends, or nothing when it does not exist. */
export async function readTextFile(root: string, file: string, maxBytes = MAX_FILE_BYTES): Promise<string | undefined> {
  const path = await resolveInside(root, file);
  return path === undefined ? undefined : await readNamedFile(path, file, maxBytes);
}

/** A file that the user named, which must exist and may lie anywhere. Problems call it `file`. */
export async function readNamedFile(path: string, file = path, maxBytes = MAX_FILE_BYTES): Promise<string> {
  const { text } = await readVerbatim(path, file, maxBytes);
  // DOS tools end a file with Ctrl-Z, and joining files leaves a byte-order mark where each began.
  return withLineFeeds(text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/^\ufeff+/gm, "");
}

/** A folder's entries by name; none when it does not exist. */
export async function listFolder(root: string, folder: string): Promise<Deno.DirEntry[]> {
  const path = await resolveInside(root, folder);
  try {
    const entries = path === undefined ? [] : await Array.fromAsync(Deno.readDir(path));
    return entries.sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    if (error instanceof Deno.errors.NotADirectory) return [];
    throw unreadable(folder, error);
  }
}

/**
 * Replaces a file atomically with what `edit` makes of its text ("" for a new file), and keeps its encoding, line ends
 * and mode. `edit` sees and returns LF line ends, unless the file mixes several kinds: then it sees them as they are.
 */
export async function updateTextFile(root: string, file: string, edit: (text: string) => string): Promise<void> {
  const existing = await resolveInside(root, file);
  const { text, encoding, mode } = existing === undefined
    ? { text: "", encoding: PLAIN_UTF8, mode: null }
    : await readVerbatim(existing, file, MAX_FILE_BYTES);
  const [lineEnd = "\n", ...others] = new Set(text.match(/\r\n?|\n/g));
  const edited = others.length ? edit(text) : edit(withLineFeeds(text)).replace(/\r?\n/g, lineEnd);
  if (existing !== undefined && edited === text) return;

  const path = existing ?? await prepareNewFile(root, file);
  const draft = `${path}.${crypto.randomUUID()}.tmp`;
  try {
    await Deno.writeFile(draft, encode(edited, encoding), { createNew: true });
    if (mode !== null && Deno.build.os !== "windows") await Deno.chmod(draft, mode & 0o7777);
    await Deno.rename(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw fileError(file, `the file cannot be written (${reason(error)})`, "Check its folder's permissions and space.");
  }
}

async function prepareNewFile(root: string, file: string): Promise<string> {
  const folders = file.split("/").slice(0, -1);
  for (let depth = 1; depth <= folders.length; depth++) await resolveInside(root, folders.slice(0, depth).join("/"));
  await Deno.mkdir([root, ...folders].join("/"), { recursive: true }).catch((error) => {
    throw fileError(file, `the file's folder cannot be made (${reason(error)})`, "Check what lies at that path.");
  });
  return `${root}/${file}`;
}

async function readVerbatim(
  path: string,
  file: string,
  maxBytes: number,
): Promise<{ text: string; encoding: Encoding; mode: number | null }> {
  try {
    const { isFile, size, mode } = await Deno.stat(path);
    if (!isFile) throw fileError(file, "this is not a regular file", "Put a text file here.");
    if (size > maxBytes) {
      const message = `the file is too large: ${size} bytes, over the limit of ${maxBytes / 2 ** 20} MiB`;
      throw fileError(file, message, "Shorten it.");
    }
    return { ...decode(await Deno.readFile(path), file), mode };
  } catch (error) {
    throw error instanceof ConfigError ? error : unreadable(file, error);
  }
}

/** A link could otherwise bring the runner's own files, or git's stored credentials, into a prompt or a log. */
async function resolveInside(root: string, file: string): Promise<string | undefined> {
  const path = `${root}/${file}`;
  try {
    await Deno.lstat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw unreadable(file, error);
  }
  const fix = "Replace the link with the file itself.";
  const [top, real] = await Promise.all([Deno.realPath(root), Deno.realPath(path)]).catch((error) => {
    throw fileError(file, `this link cannot be followed (${reason(error)})`, fix);
  });
  const [first, ...parts] = real.slice(top.replace(/[\\/]$/, "").length).split(/[\\/]/);
  if (!real.startsWith(top) || first !== "" || parts.includes(".git")) {
    throw fileError(file, "this is a link that leads outside the repository's own files", fix);
  }
  return real;
}

function unreadable(file: string, error: unknown): ConfigError {
  return error instanceof Deno.errors.NotFound
    ? fileError(file, "the file does not exist", "Check its path.")
    : fileError(file, `this cannot be read (${reason(error)})`, "Check its permissions.");
}

function reason(error: unknown): string {
  return error instanceof Error ? error.message.split(" (os error")[0] : String(error);
}
