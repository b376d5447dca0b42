/** Who wrote a text, and where its log is. */

import { Signature } from "../../github/signature.ts";
import { isBlank, join, type Markdown, prose, sourceOf, trusted } from "../../markdown/parts.ts";
import type { Runtime } from "../runtime.ts";

export interface Credit {
  readonly agent: string;
  /** The agent's own page for the run. */
  readonly url?: string;
  /** The issues and pull requests that the agent was shown. Absent where no agent had a part. */
  readonly shown?: readonly number[];
}

function logUrl({ runUrl }: Runtime, agentUrl?: string): string | undefined {
  return agentUrl && /^https?:\/\/[^\s<>()[\]`]+$/.test(agentUrl) ? agentUrl : runUrl;
}

/** A link to the agent's own page for the run, or else to the workflow run. */
export function sessionLink(runtime: Runtime, agentUrl?: string): Markdown | undefined {
  const url = logUrl(runtime, agentUrl);
  if (!url) return undefined;
  const words = runtime.say("shared.session_link_text");
  return isBlank(words) ? prose(url) : join([trusted("["), words, trusted("]("), prose(url), trusted(")")]);
}

export function signatureFor(
  runtime: Runtime,
  workflow: string,
  { number, key }: { number: number; key: string },
  { agent, url, shown }: Credit,
): Signature {
  const { say, secrets, runId, serverUrl, repositoryName: repository } = runtime;
  const link = sessionLink(runtime, url);
  const origin = { workflow: runtime.manifest(workflow).namespace, issue: number, github_run_id: runId, request: key };
  return new Signature(origin, {
    agent,
    secrets,
    cutNotice: sourceOf(say("shared.cut_notice")) || "…",
    linkable: shown && { serverUrl, repository, numbers: [number, ...shown] },
    log: link && {
      url: logUrl(runtime, url)!,
      text: say("shared.progress_session_conversation", { session_link_markdown: link }),
    },
  });
}
