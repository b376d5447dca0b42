/** Checking what the agent left in the state folder. None of it is believed until then. */

import { describeOmissions } from "../../git/omissions.ts";
import { MAX_PATCH_BYTES } from "../../git/patch.ts";
import { code, codeList, type Markdown, NOTHING, paragraphs } from "../../markdown/parts.ts";
import { Failure } from "../../stops.ts";
import { message } from "../../wording.ts";
import { checkReplies } from "../agent/replies.ts";
import { type AgentResult, loadResult } from "../agent/result.ts";
import type { RequestContext } from "../request_context.ts";
import { patchName, type Plan, readFile, type StoredTask } from "../state_folder.ts";
import { sessionLink } from "../status/footer.ts";
import type { Result } from "../workflow.ts";
import { checkChange, requireSameStart } from "./check_change.ts";

interface Output {
  readonly result?: AgentResult;
  readonly patch?: Uint8Array | "too large";
}

/** @param look runs once it is known whether there is a patch, which even a failure then points to */
export async function readOutput(context: RequestContext, { plan }: StoredTask, look: () => unknown): Promise<Output> {
  const { runtime: { say, environment: { stateDir } }, manifest, text } = context;
  const name = patchName(plan.id);
  const patch = manifest.agent?.access === "edit" ? await readFile(stateDir, name, MAX_PATCH_BYTES) : undefined;
  text.patchKept = patch && say("shared.patch_kept", { patch_path: code(name) });
  await look();
  return { patch, result: await loadResult(stateDir, plan) };
}

async function checkedChange(
  { runtime, request, workflow }: RequestContext,
  { id, checkout, date }: Plan,
  patch: Output["patch"] = new Uint8Array(),
): Promise<Result<unknown>["change"]> {
  if (patch === "too large") throw new Failure(message("errors.patch_too_large"));
  if (!patch.length && !checkout.merges) return undefined;
  const folders = workflow.agent!.folders?.(runtime, request);
  const change = await checkChange(await runtime.git(), checkout, patch, {
    folders,
    keeps: workflow.agent!.keeps,
    secrets: runtime.secrets,
  });
  return change && { ...change, patch, patchPath: patchName(id), date };
}

export async function checkResult(
  context: RequestContext,
  { plan }: StoredTask,
  output: Output,
): Promise<Result<unknown>> {
  const { runtime, status, text } = context;
  const { say, config } = runtime;
  const { result, patch } = output;
  status.credit = { ...status.credit, url: result?.link };
  if (!result) throw new Failure(message("errors.no_result"));
  const replies = checkReplies(context, plan, result);
  requireSameStart(result.omitted);
  const change = await checkedChange(context, plan, patch);

  const list = (id: "shared.left_out" | "shared.images_not_seen", names: readonly string[] = []): Markdown =>
    names.length ? say(id, { count: names.length, items: codeList(names) }) : NOTHING;
  const unconverted = [...result.omitted?.unconverted ?? [], ...change?.unfiltered ?? []];
  const omitted = describeOmissions(say, { ...result.omitted, unconverted });
  const leftOut = list("shared.left_out", [...new Set(replies.parts.flatMap(({ leftOut }) => leftOut))]);
  const unseen = list("shared.images_not_seen", plan.images?.unseen.map(({ address }) => address));
  text.closing = paragraphs(omitted, leftOut, unseen);
  const checks = result.checks.filter((name) => config.hooks.some((hook) => hook.name === name));
  const link = sessionLink(runtime, result.link);
  const untouched = result.omitted?.untouched;
  return {
    ...replies,
    change: change && { ...change, omitted, untouched },
    checks,
    leftOut,
    unseen,
    link,
    memory: status.paid,
  };
}
