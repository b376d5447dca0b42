/** Downloads a thread's images into the state folder, while the run can still reach GitHub. */

import { seesImages } from "../../../agents/capabilities.ts";
import { agentFor } from "../../../config/config.ts";
import type { Images } from "../prompt.ts";
import type { Request } from "../../request.ts";
import type { Runtime } from "../../runtime.ts";
import { download, isHostedByGitHub } from "../../download.ts";
import { formatOf, MAX_SIDE } from "./format.ts";
import { MAX_IMAGE_BYTES, saveImage } from "./stored.ts";

const MAX_IMAGES = 10;
/** Sent as base64, this still fits one request to a model. */
const MAX_TOTAL_BYTES = 20 * 2 ** 20;
const TIME_LIMIT_MS = 60_000;

const REASONS = {
  "too large": `it is over ${MAX_IMAGE_BYTES / 2 ** 20} MiB`,
  "refused": "GitHub did not give it out",
  "unreachable": "its download failed",
};

/** A private repository's upload opens only by the signed address that GitHub puts in the thread's HTML. */
async function signedAddress(runtime: Runtime, number: number, address: string): Promise<string | undefined> {
  const id = new URL(address).pathname.split("/").at(-1);
  const pages = await runtime.github.thread(number).renderedBodies().catch(() => []);
  return pages.flatMap((html) =>
    Array.from(html.matchAll(/\ssrc="([^"]+)"/g), ([, src]) => src.replaceAll("&amp;", "&"))
  ).find((signed) =>
    id && signed !== address && isHostedByGitHub(signed, runtime.serverUrl) && new URL(signed).pathname.includes(id)
  );
}

export async function collectImages(
  runtime: Runtime,
  { workflow, number }: Request,
  addresses: readonly string[],
): Promise<Images> {
  if (!seesImages(agentFor(runtime.config, workflow).backend)) {
    return { shown: [], unseen: addresses.map((address) => ({ address, reason: "this back end takes no images" })) };
  }
  const { serverUrl, environment: { stateDir } } = runtime;
  const settings = await runtime.downloading(MAX_IMAGE_BYTES, TIME_LIMIT_MS);
  const hosted = addresses.filter((address) => isHostedByGitHub(address, serverUrl));
  const wanted = new Set(hosted.slice(0, MAX_IMAGES));

  /** The bytes, or why there are none. */
  const obtain = async (address: string): Promise<Uint8Array | string> => {
    if (!isHostedByGitHub(address, serverUrl)) return "it was not uploaded to GitHub";
    if (!wanted.has(address)) return `only the first ${MAX_IMAGES} are fetched`;
    let answer = await download(address, settings);
    const signed = answer === "refused" && await signedAddress(runtime, number, address);
    if (signed) answer = await download(signed, settings);
    return typeof answer === "string" ? REASONS[answer] : answer;
  };

  const images: Images = { shown: [], unseen: [] };
  let room = MAX_TOTAL_BYTES;
  for (const address of addresses) {
    const leaveOut = (reason: string): void => void images.unseen.push({ address, reason });
    const bytes = await obtain(address);
    if (typeof bytes === "string") {
      leaveOut(bytes);
      continue;
    }
    const format = formatOf(bytes);
    if (!format) leaveOut("it is not a PNG, JPEG, GIF or WebP image");
    else if (Math.max(format.width, format.height) > MAX_SIDE) leaveOut(`a side is over ${MAX_SIDE} pixels`);
    else if (bytes.length > room) leaveOut(`the images are over ${MAX_TOTAL_BYTES / 2 ** 20} MiB together`);
    else {
      room -= bytes.length;
      images.shown.push({ address, file: await saveImage(stateDir, bytes, format.type) });
    }
  }
  return images;
}
