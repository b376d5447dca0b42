/** Recorded answers, which stand in for the agent. */

import * as z from "zod";
import type { Agent } from "../agents/agent.ts";
import { recordedAgent } from "../agents/recorded.ts";
import { readNamedFile } from "../config/files/text_file.ts";
import { type OwnFacts, workflowsOf } from "../config/workflow_names.ts";
import { explained, parseYaml } from "../config/yaml/yaml_file.ts";

const path = z.string().refine(
  (path) => path.split("/").every((part) => !["", ".", "..", ".git"].includes(part.toLowerCase())),
  explained("this is not a plain path inside the repository", "Write it like src/app.js."),
);

/** Each file's whole text. `false` deletes the file: a key with no value would be too easy to leave by mistake. */
export const filesSchema = z.record(path, z.union([z.string(), z.literal(false)])).transform((files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text === false ? null : text]))
);

const recording = z.strictObject({
  answer: z.union([z.record(z.string(), z.unknown()), z.string()]),
  files: filesSchema.optional(),
});
const recordings = z.union([recording, z.array(recording).min(1)]).optional();

export type Answers = Record<string, z.output<typeof recordings>>;

const SECOND_LOOK = "review-check";

export function answersSchema(own: readonly OwnFacts[]): z.ZodType<Answers> {
  const tasks = [...workflowsOf(own).asking, SECOND_LOOK];
  return z.strictObject(Object.fromEntries(tasks.map((task) => [task, recordings])));
}

export async function readAnswers(file: string, own: readonly OwnFacts[]): Promise<Answers> {
  return parseYaml(await readNamedFile(file), file, answersSchema(own));
}

/** Each task takes its recordings in order, and the last one repeats. Unless one is recorded, a second look refutes nothing. */
export function replaying(answers: Answers): Agent {
  const all = { [SECOND_LOOK]: { answer: { findings: [] } }, ...answers };
  const queues = new Map(Object.entries(all).map(([task, given]) => [task, [given ?? []].flat()]));
  return recordedAgent((task) => {
    const queue = queues.get(task) ?? [];
    return queue.length > 1 ? queue.shift() : queue[0];
  });
}
