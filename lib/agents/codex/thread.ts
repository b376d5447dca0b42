/** One thread of an app server, and its turns. */

import type { AgentSettings } from "../../config/config.ts";
import { AgentError, type AgentErrorKind, type Assignment, type Host, type Usage } from "../agent.ts";
import { effortFor } from "../effort.ts";
import { checkPromptWasRead, kindOfStatus, serviceFault } from "../faults.ts";
import { resumingAfterOverload } from "../follow_ups.ts";
import { dataUrl, encodeImages } from "../images.ts";
import type { Conversation, Lifetime } from "../lifetime.ts";
import { Retries } from "../retries.ts";
import { countAt, type Json, listAt, textAt, valueAt } from "../streams.ts";
import { strictSchema } from "../strict_schema.ts";
import { codexKeysIn, optionsIn } from "../../config/unsafe_arguments.ts";
import { notificationLogger } from "./activity.ts";
import { type Rpc, unlessUnknown } from "./rpc.ts";
import type { Sandbox } from "./sandbox.ts";
import { threadSettings } from "./settings.ts";

/** The current spelling, then that of older versions and their forks. */
const SANDBOXES = { read: ["read-only", "readOnly"], write: ["workspace-write", "workspaceWrite"] };
/** For requests that are made when a turn has already failed or been stopped. */
const SHORT_WAIT_MS = 1000;

export async function startThread(
  rpc: Rpc,
  assignment: Assignment,
  settings: AgentSettings,
  { settings: sandboxSettings, correction }: Sandbox,
  host: Pick<Host, "log">,
  lifetime: Lifetime,
): Promise<Conversation> {
  const { access, workTree, schema, images } = assignment;
  // A thread's settings outrank the server's, so it leaves alone those that `agent.args` has set.
  const setByUser = settings.url ? [] : codexKeysIn(optionsIn(settings.args));
  const own = {
    ...threadSettings(workTree),
    ...sandboxSettings,
    "skills.config": await skillsOff(rpc, workTree),
    "model_reasoning_effort": effortFor(settings, assignment),
  };
  const config = Object.fromEntries(Object.entries(own).filter(([key]) => !setByUser.includes(key)));
  const start = (sandbox: string): Promise<unknown> =>
    rpc.call("thread/start", {
      model: settings.model,
      cwd: workTree,
      sandbox: setByUser.includes("sandbox_mode") ? undefined : sandbox,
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
  let firstInputTokens: number | undefined;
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
      firstInputTokens ||= inputTokens;
      // The totals grow once for each reply of the model, and may be repeated in between.
      if (inputTokens !== usage?.inputTokens) usage = { inputTokens, outputTokens, turns: (usage?.turns ?? 0) + 1 };
    } else if (method === "turn/started") turnId = textAt(params, "turn.id");
    else if (method === "turn/completed") completed.resolve(valueAt(params, "turn"));
  };
  lifetime.defer(() => turnId && rpc.call("turn/interrupt", { threadId, turnId }, SHORT_WAIT_MS));

  async function turn(text: string): Promise<string> {
    [completed, reply] = [Promise.withResolvers(), ""];
    const isFirst = !firstInputTokens;
    const input = [{ type: "text", text }, ...withFirstPrompt.splice(0)];
    turnId = textAt(await rpc.call("turn/start", { threadId, input, outputSchema: strictSchema(schema) }), "turn.id");
    const ended = await completed.promise;
    turnId = undefined;
    if (textAt(ended, "status") === "interrupted") throw new AgentError("cancelled", "The server stopped the turn.");
    if (textAt(ended, "status") === "failed") throw await turnError(rpc, valueAt(ended, "error"));
    if (isFirst) checkPromptWasRead(text.length, firstInputTokens ?? 0);
    return reply;
  }
  return { send: resumingAfterOverload(turn, new Retries(settings, host), lifetime.signal), usage: () => usage };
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
  [/^contextWindowExceeded$/i, "prompt_too_long"],
  [/^(modelNotFound|badRequest)$/i, "misconfigured"],
  [/Overloaded|Unavailable|internalServerError/i, "overloaded"],
  [/ConnectionFailed|Disconnected|TooManyFailedAttempts/i, "unreachable"],
];

async function turnError(rpc: Rpc, error: unknown): Promise<AgentError> {
  const message = textAt(error, "message") ?? "";
  // Either a name, or an object whose one key is the name.
  const info = valueAt(error, "codexErrorInfo") ?? {};
  const name = typeof info === "string" ? info : Object.keys(info)[0] ?? "";
  const status = countAt(info, `${name}.httpStatusCode`) || Number(/status:? ([45]\d\d)\b/.exec(message)?.[1]);
  const kind = status >= 400 ? kindOfStatus(status) : KINDS.find(([names]) => names.test(name))?.[1] ?? "crashed";
  return serviceFault(kind, (message.slice(0, 1000) + (kind === "rate_limited" ? await resetTime(rpc) : "")).trim());
}

/** Only a ChatGPT account has limits to read. */
async function resetTime(rpc: Rpc): Promise<string> {
  const limits = await rpc.call("account/rateLimits/read", undefined, SHORT_WAIT_MS).catch(() => undefined);
  const resets = ["primary", "secondary"]
    .map((window) => valueAt(limits, `rateLimits.${window}`))
    .filter((window) => countAt(window, "usedPercent") >= 100)
    .map((window) => countAt(window, "resetsAt"));
  const time = new Date(Math.max(0, ...resets) * 1000);
  return time.getTime() > 0 ? `\nThe account's limit resets at ${time.toISOString()}.` : "";
}
