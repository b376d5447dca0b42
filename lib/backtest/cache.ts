/** What a backtest has read or paid for, on disk, so that it can be stopped, taken up again and repeated. */

import { join } from "node:path";
import { digest } from "../system/digest.ts";
import type { Variables } from "../system/process.ts";

/** Part of each folder's name. Raise it when what is stored changes its shape. */
const FORMAT = 1;
const MAX_AGE_MS = 24 * 60 * 60 * 1000;
const STAMP = "started";

function cacheHome(variable: Variables): string | undefined {
  const home = variable("HOME");
  return variable("XDG_CACHE_HOME") || (home && join(home, ".cache")) || undefined;
}

/** Pages that were read on different days would not fit together, so the whole folder expires at once. */
async function startOrResume(folder: string, refresh: boolean): Promise<number> {
  const started = Number(await Deno.readTextFile(join(folder, STAMP)).catch(() => 0));
  if (!refresh && Date.now() - started < MAX_AGE_MS) return started;
  await Deno.remove(folder, { recursive: true }).catch(() => {});
  // A private repository's text is in there.
  await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
  const now = Date.now();
  await Deno.writeTextFile(join(folder, STAMP), String(now));
  return now;
}

export class Cache {
  readonly #values = new Map<string, Promise<unknown>>();

  /** @param folder absent where nothing can be written, and values then last for this process only */
  private constructor(readonly folder: string | undefined, readonly startedAt: number) {}

  /** @param source what tells one repository from any other */
  static async open(variable: Variables, source: string, refresh: boolean): Promise<Cache> {
    const home = cacheHome(variable);
    if (!home) return new Cache(undefined, Date.now());
    const folder = join(home, "ozma", "backtest", digest(FORMAT, source));
    return await startOrResume(folder, refresh).then(
      (startedAt) => new Cache(folder, startedAt),
      () => new Cache(undefined, Date.now()),
    );
  }

  /** `make` gives JSON data. It is called only if the key has no value yet, and a failure is not kept. */
  remember<T>(key: string, make: () => Promise<T>): Promise<T> {
    if (!this.#values.has(key)) this.#values.set(key, this.#readOrMake(key, make));
    return this.#values.get(key) as Promise<T>;
  }

  async #readOrMake<T>(key: string, make: () => Promise<T>): Promise<T> {
    if (!this.folder) return await make();
    const file = join(this.folder, `${digest(key)}.json`);
    // A file that was cut short does not parse, and counts as absent.
    const stored = await Deno.readTextFile(file).then((text) => JSON.parse(text)).catch(() => undefined);
    if (stored) return stored.value;
    const value = await make();
    await Deno.writeTextFile(file, JSON.stringify({ value })).catch(() => {});
    return value;
  }
}
