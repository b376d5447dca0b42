/** An agent's tool calls: allowing them, logging them, and putting them before the hooks. */

import { resolve } from "node:path";
import { RequestError } from "@agentclientprotocol/sdk";
import type { RequestPermissionRequest, RequestPermissionResponse, ToolCallUpdate } from "@agentclientprotocol/sdk";
import { logActivity, logToolCall } from "../activity.ts";
import type { Host, ToolCall, ToolGate } from "../agent.ts";
import { textAt } from "../streams.ts";
import { toolCallOf } from "../tools/calls.ts";
import { askAfter, askBefore, type Verdict } from "../tools/gate.ts";
import { objectionTo, type Rights } from "../tools/permission.ts";

const INVALID_REQUEST = -32600;

/** A call as its updates have described it so far. */
interface Progress {
  fields: ToolCallUpdate;
  permission?: "allowed" | "denied";
  isLogged?: boolean;
}

export class ToolCalls {
  readonly #open = new Map<string, Progress>();
  /** The protocol has no way to give a reason or a note with a call, so these wait for the next prompt. */
  readonly #pendingNotes: string[] = [];
  #afterHooks: Promise<unknown> = Promise.resolve();
  /** How many calls have been refused. */
  denials = 0;

  constructor(
    private readonly rights: Rights,
    private readonly gate: ToolGate | undefined,
    private readonly host: Pick<Host, "log">,
  ) {}

  async answerPermission({ toolCall, options }: RequestPermissionRequest): Promise<RequestPermissionResponse> {
    const progress = this.#merge(toolCall);
    this.#log(progress);
    // Thinking and planning touch nothing.
    const isAllowed = progress.fields.kind === "think" ||
      await this.#reasonToDeny(this.#callOf(progress), this.gate) === undefined;
    progress.permission = isAllowed ? "allowed" : "denied";
    // An answer for always would keep later calls from being asked about.
    const kinds = isAllowed ? ["allow_once"] : ["reject_once", "reject_always"];
    if (isAllowed && !this.gate && this.rights.access === "write") kinds.push("allow_always");
    const option = kinds.map((kind) => options.find((option) => option.kind === kind)).find(Boolean);
    return { outcome: option ? { outcome: "selected", optionId: option.optionId } : { outcome: "cancelled" } };
  }

  /** Does `use` if the file may be used. The hooks see it, unless they have just allowed a call on that file. */
  async useFile<T>(kind: "read" | "edit", input: { path: string }, use: (path: string) => Promise<T>): Promise<T> {
    const call = toolCallOf({ name: kind, input }, this.rights.workTree);
    const wasAsked = [...this.#open.values()].some((progress) => {
      const { tool, paths } = this.#callOf(progress);
      return progress.permission === "allowed" && ["edit", kind].includes(tool) && paths.includes(call.paths[0]);
    });
    const reason = await this.#reasonToDeny(call, wasAsked ? undefined : this.gate);
    if (reason !== undefined) throw new RequestError(INVALID_REQUEST, reason);
    return await use(resolve(this.rights.workTree, input.path));
  }

  update(update: ToolCallUpdate): void {
    const progress = this.#merge(update);
    const { status, toolCallId } = progress.fields;
    // Until it ends or is asked about, a call may still lack its arguments.
    if (status === "in_progress") this.#log(progress);
    if (status !== "completed" && status !== "failed") return;
    this.#log(progress);
    this.#open.delete(toolCallId);
    if (progress.permission === "denied") return;

    const call = this.#callOf(progress);
    const text = (progress.fields.content ?? []).flatMap((part) => textAt(part, "content.text") ?? []).join("\n");
    // The files that it reads would bury the rest.
    if (call.tool === "shell" || status === "failed") logActivity(this.host, "gets", text);
    const { gate } = this;
    if (!gate) return;
    this.#afterHooks = this.#afterHooks.then(async () => {
      const { note } = await askAfter(gate, call, text || progress.fields.rawOutput);
      if (note) this.#pendingNotes.push(note);
    });
  }

  /** Settles once the `after_tool` hooks have seen every call that has ended. */
  async settled(): Promise<void> {
    await this.#afterHooks;
  }

  /** The reasons for refusals, and the hooks' notes, that the agent has not heard yet. */
  takePendingNotes(): string[] {
    return [...new Set(this.#pendingNotes.splice(0))];
  }

  async #reasonToDeny(call: ToolCall, gate: ToolGate | undefined): Promise<string | undefined> {
    const objection = await objectionTo(call, this.rights);
    const { deny, note }: Verdict = objection === undefined && gate ? await askBefore(gate, call) : { deny: objection };
    if (note) this.#pendingNotes.push(note);
    if (deny === undefined) return undefined;
    this.denials++;
    this.#pendingNotes.push(`Not allowed (${call.command ?? (call.paths.join(", ") || call.nativeTool)}): ${deny}`);
    logActivity(this.host, "gets", `Denied: ${deny}`);
    return deny;
  }

  #merge(update: ToolCallUpdate): Progress {
    const progress = this.#open.get(update.toolCallId) ?? { fields: update };
    const given = Object.entries(update).filter(([, value]) => value !== null && value !== undefined);
    progress.fields = { ...progress.fields, ...Object.fromEntries(given) };
    this.#open.set(update.toolCallId, progress);
    return progress;
  }

  #callOf({ fields: { kind, title, rawInput, locations, content } }: Progress): ToolCall {
    const paths = [...locations ?? [], ...content ?? []].flatMap((part) => textAt(part, "path") ?? []);
    // Gemini CLI gives no arguments, and has the command as the title.
    const native = { name: kind ?? "other", input: rawInput ?? { title }, command: title ?? undefined, paths };
    return toolCallOf(native, this.rights.workTree);
  }

  #log(progress: Progress): void {
    if (!progress.isLogged) logToolCall(this.host, this.#callOf(progress));
    progress.isLogged = true;
  }
}
