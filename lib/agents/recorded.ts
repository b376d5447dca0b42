/** An agent that replays recorded answers, for dry runs. */

import { dirname, join } from "node:path";
import { type Agent, AgentError, type TaskName } from "./agent.ts";

export interface Recording {
  /** A string is the reply as it stands; anything else is sent as JSON. */
  readonly answer: unknown;
  /** Paths in the work tree and their new content; null deletes the file. */
  readonly files?: Record<string, string | null>;
}

/** A session takes one recording. A follow-up gets the same reply, and leaves later sessions theirs. */
export function recordedAgent(next: (task: TaskName) => Recording | undefined): Agent {
  return {
    name: "recorded answers",
    open({ task, access, workTree, signal }) {
      let recording: Recording | undefined;
      return Promise.resolve({
        async send() {
          signal.throwIfAborted();
          if (!recording) {
            recording = next(task);
            if (!recording) throw new AgentError("misconfigured", `There is no recorded answer for the ${task} task.`);
            const files = access === "write" ? recording.files ?? {} : {};
            for (const [path, content] of Object.entries(files)) await replay(workTree, path, content);
          }
          return typeof recording.answer === "string" ? recording.answer : JSON.stringify(recording.answer) ?? "";
        },
        usage: () => undefined,
        close: () => Promise.resolve(),
      });
    },
  };
}

async function replay(workTree: string, path: string, content: string | null): Promise<void> {
  let target = workTree;
  for (const part of path.split("/")) {
    target = join(target, part);
    const isLink = await Deno.lstat(target).then((info) => info.isSymlink, () => false);
    if (isLink || ["", "..", ".git"].includes(part.toLowerCase())) {
      throw new AgentError("misconfigured", `A recorded file must be a plain path inside the repository: ${path}`);
    }
  }
  if (content === null) {
    await Deno.remove(target).catch((error) => {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    });
    return;
  }
  await Deno.mkdir(dirname(target), { recursive: true });
  await Deno.writeTextFile(target, content);
}
