/** What every back end offers, and how it fails. */

/** As a rule, the name of the workflow that asks. */
export type TaskName = string;

/** Tool names that mean the same on every back end. */
export type ToolName = "shell" | "read" | "edit" | "search" | "web" | "other";

export interface ToolCall {
  readonly tool: ToolName;
  readonly nativeTool: string;
  /** The back end's own arguments. */
  readonly input: unknown;
  /** The command line, for `shell`. */
  readonly command?: string;
  /** The files named by the call, relative to the work tree. */
  readonly paths: readonly string[];
}

/** Sees each tool call. A back end denies the call if `before` rejects or cannot be reached. */
export interface ToolGate {
  /** The longest that one call of either method takes. */
  readonly timeoutMs: number;
  before(call: ToolCall): Promise<{ deny?: string; note?: string }>;
  after(call: ToolCall, output: unknown): Promise<{ note?: string }>;
}

export interface Image {
  /** Absolute, in `Host.tempDir` or the state folder. */
  readonly path: string;
  /** `image/png`, `image/jpeg`, `image/gif` or `image/webp`. */
  readonly mediaType: string;
}

export interface Assignment {
  readonly task: TaskName;
  readonly access: "read" | "write";
  /** The JSON Schema of the answer. Optional fields are left out of `required`. */
  readonly schema: Record<string, unknown>;
  /** A scratch checkout. Edits made here become the patch. */
  readonly workTree: string;
  /** From `createHome`: the `HOME` that the `setup` hook, the checks and the agent's commands share. */
  readonly home: string;
  /** Whether a `setup` hook ran. Until one does, a `command` agent keeps the runner's `HOME`, where its settings are. */
  readonly wasSetUp?: boolean;
  /** Folders, relative to the work tree, that the task must be able to write even where a sandbox protects them. */
  readonly writableFolders?: readonly string[];
  /** Shown with the first prompt, by the back ends that `seesImages` names. */
  readonly images?: readonly Image[];
  /** For an agent that works elsewhere: `owner/name`, the commit in the work tree, and the ref that leads to it. */
  readonly source: {
    readonly repository: string;
    readonly commit: string;
    readonly ref: string;
    readonly isPrivate?: boolean;
  };
  /** Aborted with an `AgentError` (`timeout` or `cancelled`) as its reason. */
  readonly signal: AbortSignal;
  readonly gate?: ToolGate;
  /** Called when the agent's run gets, or changes, a page of its own. */
  readonly onLink?: (url: string) => void;
}

export interface Usage {
  readonly inputTokens: number;
  readonly outputTokens: number;
  /** How many times the model replied. */
  readonly turns?: number;
  /** The back end's own estimate. */
  readonly costUsd?: number;
}

/** One conversation about one assignment. */
export interface Session {
  /** The agent's reply as text, not yet checked. A later call continues the conversation. */
  send(prompt: string): Promise<string>;
  /** Totals so far, where the back end reports them. */
  usage(): Usage | undefined;
  /** Ends every process and server of the session. Never rejects. */
  close(): Promise<void>;
}

export interface Agent {
  /** Shown in each comment's footer. */
  readonly name: string;
  open(assignment: Assignment): Promise<Session>;
}

/** What a back end may know of the machine it runs on. */
export interface Host {
  /** The default branch's checkout. */
  readonly workspace: string;
  /** A folder that may be written, outside the work tree. */
  readonly tempDir: string;
  readonly variable: (name: string) => string | undefined;
  /** Redacts the text and makes it inert. */
  readonly log: (line: string) => void;
}

/** Each kind has a template, `agent-errors.<kind>`, that names the fix. */
export type AgentErrorKind =
  | "missing_key"
  | "missing_program"
  | "misconfigured"
  | "unauthorized"
  | "needs_sign_in"
  | "rate_limited"
  | "no_credit"
  | "overloaded"
  | "prompt_too_long"
  | "answer_cut_off"
  | "limit_reached"
  | "unreachable"
  | "sandbox"
  | "unsupported_task"
  | "empty_answer"
  | "invalid_answer"
  | "answer_too_large"
  | "needs_person"
  | "timeout"
  | "cancelled"
  | "crashed";

export class AgentError extends Error {
  override readonly name = "AgentError";

  /** @param detail what the program or the service reported; shown as code under the template's text */
  constructor(readonly kind: AgentErrorKind, readonly detail: string = "") {
    super(detail ? `${kind}: ${detail}` : kind);
  }
}

export const MAX_ANSWER_BYTES = 1024 * 1024;
