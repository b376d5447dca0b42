/** The app server's JSON-RPC, in both directions, over any channel. */

import { AgentError } from "../agent.ts";
import { type Lifetime, START_MS, within } from "../lifetime.ts";
import { countAt, type Json, textAt } from "../streams.ts";

export interface Channel {
  /** Never ends quietly: it throws the reason. */
  readonly messages: AsyncIterable<Json>;
  send(text: string): void;
}

/** Nobody is there to ask, and an accepted command that fails in the sandbox would run again outside it. */
const DECLINED = new Map<string, Json>([
  ["item/commandExecution/requestApproval", { decision: "decline" }],
  ["item/fileChange/requestApproval", { decision: "decline" }],
  ["item/permissions/requestApproval", { permissions: {} }],
  ["item/tool/requestUserInput", { answers: {} }],
  ["mcpServer/elicitation/request", { action: "decline" }],
  ["applyPatchApproval", { decision: "denied" }],
  ["execCommandApproval", { decision: "denied" }],
]);

export class Refused extends AgentError {
  constructor(method: string, readonly code: number, readonly said: string) {
    super("misconfigured", `The app server refused ${method}: ${said}`);
  }

  /** True if the server does not know the method or a spelling, as opposed to having tried and failed. */
  get isUnknown(): boolean {
    return this.code === -32601 || this.code === -32602 ||
      (this.code === -32600 && /invalid request|unknown (variant|field)|missing field/i.test(this.said));
  }
}

export class Rpc {
  onNotification: (method: string, params: unknown) => void = () => {};
  readonly #pending = new Map<unknown, (response: Json) => void>();
  #lastId = 0;
  #ended = false;

  constructor(private readonly channel: Channel, lifetime: Lifetime) {
    // Cleanups run last first, so a turn can still be interrupted before this one.
    lifetime.defer(() => this.#end());
    this.#listen().catch((error) => {
      lifetime.fail(error);
      this.#end();
    });
  }

  async call(method: string, params?: Json, timeoutMs = START_MS): Promise<unknown> {
    if (this.#ended) throw new AgentError("crashed", "The app server is gone.");
    const id = ++this.#lastId;
    const answered = new Promise<Json>((resolve) => this.#pending.set(id, resolve));
    this.post({ id, method, params });
    const { result, error } = await within(timeoutMs, answered, () => {
      throw new AgentError("crashed", `The app server did not answer ${method}.`);
    }).finally(() => this.#pending.delete(id));
    if (error) throw new Refused(method, countAt(error, "code"), textAt(error, "message") ?? "");
    return result;
  }

  post(message: Json): void {
    this.channel.send(JSON.stringify(message));
  }

  async #listen(): Promise<void> {
    for await (const message of this.channel.messages) {
      const { id, method, params } = message;
      if (typeof method !== "string") this.#pending.get(id)?.(message);
      else if (id === undefined) this.onNotification(method, params);
      else if (DECLINED.has(method)) this.post({ id, result: DECLINED.get(method) });
      else this.post({ id, error: { code: -32601, message: `Ozma does not offer ${method}.` } });
    }
  }

  #end(): void {
    this.#ended = true;
    for (const resolve of this.#pending.values()) resolve({ error: { message: "the connection ended" } });
  }
}

/** For a request that older servers and forks may lack. */
export function unlessUnknown(error: unknown): undefined {
  if (!(error instanceof Refused && error.isUnknown)) throw error;
  return undefined;
}
