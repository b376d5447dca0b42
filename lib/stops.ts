/** The two ways in which a request ends early. Each carries what to say about it. */

import type { Message } from "./wording.ts";

/** Ends a request as failed, with the fix. */
export class Failure extends Error {
  override readonly name: string = "Failure";

  constructor(readonly reason: Message) {
    super(reason.id);
  }
}

/**
 * The reasons for skipping that later steps and runs act on. The thread is `gone` or `locked`; the request is `taken`
 * by an earlier run or `superseded` by a live one; the token is `read_only`; or a limit is reached, for the day or for good.
 */
export type SkipKind = "gone" | "locked" | "taken" | "superseded" | "read_only" | "day_limit" | "limit";

/** Ends a request as skipped. */
export class Skip extends Error {
  override readonly name = "Skip";

  /**
   * @param reply who hears of it on the thread, beside the step summary: a maintainer who gave a command (`command`),
   * anyone who asked in any way (`asked`), the thread whoever caused it (`always`), or nobody (`never`)
   * @param forOthers takes the reason's place where that asks for something that only a maintainer can do
   */
  constructor(
    readonly reason: Message,
    readonly reply: "command" | "asked" | "always" | "never" = "command",
    readonly kind?: SkipKind,
    readonly forOthers?: Message,
  ) {
    super(reason.id);
  }
}

export function isSkip(error: unknown, ...kinds: SkipKind[]): boolean {
  return error instanceof Skip && kinds.some((kind) => kind === error.kind);
}
