/** A repository in a temporary folder, and `ozma` run in it without starting a process. */
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { main } from "../../lib/cli/main.ts";

export const SOURCE = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(SOURCE, "scripts/cli.ts");
export const CONFIG = ".github/oz/config.yml";
export const WORKFLOW = ".github/workflows/ozma.yml";
export const JOBS = ".github/workflows/ozma-jobs.yml";
export const SCHEDULE = ".github/workflows/ozma-schedule.yml";
export const CHECKS = ".github/workflows/ozma-checks.yml";
export const COPY = ".github/actions/ozma";

interface RunOptions {
  env?: Record<string, string>;
  /** Relative to the repository. */
  cwd?: string;
  /** What a person at a terminal types. */
  answers?: string[];
  columns?: number;
}

export async function project(files: Record<string, string | Uint8Array> = {}) {
  const outer = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma cli " }));
  const root = join(outer, "repo");
  const write = async (path: string, content: string | Uint8Array, mode?: number) => {
    await Deno.mkdir(dirname(join(root, path)), { recursive: true });
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    await Deno.writeFile(join(root, path), bytes, { mode });
  };
  await Deno.mkdir(join(root, "src"), { recursive: true });
  await spawn(["git", "init", "-q"], root);
  for (const [path, content] of Object.entries(files)) await write(path, content);

  return {
    outer,
    root,
    write,
    read: (path: string) => Deno.readTextFile(join(root, path)),
    /** Fails if the file does not hold what is to be replaced. */
    async edit(path: string, from: string | RegExp, to: string) {
      const text = await Deno.readTextFile(join(root, path));
      if (text === text.replace(from, () => to)) throw new Error(`${path} does not hold ${from}.`);
      await write(path, text.replace(from, () => to));
    },
    snapshot: () => snapshot(root),
    async ozma(line: string | string[], { env = {}, cwd = "", answers, columns }: RunOptions = {}) {
      const said = { out: "", err: "" };
      const stream = (name: "out" | "err") => ({
        print: (text = "") => void (said[name] += `${text}\n`),
        paint: (_style: string, text: string) => text,
        columns,
      });
      const variables: Record<string, string | undefined> = { PATH: Deno.env.get("PATH"), ...env };
      const code = await main(typeof line === "string" ? line.split(" ").filter(Boolean) : line, {
        cwd: join(root, cwd),
        variable: (name) => variables[name],
        terminal: { out: stream("out"), err: stream("err"), ask: answers && (() => answers.shift()) },
      });
      return { code, ...said };
    },
    [Symbol.asyncDispose]: () => Deno.remove(outer, { recursive: true }),
  };
}

/** Every file's bytes and every folder, by path. */
export async function snapshot(root: string, folder = root, found: Record<string, string> = {}) {
  for await (const { name, isDirectory, isSymlink } of Deno.readDir(folder)) {
    const path = join(folder, name);
    if (name === ".git" || isSymlink) continue;
    if (isDirectory) found[`${relative(root, path)}/`] = "";
    if (isDirectory) await snapshot(root, path, found);
    else found[relative(root, path)] = (await Deno.readFile(path)).toBase64();
  }
  return found;
}

/** A real process, which inherits what npm and Deno need but no token and nothing of a runner. */
export async function spawn([program, ...args]: string[], cwd: string, env: Record<string, string> = {}) {
  const inherited = Object.entries(Deno.env.toObject())
    .filter(([name]) => !/^(GITHUB_|GH_|GIT_|OZMA_|NO_COLOR$|FORCE_COLOR$)/.test(name));
  const { code, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd,
    env: { ...Object.fromEntries(inherited), DENO_NO_UPDATE_CHECK: "1", ...env },
    clearEnv: true,
    stdin: "null",
  }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}
