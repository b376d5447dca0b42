// An agent that speaks the Agent Client Protocol and follows the script in the file that its argument names.
// It appends all that it hears to that file's name with ".heard".

const { appendFileSync, readFileSync } = require("node:fs");
const process = require("node:process");
const { createInterface } = require("node:readline");

const file = process.argv[2];
const { turns = [], replies = {} } = JSON.parse(readFileSync(file, "utf8"));
const sessionId = "session-1";
const waiting = new Map();
const post = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const update = (update) => post({ method: "session/update", params: { sessionId, update } });
const ask = (method, params) =>
  new Promise((resolve) => {
    const id = `ask-${waiting.size}`;
    waiting.set(id, resolve);
    post({ id, method, params: { sessionId, ...params } });
  });

const OPTIONS = ["allow_always", "allow_once", "reject_once"].map((kind) => ({ kind, optionId: kind, name: kind }));
let cancel;

async function prompt() {
  for (const step of turns.length > 1 ? turns.shift() : turns[0]) {
    for (const text of step.say?.match(/.{1,5}/gs) ?? []) {
      update({ sessionUpdate: "agent_message_chunk", content: { type: "text", text } });
    }
    if (step.update) update(step.update);
    if (step.permit) await ask("session/request_permission", { toolCall: step.permit, options: OPTIONS });
    if (step.read) await ask("fs/read_text_file", step.read);
    if (step.write) await ask("fs/write_text_file", step.write);
    if (step.env) appendFileSync(`${file}.heard`, JSON.stringify({ env: process.env, cwd: process.cwd() }) + "\n");
    if (step.hang) return await new Promise((resolve) => cancel = resolve);
    if (step.end) return step.end;
  }
  return { result: { stopReason: "end_turn" } };
}

const USUAL = {
  "initialize": { result: { protocolVersion: 1 } },
  "session/new": { result: { sessionId } },
};

console.log("A banner that is not JSON");
createInterface({ input: process.stdin }).on("line", async (line) => {
  appendFileSync(`${file}.heard`, line + "\n");
  const { id, method } = JSON.parse(line);
  if (!method) return waiting.get(id)();
  if (method === "session/cancel") return cancel?.({ result: { stopReason: "cancelled" } });
  const unknown = { error: { code: -32601, message: "Method not found" } };
  post({ id, ...method === "session/prompt" ? await prompt() : replies[method] ?? USUAL[method] ?? unknown });
});
