/** One run of an Oz agent: starting it, following it, cancelling it, and finding its files. */

import { AgentError, type Host } from "../agent.ts";
import { routeUrl, type Service } from "../endpoints.ts";
import { BRIEF, type Call, PATIENT, request, requestJson, withoutKey } from "../http.ts";
import { type Lifetime, pause, START_MS, within } from "../lifetime.ts";
import { type Json, listAt, textAt } from "../streams.ts";

const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 10_000;
/** A file may be listed a little after its run has ended. */
const LATE_FILE_WAITS = [100, 400, 1000, 2500];
/** A cancelled job has about seven seconds before the runner kills it. */
const CANCEL_MS = 2000;
const ENDED = ["SUCCEEDED", "FAILED", "ERROR", "CANCELLED"];

export interface CloudRun {
  readonly service: Service;
  readonly order: Json;
  /** The names of the files that the agent was told to upload. */
  readonly files: readonly string[];
  readonly onLink?: (url: string) => void;
}

/** A signed download link for each of `files`, or undefined where it never came. */
export async function runInCloud(run: CloudRun, host: Host, lifetime: Lifetime): Promise<(URL | undefined)[]> {
  const { service: { url, key }, order, files, onLink } = run;
  const call = (route: string, more?: Partial<Call>): Call => ({
    url: routeUrl(url, route),
    headers: { "authorization": `Bearer ${key}`, "content-type": "application/json" },
    key,
    signal: lifetime.signal,
    waits: PATIENT,
    ...more,
  });

  // This request outlives a cancellation: without its answer, a run that did start could not be stopped.
  const creation = new AbortController();
  const body = JSON.stringify(order);
  const created = requestJson(call("/agent/runs", { body, signal: creation.signal, waits: BRIEF, once: true }))
    .then((response) => {
      const id = textAt(response, "run_id");
      if (!id) throw new AgentError("crashed", `${url.host} gave no run id.`);
      return `/agent/runs/${encodeURIComponent(id)}`;
    });
  let state = "";
  lifetime.defer(async () => {
    const route = await within<string | undefined>(CANCEL_MS, created, () => void creation.abort());
    if (!route || ENDED.includes(state)) return;
    await request(call(`${route}/cancel`, { body: "{}", signal: AbortSignal.timeout(CANCEL_MS), waits: [250] }))
      .then((response) => response.body?.cancel(), () => host.log(`Oz did not confirm that ${route} is cancelled.`));
  });
  const route = await within(START_MS, created, () => {
    throw new AgentError("unreachable", `${url.host} did not answer. The run may have started all the same.`);
  });

  let link: string | undefined;
  const poll = async (): Promise<Json> => {
    const status = await requestJson(call(route));
    state = textAt(status, "state") ?? "";
    const latest = textAt(status, "session_link");
    if (latest && latest !== link && /^https?:\/\/\S+$/.test(latest)) {
      link = latest;
      onLink?.(link);
    }
    return status;
  };
  let status = await poll();
  for (let wait = FIRST_POLL_MS; state !== "SUCCEEDED"; wait = Math.min(wait * 1.5, SLOWEST_POLL_MS)) {
    const said = withoutKey(textAt(status, "status_message.message") ?? `The run is ${state}.`, key);
    if (state === "BLOCKED") throw new AgentError("needs_person", [said, link].filter(Boolean).join("\n"));
    if (ENDED.includes(state)) throw new AgentError(state === "CANCELLED" ? "cancelled" : "crashed", said);
    await pause(wait, lifetime.signal);
    status = await poll();
  }
  for (const wait of LATE_FILE_WAITS) {
    if (files.every((name) => artifactId(status, name))) break;
    await pause(wait, lifetime.signal);
    status = await poll();
  }

  return await Promise.all(files.map(async (name) => {
    const id = artifactId(status, name);
    if (!id) return undefined;
    const artifact = await requestJson(call(`/agent/artifacts/${encodeURIComponent(id)}`));
    const signed = URL.parse(textAt(artifact, "data.download_url") ?? "");
    if (signed && ["https:", url.protocol].includes(signed.protocol)) return signed;
    throw new AgentError("crashed", `${url.host} gave no https link for ${name}.`);
  }));
}

/** The agent may upload a file more than once. */
function artifactId(status: Json, name: string): string | undefined {
  const artifact = listAt(status, "artifacts").findLast((artifact) =>
    textAt(artifact, "artifact_type") === "FILE" && textAt(artifact, "data.filename")?.split("/").at(-1) === name
  );
  return textAt(artifact, "data.artifact_uid");
}
