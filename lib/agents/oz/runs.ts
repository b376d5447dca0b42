/** One run of an Oz agent: starting it, following it, cancelling it, and finding its files. */

import { AgentError, type Host } from "../agent.ts";
import { routeUrl, type Service } from "../endpoints.ts";
import { serviceFault } from "../faults.ts";
import { type Call, request, requestJson, withoutKey } from "../http.ts";
import { type Lifetime, pause, START_MS, within } from "../lifetime.ts";
import { isBusy, type Retries } from "../retries.ts";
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
  readonly retries: Retries;
  /** Of the request that starts the run. */
  readonly body: Json;
  /** The names of the files that the agent was told to upload. */
  readonly files: readonly string[];
  readonly onLink?: (url: string) => void;
}

export interface CloudResult {
  /** A signed download link for each of `files`, or undefined where it never came. */
  readonly links: (URL | undefined)[];
  /** What a later run names to go on where this one ended. */
  readonly conversation?: string;
}

export async function runInCloud(run: CloudRun, host: Host, lifetime: Lifetime): Promise<CloudResult> {
  const { service: { url, key }, retries, body, files, onLink } = run;
  const call = (route: string, more?: Partial<Call>): Call => ({
    url: routeUrl(url, route),
    headers: { "authorization": `Bearer ${key}`, "content-type": "application/json" },
    key,
    signal: lifetime.signal,
    ...more,
  });
  const read = (route: string): Promise<Json> => retries.run(() => requestJson(call(route)), lifetime.signal);

  // This request outlives a cancellation: without its answer, a run that did start could not be stopped.
  const creation = new AbortController();
  let created: Promise<string> | undefined;
  function create(): Promise<string> {
    created = requestJson(call("/agent/runs", { body: JSON.stringify(body), signal: creation.signal }))
      .then((response) => {
        const id = textAt(response, "run_id");
        if (!id) throw new AgentError("crashed", `${url.host} gave no run id.`);
        return `/agent/runs/${encodeURIComponent(id)}`;
      });
    return within(START_MS, created, () => {
      throw new AgentError("unreachable", `${url.host} did not answer. The run may have started all the same.`);
    });
  }
  let state = "";
  lifetime.defer(async () => {
    const route = created && await within<string | undefined>(CANCEL_MS, created, () => void creation.abort());
    if (!route || ENDED.includes(state)) return;
    const signal = AbortSignal.timeout(CANCEL_MS);
    await retries.run(() => request(call(`${route}/cancel`, { body: "{}", signal })), signal)
      .then((response) => response.body?.cancel(), () => host.log(`Oz did not confirm that ${route} is cancelled.`));
  });
  // Any other failure may have started a run, and a second would be paid for too.
  const route = await retries.run(create, lifetime.signal, isBusy);

  let link: string | undefined;
  const poll = async (): Promise<Json> => {
    const status = await read(route);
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
    if (state === "CANCELLED") throw new AgentError("cancelled", said);
    if (ENDED.includes(state)) throw serviceFault("crashed", said);
    await pause(wait, lifetime.signal);
    status = await poll();
  }
  for (const wait of LATE_FILE_WAITS) {
    if (files.every((name) => artifactId(status, name))) break;
    await pause(wait, lifetime.signal);
    status = await poll();
  }

  const links = await Promise.all(files.map(async (name) => {
    const id = artifactId(status, name);
    if (!id) return undefined;
    const artifact = await read(`/agent/artifacts/${encodeURIComponent(id)}`);
    const signed = URL.parse(textAt(artifact, "data.download_url") ?? "");
    if (signed && ["https:", url.protocol].includes(signed.protocol)) return signed;
    throw new AgentError("crashed", `${url.host} gave no https link for ${name}.`);
  }));
  return { links, conversation: textAt(status, "conversation_id") };
}

/** The agent may upload a file more than once. */
function artifactId(status: Json, name: string): string | undefined {
  const artifact = listAt(status, "artifacts").findLast((artifact) =>
    textAt(artifact, "artifact_type") === "FILE" && textAt(artifact, "data.filename")?.split("/").at(-1) === name
  );
  return textAt(artifact, "data.artifact_uid");
}
