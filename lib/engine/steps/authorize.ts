/** Whether a request may go ahead: who asked, the config, and the repository's hooks. */

import { vouchFor } from "../../config/files/vouched.ts";
import { isAsked } from "../request.ts";
import type { Task } from "../workflow.ts";
import { sameName } from "../../github/model.ts";
import { code } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { detail, message } from "../../wording.ts";
import type { RequestContext } from "../request_context.ts";

export async function authorize({ runtime, request, manifest }: RequestContext): Promise<void> {
  // GitHub demands write access for a manual run.
  if (request.cause === "manual") return;
  const who = manifest.on.find(({ cause }) => cause === request.cause)?.who;
  if (who === "anyone" || (who === "author" && sameName(request.by?.login, request.author?.login))) return;
  if (await runtime.github.isMaintainer(request.by)) return;
  throw new Skip(message("skipped.not_a_maintainer", { login: request.by?.login ?? "ghost" }), "never");
}

/** No model is paid for work that a denounced account causes, or has opened, unless a maintainer asks for it. */
export function requireNotDenounced({ runtime, request }: RequestContext, { charged }: Task<unknown>): void {
  const isMaintainersWish = isAsked(request) && !charged;
  if (isMaintainersWish || !runtime.hasModel(request.workflow)) return;
  const logins = [request.by?.login, request.author?.login, runtime.subject(request.number)?.author];
  const login = logins.find((login) => vouchFor(runtime.repository.vouches, login) === "denounced");
  if (login) throw new Skip(message("skipped.denounced", { login }), "never");
}

export function requireEnabled({ runtime, request, workflow }: RequestContext): void {
  if (workflow.handlesDisabled || !runtime.config.disabled_workflows.includes(request.workflow)) return;
  throw new Skip(message("skipped.disabled", { workflow: request.workflow }));
}

/** Resolves to what the hooks have to say to the agent. */
export async function requireHooksAllow({ runtime, request }: RequestContext): Promise<readonly string[]> {
  const { blocked, notes } = await runtime.hooks({ event: "before_workflow", request });
  if (!blocked) return notes;
  const values = { hook: code(blocked.name), workflow: request.workflow, detail_markdown: detail(blocked.output) };
  throw new Skip(message("skipped.hook", values), "asked");
}
