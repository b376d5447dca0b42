/** A model on loopback that follows a script, in the dialects of OpenAI (Responses and Chat), Anthropic and Gemini. */

/** What the model does with one request. The last step repeats. */
export type Step =
  | { answer: unknown }
  | { say: string }
  | { shell: string }
  /** Creates a file with the agent's own editing tool. */
  | { create: string; content: string }
  | { tool: string; input: unknown }
  | { status: number; message?: string; headers?: Record<string, string> }
  /** A reply that is sent as it stands: a list as server-sent events, anything else as JSON. */
  | { raw: unknown }
  | { hang: true };

export interface ModelRequest {
  readonly url: URL;
  readonly headers: Headers;
  /** The body as sent: the prompt, the conversation so far, and every tool's output. */
  readonly text: string;
}

export interface ScriptedModel extends AsyncDisposable {
  /** For `agent.base_url`, with any back end. */
  readonly baseUrl: string;
  readonly requests: ModelRequest[];
  close(): Promise<void>;
}

/** Each reply reports this usage. */
export const SCRIPTED_USAGE = { inputTokens: 100, outputTokens: 20 };

export function scriptedModel(script: Step[] | ((request: ModelRequest) => Step | Promise<Step>)): ScriptedModel {
  const requests: ModelRequest[] = [];
  const closing = Promise.withResolvers<void>();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (incoming) => {
    const request = { url: new URL(incoming.url), headers: incoming.headers, text: await incoming.text() };
    const dialect = Object.entries(DIALECTS).find(([route]) => request.url.pathname.endsWith(route))?.[1];
    if (!dialect) return Response.json({ error: { message: "No such route" } }, { status: 404 });
    const count = requests.push(request);
    const step = Array.isArray(script) ? script[Math.min(count, script.length) - 1] : await script(request);
    if ("hang" in step) return closing.promise.then(() => new Response(null, { status: 503 }));
    if ("status" in step) {
      const error = { type: "scripted_error", message: step.message ?? `Scripted ${step.status}` };
      return Response.json({ type: "error", error }, { status: step.status, headers: step.headers });
    }
    if ("raw" in step) return Array.isArray(step.raw) ? events(step.raw) : Response.json(step.raw);
    return dialect(step, `call_${count}`, request);
  });
  const close = () => (closing.resolve(), server.shutdown());
  return { baseUrl: `http://127.0.0.1:${server.addr.port}/v1`, requests, close, [Symbol.asyncDispose]: close };
}

type Move = Exclude<Step, { hang: true } | { status: number } | { raw: unknown }>;

const DIALECTS = {
  "/responses": responses,
  "/messages": messages,
  "/chat/completions": chat,
  ":streamGenerateContent": gemini,
};

function events(list: Record<string, unknown>[]): Response {
  const body = list.map((event) => `${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`)
    .join("");
  return new Response(body, { headers: { "content-type": "text/event-stream" } });
}

function textOf(step: Move): string {
  if ("say" in step) return step.say;
  if ("answer" in step) return JSON.stringify(step.answer);
  throw new Error("This dialect has no tools.");
}

function responses(step: Move, id: string, request: ModelRequest): Response {
  const call = (name: string, input: unknown) =>
    typeof input === "string"
      ? { type: "custom_tool_call", call_id: id, name, input }
      : { type: "function_call", call_id: id, name, arguments: JSON.stringify(input) };
  const patch = (path: string, content: string) => {
    const lines = content.replace(/\n$/, "").split("\n").map((line) => `+${line}\n`);
    return `*** Begin Patch\n*** Add File: ${path}\n${lines.join("")}*** End Patch\n`;
  };
  const item = "shell" in step ? call("exec_command", { cmd: step.shell }) : "create" in step
    // Codex offers its patch tool only to models that it knows. Others send the patch as a command.
    ? JSON.parse(request.text).model.startsWith("gpt-")
      ? call("apply_patch", patch(step.create, step.content))
      : call("exec_command", { cmd: `apply_patch <<'EOF'\n${patch(step.create, step.content)}EOF` })
    : "tool" in step
    ? call(step.tool, step.input)
    : { type: "message", role: "assistant", content: [{ type: "output_text", text: textOf(step) }] };
  const usage = { input_tokens: 100, output_tokens: 20, total_tokens: 120 };
  return events([{ type: "response.output_item.done", item }, { type: "response.completed", response: { id, usage } }]);
}

function messages(step: Move, id: string): Response {
  const call = (name: string, input: unknown) => ({
    block: { type: "tool_use", id, name, input: {} },
    delta: { type: "input_json_delta", partial_json: JSON.stringify(input) },
    stop: "tool_use",
  });
  const { block, delta, stop } = "shell" in step
    ? call("Bash", { command: step.shell })
    : "create" in step
    ? call("Write", { file_path: step.create, content: step.content })
    : "tool" in step
    ? call(step.tool, step.input)
    : "answer" in step
    ? call("StructuredOutput", step.answer)
    : { block: { type: "text", text: "" }, delta: { type: "text_delta", text: step.say }, stop: "end_turn" };
  const usage = { input_tokens: 100, output_tokens: 0 };
  const message = { id: `msg_${id}`, type: "message", role: "assistant", model: "scripted", content: [], usage };
  return events([
    { type: "message_start", message },
    { type: "content_block_start", index: 0, content_block: block },
    { type: "content_block_delta", index: 0, delta },
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: stop }, usage: { output_tokens: 20 } },
    { type: "message_stop" },
  ]);
}

/** The tools are OpenCode's. */
function chat(step: Move, id: string, request: ModelRequest): Response {
  const call = (name: string, input: unknown) => ({
    tool_calls: [{ index: 0, id, type: "function", function: { name, arguments: JSON.stringify(input) } }],
  });
  const said = "shell" in step
    ? call("bash", { command: step.shell, description: "A command" })
    : "create" in step
    ? call("write", { filePath: step.create, content: step.content })
    : "tool" in step
    ? call(step.tool, step.input)
    : { content: textOf(step) };
  const message = { role: "assistant", ...said };
  const finish_reason = "content" in said ? "stop" : "tool_calls";
  const usage = { prompt_tokens: 100, completion_tokens: 20 };
  return JSON.parse(request.text).stream
    ? events([{ id, choices: [{ index: 0, delta: message, finish_reason }], usage }])
    : Response.json({ choices: [{ message, finish_reason }], usage });
}

function gemini(step: Move): Response {
  const call = (name: string, args: unknown) => ({ functionCall: { name, args } });
  const part = "shell" in step
    ? call("run_shell_command", { command: step.shell })
    : "create" in step
    ? call("write_file", { file_path: step.create, content: step.content })
    : "tool" in step
    ? call(step.tool, step.input)
    : { text: textOf(step) };
  return events([{
    candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }],
    usageMetadata: { promptTokenCount: 100, candidatesTokenCount: 20, totalTokenCount: 120 },
  }]);
}
