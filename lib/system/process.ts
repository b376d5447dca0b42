/** Starting other programs: always with a cleared environment, and so that they can be ended with all that they started. */

export type Variables = (name: string) => string | undefined;

/** All that an agent or a hook inherits unless the config names more. */
export const BASIC_VARIABLES: readonly string[] = ["PATH", "HOME", "LANG", "TMPDIR"];

export function pickVariables(variable: Variables, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.flatMap((name) => {
    const value = variable(name);
    return value === undefined ? [] : [[name, value]];
  }));
}

/** The word as a shell reads it back. */
export function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

export interface Program {
  readonly command: readonly string[];
  readonly cwd?: string;
  readonly env: Record<string, string>;
}

export interface Started {
  readonly child: Deno.ChildProcess;
  /** Kills the program and whatever it started, and waits for it. */
  end(): Promise<void>;
}

/** @param grouped false for a program that starts no other: a group of its own costs a fork of this whole process */
export function start(program: Program, grouped = true): Started {
  const { command, cwd, env } = withLibraryPathsInShell(program);
  const child = new Deno.Command(command[0], {
    args: command.slice(1),
    cwd,
    env,
    clearEnv: true,
    detached: grouped,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let ending: Promise<void> | undefined;
  return { child, end: () => ending ??= grouped ? endGroup(child, env) : endAlone(child) };
}

/** Under a scoped --allow-run, Deno starts nothing with `LD_LIBRARY_PATH`, which `actions/setup-python` sets. */
function withLibraryPathsInShell(program: Program): Program {
  const isForLoader = ([name]: [string, string]): boolean => /^(DY)?LD_\w+$/.test(name);
  const variables = Object.entries(program.env);
  const exports = variables.filter(isForLoader).map(([name, value]) => `export ${name}=${quote(value)}; `);
  if (exports.length === 0) return program;
  return {
    command: ["sh", "-c", `${exports.join("")}exec "$@"`, "sh", ...program.command],
    cwd: program.cwd,
    env: Object.fromEntries(variables.filter((variable) => !isForLoader(variable))),
  };
}

async function endAlone(child: Deno.ChildProcess): Promise<void> {
  try {
    child.kill("SIGKILL");
  } catch {
    // It has already exited.
  }
  await child.status;
}

// `Deno.kill` needs an unscoped --allow-run, and slim images have no kill program: the shell's built-in always exists.
async function endGroup(child: Deno.ChildProcess, env: Record<string, string>): Promise<void> {
  await new Deno.Command("sh", {
    args: ["-c", 'kill -s KILL -- "-$0"', String(child.pid)],
    env: pickVariables((name) => env[name], ["PATH"]),
    clearEnv: true,
    stdout: "null",
    stderr: "null",
  }).output();
  await child.status;
}

export interface RunOptions extends Program {
  readonly input?: string | Uint8Array;
  readonly signal?: AbortSignal;
  /** Bytes kept of each stream. */
  readonly maxBytes?: number;
  /** Past `maxBytes`: `stop` ends the program once its standard output is too long, `tail` keeps the last bytes. */
  readonly overflow?: "stop" | "tail";
  /** False for a program that is trusted to leave no process behind, which saves starting another. */
  readonly mayStartOthers?: boolean;
}

export interface Finished {
  readonly code: number;
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
  readonly overflowed: boolean;
  readonly aborted: boolean;
}

/** How long a process that left the group may hold the pipes open. */
const PIPE_GRACE_MS = 1000;

/** Runs a program to its end. Throws only if it cannot be started. */
export async function run(options: RunOptions): Promise<Finished> {
  const { signal, input = "", maxBytes = Infinity, overflow = "tail", mayStartOthers = true } = options;
  const { child, end } = start(options, mayStartOthers || signal !== undefined);
  const stop = (): void => void end();
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();

  const writer = child.stdin.getWriter();
  const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
  // A program may exit without reading its input.
  writer.write(bytes).then(() => writer.close()).catch(() => {});
  const stdout = collect(child.stdout, maxBytes, overflow === "stop" ? stop : undefined);
  const stderr = collect(child.stderr, maxBytes);

  const { code } = await child.status;
  const aborted = signal?.aborted ?? false;
  signal?.removeEventListener("abort", stop);
  if (mayStartOthers || aborted) await end();
  const grace = setTimeout(() => [stdout, stderr].forEach((stream) => stream.cancel()), PIPE_GRACE_MS);
  const [out, err] = await Promise.all([stdout.result, stderr.result]);
  clearTimeout(grace);
  return { code, stdout: out.bytes, stderr: err.bytes, overflowed: out.overflowed, aborted };
}

interface Collecting {
  readonly result: Promise<{ bytes: Uint8Array; overflowed: boolean }>;
  cancel(): void;
}

function collect(stream: ReadableStream<Uint8Array>, maxBytes: number, onOverflow?: () => void): Collecting {
  const reader = stream.getReader();
  const read = async (): Collecting["result"] => {
    const chunks: Uint8Array[] = [];
    let size = 0;
    let overflowed = false;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (overflowed && onOverflow) continue;
      chunks.push(next.value);
      size += next.value.length;
      if (size <= maxBytes) continue;
      overflowed = true;
      onOverflow?.();
      while (!onOverflow && size - chunks[0].length >= maxBytes) size -= chunks.shift()!.length;
    }
    const bytes = new Uint8Array(size);
    let offset = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return {
      bytes: onOverflow ? bytes.subarray(0, maxBytes) : bytes.subarray(Math.max(0, size - maxBytes)),
      overflowed,
    };
  };
  return { result: read(), cancel: () => void reader.cancel().catch(() => {}) };
}
