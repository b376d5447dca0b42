/** An agent's process: its input and output, why it ended, and ending it. */

import { type Program, start } from "../system/process.ts";
import { AgentError, type Host } from "./agent.ts";
import { endProcessTree } from "./process_tree.ts";

const STDERR_CHARS = 2000;
/** Bounds the memory for a line that never ends. */
const MAX_LINE_CHARS = 64 * 1024;
/** How long a process that could not be traced may hold the pipes open. */
const PIPE_GRACE_MS = 500;

export interface AgentProcess {
  /** Standard output. It ends soon after the process does, whatever that left behind. */
  readonly output: AsyncIterable<Uint8Array>;
  /** Never rejects: a program may exit without reading its input. */
  write(text: string): Promise<void>;
  closeInput(): Promise<void>;
  /** Settles once the process, and whatever it started, is gone. */
  readonly exit: Promise<{ code: number; stderr: string }>;
  end(): Promise<void>;
}

/** @param onErrorLine gets each line of standard error as it is written */
export function startAgent(
  program: Program,
  workTree: string,
  host: Host,
  onErrorLine?: (line: string) => void,
): AgentProcess {
  const { command, env } = program;
  let started;
  try {
    started = start({ cwd: workTree, ...program });
  } catch (error) {
    // Under a scoped --allow-run, a program that did not exist when Deno started is refused rather than not found.
    throw new AgentError("missing_program", `${command[0]}: ${(error as Error).message}`);
  }
  const { child, end: endGroup } = started;
  const input = child.stdin.getWriter();
  const [stdout, stderr] = [child.stdout.getReader(), child.stderr.getReader()];
  const errorText = tail(chunks(stderr), onErrorLine);

  let killing: Promise<void> | undefined;
  const kill = (): Promise<void> =>
    killing ??= endProcessTree({ pid: child.pid, workTree, tempDir: host.tempDir, env }).then(endGroup);
  const exit = child.status.then(async ({ code }) => {
    await kill();
    const grace = setTimeout(() => [stdout, stderr].forEach((pipe) => pipe.cancel().catch(() => {})), PIPE_GRACE_MS);
    await Promise.allSettled([stdout.closed, errorText, input.abort()]);
    clearTimeout(grace);
    return { code, stderr: await errorText };
  });
  return {
    output: chunks(stdout),
    write: (text) => input.write(new TextEncoder().encode(text)).catch(() => {}),
    closeInput: () => input.close().catch(() => {}),
    exit,
    end: () => kill().then(() => exit).then(() => {}),
  };
}

/** Why a program that should have answered is gone. */
export function exitError(program: string, { code, stderr }: { code: number; stderr: string }): AgentError {
  const kind = code === 126 || code === 127 ? "missing_program" : "crashed";
  return new AgentError(kind, `${program} ended with exit code ${code}.\n${stderr}`.trim());
}

async function* chunks(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

async function tail(stream: AsyncIterable<Uint8Array>, onLine?: (line: string) => void): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  let unfinished = "";
  for await (const chunk of stream) {
    const added = decoder.decode(chunk, { stream: true });
    text = (text + added).slice(-STDERR_CHARS);
    if (!onLine) continue;
    const lines = (unfinished + added).split("\n");
    unfinished = lines.pop()!.slice(0, MAX_LINE_CHARS);
    for (const line of lines) onLine(line);
  }
  onLine?.(unfinished);
  return text.trim();
}
