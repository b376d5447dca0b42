/** Recorded answers, which stand in for the agent. */

import * as z from "zod";
import type { Agent } from "../agents/agent.ts";
import { recordedAgent } from "../agents/recorded.ts";
import { readNamedFile } from "../config/files/text_file.ts";
import { AGENT_WORKFLOWS } from "../config/workflow_names.ts";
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

export const answersSchema = z.strictObject(Object.fromEntries(AGENT_WORKFLOWS.map((task) => [task, recordings])));
export type Answers = z.output<typeof answersSchema>;

export async function readAnswers(file: string): Promise<Answers> {
  return parseYaml(await readNamedFile(file), file, answersSchema);
}

/** Each task takes its recordings in order, and the last one repeats. */
export function replaying(answers: Answers): Agent {
  const queues = new Map(Object.entries(answers).map(([task, given]) => [task, [given ?? []].flat()]));
  return recordedAgent((task) => {
    const queue = queues.get(task) ?? [];
    return queue.length > 1 ? queue.shift() : queue[0];
  });
}
