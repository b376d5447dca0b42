/** One thread of an app server, and its turns. */

import { AgentError, type AgentErrorKind, type Assignment, type Host, type Usage } from "../agent.ts";
import { kindOfStatus } from "../http.ts";
import { dataUrl, encodeImages } from "../images.ts";
import type { Conversation, Lifetime } from "../lifetime.ts";
import { countAt, type Json, listAt, textAt, valueAt } from "../streams.ts";
import { strictSchema } from "../strict_schema.ts";
import { notificationLogger } from "./activity.ts";
import { type Rpc, unlessUnknown } from "./rpc.ts";
import type { Sandbox } from "./sandbox.ts";
import { threadSettings } from "./settings.ts";

/** The current spelling, then that of older versions and their forks. */
const SANDBOXES = { read: ["read-only", "readOnly"], write: ["workspace-write", "workspaceWrite"] };
const LAST_WORDS_MS = 1000;

export async function startThread(
  rpc: Rpc,
  { access, workTree, schema, images }: Assignment,
  { model, sandbox: { settings, correction } }: { model?: string; sandbox: Sandbox },
  host: Pick<Host, "log">,
  lifetime: Lifetime,
): Promise<Conversation> {
  const config = { ...threadSettings(workTree), ...settings, "skills.config": await skillsOff(rpc, workTree) };
  const start = (sandbox: string): Promise<unknown> =>
    rpc.call("thread/start", {
      model,
      cwd: workTree,
      sandbox,
      approvalPolicy: "never",
      config,
      experimentalRawEvents: true,
    });
  const [current, older] = SANDBOXES[access];
  const threadId = textAt(await start(current).catch(unlessUnknown) ?? await start(older), "thread.id");
  if (!threadId) throw new AgentError("crashed", "The app server started no thread.");

  const withFirstPrompt = [
    ...correction ? [{ type: "text", text: correction }] : [],
    ...(await encodeImages(images)).map((image) => ({ type: "image", url: dataUrl(image) })),
  ];
  let completed = Promise.withResolvers<unknown>();
  let turnId: string | undefined;
  let reply = "";
  let usage: Usage | undefined;
  const log = notificationLogger(host);
  rpc.onNotification = (method, params) => {
    // A shared server, and an agent that delegates, also report on other threads.
    if ((textAt(params, "threadId") ?? threadId) !== threadId) return;
    log(method, params);
    if (method === "item/completed" && textAt(params, "item.type") === "agentMessage") {
      reply = textAt(params, "item.text") ?? "";
    } else if (method === "thread/tokenUsage/updated") {
      const total = valueAt(params, "tokenUsage.total");
      const [inputTokens, outputTokens] = [countAt(total, "inputTokens"), countAt(total, "outputTokens")];
      // The totals grow once for each reply of the model, and may be repeated in between.
      if (inputTokens !== usage?.inputTokens) usage = { inputTokens, outputTokens, turns: (usage?.turns ?? 0) + 1 };
    } else if (method === "turn/started") turnId = textAt(params, "turn.id");
    else if (method === "turn/completed") completed.resolve(valueAt(params, "turn"));
  };
  lifetime.defer(() => turnId && rpc.call("turn/interrupt", { threadId, turnId }, LAST_WORDS_MS));

  return {
    async send(text) {
      [completed, reply] = [Promise.withResolvers(), ""];
      const input = [{ type: "text", text }, ...withFirstPrompt.splice(0)];
      const params = { threadId, input, outputSchema: strictSchema(schema) };
      turnId = textAt(await rpc.call("turn/start", params), "turn.id");
      const turn = await completed.promise;
      turnId = undefined;
      if (textAt(turn, "status") === "interrupted") throw new AgentError("cancelled", "The server stopped the turn.");
      if (textAt(turn, "status") === "failed") throw await turnError(rpc, valueAt(turn, "error"));
      return reply;
    },
    usage: () => usage,
  };
}

/** Even in an untrusted folder, `$name` in a prompt loads the skill of that name, so each is switched off. */
async function skillsOff(rpc: Rpc, workTree: string): Promise<Json[]> {
  const listed = await rpc.call("skills/list", { cwds: [workTree] }).catch(unlessUnknown);
  return listAt(listed, "data.0.skills").map((skill) => ({ path: textAt(skill, "path"), enabled: false }));
}

const KINDS: readonly [RegExp, AgentErrorKind][] = [
  [/^unauthorized$/i, "unauthorized"],
  [/(Limit|Budget)Exceeded$/, "rate_limited"],
  [/^sandboxError$/i, "sandbox"],
  [/^(modelNotFound|badRequest|contextWindowExceeded)$/i, "misconfigured"],
  [/ConnectionFailed|Disconnected|TooManyFailedAttempts|Overloaded|Unavailable|internalServerError/i, "unreachable"],
];

async function turnError(rpc: Rpc, error: unknown): Promise<AgentError> {
  const message = textAt(error, "message") ?? "";
  // Either a name, or an object whose one key is the name.
  const info = valueAt(error, "codexErrorInfo") ?? {};
  const name = typeof info === "string" ? info : Object.keys(info)[0] ?? "";
  const status = countAt(info, `${name}.httpStatusCode`) || Number(/status:? ([45]\d\d)\b/.exec(message)?.[1]);
  const kind = status >= 400 ? kindOfStatus(status) : KINDS.find(([names]) => names.test(name))?.[1] ?? "crashed";
  return new AgentError(kind, (message.slice(0, 1000) + (kind === "rate_limited" ? await resetTime(rpc) : "")).trim());
}

/** Only a ChatGPT account has limits to read. */
async function resetTime(rpc: Rpc): Promise<string> {
  const limits = await rpc.call("account/rateLimits/read", undefined, LAST_WORDS_MS).catch(() => undefined);
  const resets = ["primary", "secondary"]
    .map((window) => valueAt(limits, `rateLimits.${window}`))
    .filter((window) => countAt(window, "usedPercent") >= 100)
    .map((window) => countAt(window, "resetsAt"));
  const time = new Date(Math.max(0, ...resets) * 1000);
  return time.getTime() > 0 ? `\nThe account's limit resets at ${time.toISOString()}.` : "";
}
