/** The two ways in which a request ends early. Each carries what to say about it. */

import type { Message } from "./wording.ts";

/** Ends a request as failed, with the fix. */
export class Failure extends Error {
  override readonly name: string = "Failure";

  constructor(readonly reason: Message) {
    super(reason.id);
  }
}

/** Ends a request as skipped. */
export class Skip extends Error {
  override readonly name = "Skip";

  /**
   * @param reply who hears of it on the thread, beside the step summary: a maintainer who gave a command (`command`),
   * anyone who asked in any way (`asked`), the thread whoever caused it (`always`), or nobody (`never`)
   */
  constructor(readonly reason: Message, readonly reply: "command" | "asked" | "always" | "never" = "command") {
    super(reason.id);
  }
}
