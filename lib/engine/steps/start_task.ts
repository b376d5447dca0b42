/** From a workflow's task to one that is stored for the agent, and announced on the thread. */

import * as z from "zod";
import { canServe } from "../../agents/capabilities.ts";
import { agentFor } from "../../config/config.ts";
import { Failure } from "../../stops.ts";
import { digest } from "../../system/digest.ts";
import { redact, withoutSecrets } from "../../system/secrets.ts";
import { detail, message } from "../../wording.ts";
import { collectImages } from "../prompt/images/collect.ts";
import { buildPrompt, type Images, type Prompt } from "../prompt/prompt.ts";
import type { RequestContext } from "../request_context.ts";
import type { Plan, StoredTask } from "../state_folder.ts";
import { showProgress } from "../status/progress.ts";
import { yieldBranch } from "../status/rivals.ts";
import type { Task } from "../workflow.ts";
import { superseded } from "../skips.ts";
import { busy } from "./claim.ts";

const MAX_SHOWN = 1000;

/** The agent may link to an issue that its prompt gives by number or by address. */
function threadsNamedIn(prompt: string): number[] {
  const numbers = prompt.matchAll(/(?:#|GH-?|\/issues\/|\/pull\/)(\d{1,9})\b/g).map(([, digits]) => Number(digits));
  return [...new Set(numbers)].slice(0, MAX_SHOWN);
}

function requireAbleBackend({ runtime, request: { workflow } }: RequestContext): void {
  const { backend } = agentFor(runtime.config, workflow);
  if (canServe(backend, workflow, runtime.config.ownWorkflows)) return;
  throw new Failure(message("agent-errors.unsupported_task", { workflow, backend, detail_markdown: detail("") }));
}

/** All the parts show the same images, which are fetched once. */
async function buildPrompts(
  { runtime, request, workflow, manifest }: RequestContext,
  task: Task<unknown>,
  hookNotes: readonly string[],
): Promise<Prompt[]> {
  const about = { ...request, access: manifest.agent!.access, schema: z.toJSONSchema(workflow.agent!.answer) };
  const prompts: Prompt[] = [];
  for (const part of [task.prompt, ...task.moreParts ?? []]) {
    const content = { ...part, skills: [...part.skills ?? [], ...hookNotes] };
    const images = async (addresses: readonly string[]): Promise<Images> =>
      prompts.length
        ? prompts[0].images ?? { shown: [], unseen: [] }
        : await collectImages(runtime, request, addresses);
    prompts.push(await buildPrompt(runtime, about, content, images));
  }
  return prompts;
}

export async function startTask(
  context: RequestContext,
  task: Task<unknown>,
  hookNotes: readonly string[],
  after?: string,
): Promise<StoredTask> {
  const { runtime, request, status } = context;
  requireAbleBackend(context);
  const [prompt, ...more] = await buildPrompts(context, task, hookNotes);
  const { start, facts, branch } = task;
  const suffix = digest(runtime.runId, status.posted.key, request.argument).slice(0, 8);
  const plan = withoutSecrets<Plan>({
    id: `${request.workflow}-${request.number}-${suffix}`,
    runId: runtime.runId,
    date: new Date().toISOString(),
    checkout: task.checkout ?? { commit: (await runtime.git()).store.head, ref: "HEAD", untrusted: false },
    leftOut: prompt.leftOut,
    moreParts: more.map(({ leftOut }) => ({ leftOut })),
    shown: threadsNamedIn(prompt.text),
    images: prompt.images,
    subject: runtime.subject(request.number),
    request,
    start,
    facts,
    branch,
    after,
  }, runtime.secrets);

  status.credit = { agent: runtime.agentName(request.workflow) };
  const via = runtime.eventThread === request.number ? undefined : runtime.eventThread;
  const paid = task.charged ? { paid: [...status.posted.marker?.paid ?? [], Math.floor(Date.now() / 1000)] } : {};
  status.remember({ ...task.memory, ...paid, branch, via, digest: digest(plan) });
  // A task that hangs on another's answer may never run, so it announces nothing.
  if (!after && request.number) await showProgress(context, plan);
  await runtime.github.confirmLogin();
  const rival = branch && await yieldBranch(status, branch);
  if (rival) throw rival.request === status.posted.key ? superseded() : busy(context, rival);
  const [text, ...morePrompts] = [prompt, ...more].map(({ text }) => redact(text, runtime.secrets));
  return { plan, prompt: text, morePrompts, status: status.posted };
}
