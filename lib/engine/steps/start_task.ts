/** From a workflow's task to one that is stored for the agent, and announced on the thread. */

import * as z from "zod";
import { canServe } from "../../agents/capabilities.ts";
import { agentFor } from "../../config/config.ts";
import { isBlank, type Markdown, paragraphs } from "../../markdown/parts.ts";
import { Failure } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { redact, withoutSecrets } from "../../system/secrets.ts";
import { detail, message } from "../../wording.ts";
import { collectImages } from "../prompt/images/collect.ts";
import { buildPrompt } from "../prompt/prompt.ts";
import type { RequestContext } from "../request_context.ts";
import type { Plan, StoredTask } from "../state_folder.ts";
import { sessionLink } from "../status/phrases.ts";
import type { Task } from "../workflow.ts";
import { busy } from "./claim.ts";

export function workingText(
  { runtime, workflow }: RequestContext,
  { start, facts }: Plan,
  agentUrl?: string,
): Markdown {
  const link = sessionLink(runtime, agentUrl);
  // The link alone is not worth a comment.
  if (!link || isBlank(start)) return start;
  const progress = workflow.agent?.progress?.(runtime.say, facts, link);
  return paragraphs(start, progress ?? runtime.say("shared.progress_session_session", { session_link_markdown: link }));
}

function requireAbleBackend({ runtime, request: { workflow } }: RequestContext): void {
  const { backend } = agentFor(runtime.config, workflow);
  if (runtime.options.agent || canServe(backend, workflow)) return;
  throw new Failure(message("agent-errors.unsupported_task", { workflow, backend, detail_markdown: detail("") }));
}

export async function startTask(
  context: RequestContext,
  task: Task<unknown>,
  hookNotes: readonly string[],
  after?: string,
): Promise<StoredTask> {
  const { runtime, request, workflow, manifest, status } = context;
  requireAbleBackend(context);
  const prompt = await buildPrompt(
    runtime,
    { ...request, access: manifest.agent!.access, schema: z.toJSONSchema(workflow.agent!.answer) },
    { ...task.prompt, skills: [...task.prompt.skills ?? [], ...hookNotes] },
    (addresses) => collectImages(runtime, request, addresses),
  );
  const { start, facts, branch } = task;
  const suffix = digest(runtime.runId, status.posted.key, request.argument).slice(0, 8);
  const plan = withoutSecrets<Plan>({
    id: `${request.workflow}-${request.number}-${suffix}`,
    runId: runtime.runId,
    date: new Date().toISOString(),
    checkout: task.checkout ?? { commit: (await runtime.git()).store.head, ref: "HEAD", untrusted: false },
    leftOut: prompt.leftOut,
    images: prompt.images,
    subject: runtime.subject(request.number),
    ...{ request, start, facts, branch, after },
  }, runtime.secrets);

  status.agent = runtime.agentName(request.workflow);
  const via = runtime.eventThread === request.number ? undefined : runtime.eventThread;
  const paid = task.charged ? { paid: [...status.posted.marker?.paid ?? [], Math.floor(Date.now() / 1000)] } : {};
  status.remember({ ...task.memory, ...paid, branch, via, digest: digest(plan) });
  // A task that hangs on another's answer may never run, so it announces nothing.
  if (!after) await status.write({ text: workingText(context, plan), status: "working" });
  if (branch && await status.yieldsBranch(branch)) throw busy(context);
  return { plan, prompt: redact(prompt.text, runtime.secrets), status: status.posted };
}
