/** `--html FILE`. */
import { dirname } from "node:path";

/** By renaming, so that a failure leaves an earlier page whole. */
export async function writePage(path: string, html: string): Promise<void> {
  const draft = `${path}.${crypto.randomUUID()}.tmp`;
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(draft, html);
    await Deno.rename(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    const reason = (error as Error).message.split(" (os error")[0];
    throw new Error(`${path} cannot be written (${reason}). Give --html a file in a folder that you may write to.`);
  }
}
