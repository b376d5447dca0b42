/** Warp's Oz cloud agents. The work happens elsewhere; the answer and a patch come back as files. */

import type { AgentSettings } from "../../config/config.ts";
import { type Agent, AgentError, type Assignment, type Host, MAX_ANSWER_BYTES } from "../agent.ts";
import { serviceOf } from "../endpoints.ts";
import { openSession } from "../lifetime.ts";
import { fenced, withHistory } from "../threadless.ts";
import { download } from "./download.ts";
import { patcher } from "./patch.ts";
import { runInCloud } from "./runs.ts";

const ANSWER_FILE = "ozma-answer.json";
const PATCH_FILE = "ozma-changes.patch";
const MAX_PATCH_BYTES = 5 * 1024 * 1024;
const MAX_QUOTED_PATCH_BYTES = 128 * 1024;

export function ozAgent(settings: AgentSettings, host: Host): Agent {
  const service = serviceOf(settings, host.variable);
  const environment = host.variable("WARP_ENVIRONMENT_ID")?.trim();
  if (!environment) {
    throw new AgentError("misconfigured", "WARP_ENVIRONMENT_ID must name an Oz environment that has this repository.");
  }
  const model = settings.model ?? (host.variable("WARP_AGENT_MODEL")?.trim() || undefined);

  return {
    name: "Oz",
    open: (assignment) =>
      openSession(assignment.signal, (lifetime) => {
        const { task, access, source, workTree, onLink } = assignment;
        const applyPatch = patcher(workTree, host, lifetime);
        let patch: Uint8Array = new Uint8Array();
        const send = withHistory(async (prompt) => {
          const order = {
            prompt: `${prompt}\n\n${handover(assignment, patch)}`,
            title: `Ozma: ${task} in ${source.repository}`,
            team: true,
            config: { environment_id: environment, model_id: model, name: `ozma-${task}` },
          };
          const files = access === "write" ? [ANSWER_FILE, PATCH_FILE] : [ANSWER_FILE];
          const [answerLink, patchLink] = await runInCloud({ service, order, files, onLink }, host, lifetime);
          const [answer, changes] = await Promise.all([
            answerLink && download(answerLink, MAX_ANSWER_BYTES, host, lifetime.signal),
            patchLink && download(patchLink, MAX_PATCH_BYTES, host, lifetime.signal),
          ]);
          if (changes) await applyPatch(patch = changes);
          return new TextDecoder().decode(answer);
        });
        return { send, usage: () => undefined };
      }),
  };
}

/** Each run starts in a new machine, so a follow-up is told what the run before it changed. */
function handover({ access, source, schema }: Assignment, earlier: Uint8Array): string {
  const steps = [
    `First, in the clone of ${source.repository}, fetch \`${source.ref}\` from origin and check out commit ` +
    `${source.commit}. Do not push, open a pull request or write to GitHub in any way: Ozma does that.`,
  ];
  if (earlier.length > MAX_QUOTED_PATCH_BYTES) {
    steps.push("Your earlier changes are not in this clone. If they must change, make them again in full.");
  } else if (earlier.length > 0) {
    steps.push(`Apply your earlier changes with \`git apply\`:\n\n${fenced(new TextDecoder().decode(earlier))}`);
  }
  if (access === "write") {
    steps.push(
      `When the work is done, run \`git add --all && git diff --cached --binary ${source.commit} > /tmp/${PATCH_FILE}\`` +
        ` and \`oz artifact upload /tmp/${PATCH_FILE}\`.`,
    );
  }
  steps.push(
    `Last, write your answer to /tmp/${ANSWER_FILE} and run \`oz artifact upload /tmp/${ANSWER_FILE}\`. Only that file ` +
      `is read. It must fit this JSON Schema:\n\n${fenced(JSON.stringify(schema))}`,
  );
  return `## Working in the cloud\n\n${steps.join("\n\n")}`;
}
