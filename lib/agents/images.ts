import { Buffer } from "node:buffer";
import type { Image } from "./agent.ts";

export const IMAGES_NOT_SHOWN = "The images could not be shown to you. Say so if they matter to your answer.";

export interface EncodedImage {
  readonly mediaType: string;
  readonly base64: string;
}

export function encodeImages(images: readonly Image[] = []): Promise<EncodedImage[]> {
  return Promise.all(images.map(async ({ path, mediaType }) => ({
    mediaType,
    base64: Buffer.from(await Deno.readFile(path)).toString("base64"),
  })));
}

export function dataUrl({ mediaType, base64 }: EncodedImage): string {
  return `data:${mediaType};base64,${base64}`;
}
