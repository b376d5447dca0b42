/** What passes between the phases. `tasks.json` comes from `prepare`; `results/` comes from the agent, and is untrusted. */

import { join } from "node:path";
import { Failure } from "../stops.ts";
import type { Markdown } from "../markdown/parts.ts";
import { detail, message } from "../wording.ts";
import type { Images } from "./prompt/prompt.ts";
import type { Request } from "./request.ts";
import type { Checkout } from "./workflow.ts";
import type { Subject } from "../hooks/hooks.ts";
import type { Posted } from "./status/status.ts";

/** What was decided before the agent ran. Its digest is kept out of the agent's reach. */
export interface Plan {
  readonly id: string;
  readonly request: Request;
  readonly runId: string;
  readonly date: string;
  readonly start: Markdown;
  readonly facts: unknown;
  readonly checkout: Checkout;
  readonly branch?: string;
  readonly leftOut: readonly string[];
  readonly moreParts?: readonly { readonly leftOut: readonly string[] }[];
  /** The issues and pull requests that the prompt names. */
  readonly shown?: readonly number[];
  readonly images?: Images;
  readonly subject?: Subject;
  /** The task whose answer must allow this one. */
  readonly after?: string;
}

export interface StoredTask {
  readonly plan: Plan;
  readonly prompt: string;
  readonly morePrompts?: readonly string[];
  readonly status: Posted;
}

const FORMAT = 1;

export const objectsFolder = (stateDir: string): string => join(stateDir, "objects");
export const patchName = (id: string): string => `results/${id}.patch`;
export const resultName = (id: string): string => `results/${id}.json`;

export function damaged(problem: string): Failure {
  return new Failure(message("errors.state", { detail_markdown: detail(problem) }));
}

export async function saveFile(stateDir: string, name: string, content: string | Uint8Array): Promise<void> {
  const path = join(stateDir, name);
  await Deno.mkdir(join(path, ".."), { recursive: true });
  await Deno.writeFile(`${path}.part`, typeof content === "string" ? new TextEncoder().encode(content) : content);
  await Deno.rename(`${path}.part`, path);
}

export async function removeFile(stateDir: string, name: string): Promise<void> {
  await Deno.remove(join(stateDir, name)).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}

/** `undefined` if the file is absent, `"too large"` without reading it. A link is never followed. */
export async function readFile(
  stateDir: string,
  name: string,
  maxBytes: number,
): Promise<Uint8Array | "too large" | undefined> {
  const path = join(stateDir, name);
  const info = await Deno.lstat(path).catch(() => undefined);
  if (!info) return undefined;
  if (!info.isFile) throw damaged(`${name} is not a plain file.`);
  return info.size > maxBytes ? "too large" : await Deno.readFile(path);
}

export function saveTasks(stateDir: string, tasks: readonly StoredTask[]): Promise<void> {
  return saveFile(stateDir, "tasks.json", JSON.stringify({ format: FORMAT, tasks }));
}

export async function loadTasks(stateDir: string): Promise<StoredTask[]> {
  try {
    const { format, tasks } = JSON.parse(await Deno.readTextFile(join(stateDir, "tasks.json")));
    if (format !== FORMAT) throw new Error("It was written by another version of Ozma.");
    if (!tasks.every((task: StoredTask) => /^[\w-]+$/.test(task.plan.id))) {
      throw new Error("It names a task that Ozma would not.");
    }
    return tasks;
  } catch (error) {
    throw damaged(`tasks.json could not be read. Pass the same state-dir to every phase. ${(error as Error).message}`);
  }
}
