/** Ending what an agent started, including commands that left its process group. */

import { sep } from "node:path";
import { run } from "../system/process.ts";

// Deno lets only a program with every permission read /proc, so the shell does. Without /proc this lists nothing.
const LIST = `cat /proc/[0-9]*/stat; [ -n "$0" ] && cd -P "$0" && tree=$PWD && for path in /proc/[0-9]*; do
  cd -P "$path/cwd" && case $PWD/ in "$tree"/*) echo "inside \${path#/proc/}";; esac; done`;
const MAX_ROUNDS = 5;

export interface ProcessTree {
  /** The agent's own process, which leads a session. */
  readonly pid: number;
  readonly workTree: string;
  readonly tempDir: string;
  readonly env: Record<string, string>;
}

/**
 * Kills the agent's session, its descendants, and daemons that it left in a scratch work tree. Call this before killing
 * the agent, while its children can still be traced to it.
 */
export async function endProcessTree({ pid, workTree, tempDir, env }: ProcessTree): Promise<void> {
  const shell = async (...args: string[]): Promise<string> => {
    const { stdout } = await run({ command: ["sh", "-c", ...args], env, mayStartOthers: false });
    return new TextDecoder().decode(stdout);
  };
  const scratch = workTree.startsWith(tempDir + sep) ? workTree : "";
  const sessions = new Set([pid]);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const members = membersOf(await shell(LIST, scratch), sessions);
    if (members.length === 0) return;
    for (const member of members) sessions.add(member.session);
    await shell('kill -s KILL "$@"', "sh", ...members.map((member) => String(member.pid)));
  }
}

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly session: number;
  readonly hasTerminal: boolean;
}

function membersOf(listing: string, sessions: ReadonlySet<number>): Process[] {
  const all = new Map<number, Process>();
  for (
    const [, pid, state, parent, session, terminal] of listing.matchAll(/^(\d+) \(.*\) (\S) (\d+) \d+ (\d+) (\S+)/gm)
  ) {
    if (state !== "Z") all.set(+pid, { pid: +pid, parent: +parent, session: +session, hasTerminal: terminal !== "0" });
  }
  const lineage = (pid: number): Process[] => {
    const line: Process[] = [];
    for (let next = all.get(pid); next && !line.includes(next); next = all.get(next.parent)) line.push(next);
    return line;
  };
  const inside = new Set([...listing.matchAll(/^inside (\d+)$/gm)].map(([, pid]) => +pid));
  const ours = lineage(Deno.pid);
  // An orphan is adopted by one of Ozma's ancestors. Ozma's other children, and a person's shell, are left alone.
  const isDaemon = (process: Process): boolean =>
    inside.has(process.pid) && !process.hasTerminal && ours.slice(1).some(({ pid }) => pid === process.parent);
  return [...all.values()].filter((process) =>
    !ours.some(({ session }) => session === process.session) &&
    lineage(process.pid).some((ancestor) => sessions.has(ancestor.session) || isDaemon(ancestor))
  );
}
