/** Warp's Oz cloud agents. The work happens elsewhere; the answer and a patch come back as files. */

import type { AgentSettings } from "../../config/config.ts";
import { type Agent, AgentError, type Assignment, type Host, MAX_ANSWER_BYTES } from "../agent.ts";
import { serviceOf } from "../endpoints.ts";
import { fenced, historyOf } from "../follow_ups.ts";
import { refusalOf } from "../http.ts";
import { openSession } from "../lifetime.ts";
import { Retries } from "../retries.ts";
import { download } from "./download.ts";
import { patcher } from "./patch.ts";
import { type CloudResult, runInCloud } from "./runs.ts";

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
  const sharing = sharingLevel(host);

  return {
    name: "Oz",
    open: (assignment) =>
      openSession(assignment.signal, (lifetime) => {
        const { task, access, source, workTree, onLink } = assignment;
        const applyPatch = patcher(workTree, host, lifetime);
        let patch: Uint8Array = new Uint8Array();
        const retries = new Retries(settings, host);
        const files = access === "write" ? [ANSWER_FILE, PATCH_FILE] : [ANSWER_FILE];
        const level = sharing ?? (source.isPrivate ? "NONE" : "VIEWER");
        const session_sharing = level === "NONE" ? undefined : { public_access: level };
        let conversation: string | undefined;
        let history = "";

        function run(prompt: string, conversation_id?: string): Promise<CloudResult> {
          const body = {
            prompt: `${prompt}\n\n${cloudInstructions(assignment, patch)}`,
            title: `Ozma: ${task} in ${source.repository}`,
            team: true,
            conversation_id,
            config: { environment_id: environment, model_id: model, name: `ozma-${task}`, session_sharing },
          };
          return runInCloud({ service, retries, body, files, onLink }, host, lifetime);
        }

        async function continueOrRestart(prompt: string): Promise<CloudResult> {
          try {
            if (conversation) return await run(prompt, conversation);
          } catch (error) {
            if (![400, 404, 409, 422].includes(refusalOf(error)?.status ?? 0)) throw error;
            host.log("Oz would not continue the conversation, so a new one starts.");
          }
          return await run(history + prompt);
        }

        async function send(prompt: string): Promise<string> {
          const result = await continueOrRestart(prompt);
          const [answerLink, patchLink] = result.links;
          const [answer, changes] = await Promise.all([
            answerLink && download(answerLink, MAX_ANSWER_BYTES, host, lifetime.signal),
            patchLink && download(patchLink, MAX_PATCH_BYTES, host, lifetime.signal),
          ]);
          if (changes) await applyPatch(patch = changes);
          const reply = new TextDecoder().decode(answer);
          conversation = result.conversation;
          history = historyOf(history + prompt, reply);
          return reply;
        }
        return { send, usage: () => undefined };
      }),
  };
}

/** Who may open a run's page by its link. The variable and its values are those of oz-for-oss. */
function sharingLevel({ variable }: Host): string | undefined {
  const level = variable("WARP_SESSION_SHARING_PUBLIC_ACCESS")?.trim().toUpperCase();
  if (!level) return undefined;
  if (["NONE", "OFF", "DISABLED", "FALSE", "0"].includes(level)) return "NONE";
  if (level === "VIEWER" || level === "EDITOR") return level;
  throw new AgentError("misconfigured", "WARP_SESSION_SHARING_PUBLIC_ACCESS must be VIEWER, EDITOR or NONE.");
}

/** Even a run that continues a conversation starts in a new machine, so a follow-up is told what the run before it changed. */
function cloudInstructions({ access, source, schema }: Assignment, earlier: Uint8Array): string {
  const steps = [
    `First, in the clone of ${source.repository}, fetch \`${source.ref}\` from origin and check out commit ` +
    `${source.commit}. Do not push, open a pull request or write to GitHub in any way: Ozma does that.`,
  ];
  if (earlier.length > MAX_QUOTED_PATCH_BYTES) {
    steps.push("Your earlier changes may not be in this clone. If they must change, make them again in full.");
  } else if (earlier.length > 0) {
    const patch = fenced(new TextDecoder().decode(earlier));
    steps.push(`If your earlier changes are not in this clone, apply them with \`git apply\`:\n\n${patch}`);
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
