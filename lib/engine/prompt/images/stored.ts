/** Images in the state folder, where they pass from `prepare` to the agent. */

import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { Image } from "../../../agents/agent.ts";
import type { Images } from "../prompt.ts";
import { damaged, readFile, saveFile } from "../../state_folder.ts";
import type { Format } from "./format.ts";

export const MAX_IMAGE_BYTES = 5 * 2 ** 20;

const nameFor = (bytes: Uint8Array, type: string): string =>
  `images/${createHash("sha256").update(bytes).digest("hex").slice(0, 24)}.${type}`;

/** Resolves to the file's name in the state folder. */
export async function saveImage(stateDir: string, bytes: Uint8Array, type: Format["type"]): Promise<string> {
  const name = nameFor(bytes, type);
  await saveFile(stateDir, name, bytes);
  return name;
}

/** The images that the prompt says are attached. */
export function imagesOf(stateDir: string, images: Images | undefined): Promise<Image[]> {
  return Promise.all((images?.shown ?? []).map(async ({ file }) => {
    const type = /^images\/[\da-f]+\.(png|jpeg|gif|webp)$/.exec(file)?.[1];
    const bytes = type && await readFile(stateDir, file, MAX_IMAGE_BYTES);
    if (!type || !(bytes instanceof Uint8Array) || nameFor(bytes, type) !== file) {
      throw damaged(`${file} is missing or was changed. Pass the whole state folder to every phase.`);
    }
    return { path: resolve(stateDir, file), mediaType: `image/${type}` };
  }));
}
