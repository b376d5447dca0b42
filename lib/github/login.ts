/**
 * Checking that the token acts as `bot-login`. Ozma knows its own comments by that login, so under a wrong one it would
 * post and pay for the same work on every sweep.
 */

import { Failure } from "../stops.ts";
import { message } from "../wording.ts";
import type { Client } from "./client.ts";
import { GitHubError } from "./faults.ts";
import { type RawUser, sameName } from "./model.ts";

export class Login {
  #actual?: string;
  #asked?: Promise<void>;

  constructor(private readonly client: Client) {}

  get isWrong(): boolean {
    return this.#actual !== undefined && !sameName(this.#actual, this.client.connection.botLogin);
  }

  /** Takes note of whom GitHub names as the author of something that Ozma has just created. That costs no request. */
  saw(author: RawUser): void {
    this.#actual = author?.login ?? this.#actual;
  }

  throwIfWrong(): void {
    if (!this.isWrong) return;
    throw new Failure(
      message("errors.bot_login", { bot_login: this.client.connection.botLogin, login: this.#actual! }),
    );
  }

  /** Asks GitHub, unless a write has shown the login already. */
  async confirm(): Promise<void> {
    if (this.#actual === undefined) await (this.#asked ??= this.#ask());
    this.throwIfWrong();
  }

  /** REST's `GET /user` refuses an app's token. Where GraphQL will not say either, the first comment does. */
  async #ask(): Promise<void> {
    try {
      const { viewer } = await this.client.graphql<{ viewer?: RawUser }>("query { viewer { login } }", {});
      // GraphQL leaves the suffix off a bot's login in some places.
      if (!sameName(`${viewer?.login}[bot]`, this.client.connection.botLogin)) this.saw(viewer);
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
    }
  }
}
