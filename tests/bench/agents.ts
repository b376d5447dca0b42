/** What Ozma adds to an agent's start and to a tool call, and how the key proxy streams. `deno run -A` this file. */

import { join } from "node:path";
import type { Assignment } from "../../lib/agents/agent.ts";
import { pinnedBinary } from "../../lib/agents/binary.ts";
import { serverArguments } from "../../lib/agents/codex/settings.ts";
import { startKeyProxy } from "../../lib/agents/key_proxy.ts";
import { Retries } from "../../lib/agents/retries.ts";
import { run } from "../../lib/system/process.ts";
import { DONE, Rig } from "../agents/rig.ts";

const RUNS = 9;
const LISTEN = { hostname: "127.0.0.1", port: 0, onListen() {} };

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const report = (what: string, value: number, unit = "ms") => console.log(`${what}: ${value.toFixed(1)} ${unit}`);

/** Medians of measurements taken in turn, so that a busy moment hits each alike. */
async function medians(...measures: (() => Promise<number>)[]) {
  const values = measures.map((): number[] => []);
  for (let round = 0; round < RUNS; round++) {
    for (const [index, measure] of measures.entries()) values[index].push(await measure());
  }
  return values.map(median);
}

type Backend = "codex" | "claude";

async function untilFirstRequest(backend: Backend, begin: (rig: Rig) => Promise<unknown>) {
  await using rig = new Rig();
  let first: number | undefined;
  await rig.useModel(backend, () => (first ??= performance.now(), DONE));
  const start = performance.now();
  await begin(rig);
  if (first === undefined) throw new Error(`${backend} sent no request to the model.`);
  return first - start;
}

/** The binary's own one-shot mode, straight to the model, with background traffic off. */
function alone(rig: Rig) {
  const { backend, command, base_url } = rig.settings;
  const origin = new URL(base_url!).origin;
  const server = { proxyOrigin: origin, gated: false, onAzure: false };
  const args = backend === "codex"
    ? ["exec", "--skip-git-repo-check", ...serverArguments(rig.workTree, server)]
    : ["--print", "--tools=Read,Glob,Grep", `--json-schema={"type":"object"}`];
  const env = {
    PATH: rig.variables.PATH!,
    HOME: join(rig.root, "home"),
    TMPDIR: rig.host.workspace,
    OZMA_PROXY_KEY: "dummy",
    ANTHROPIC_API_KEY: "dummy",
    ANTHROPIC_BASE_URL: origin,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: "1",
  };
  return run({ command: [...command!, ...args], cwd: rig.workTree, env, input: "Go" });
}

async function cacheLookup(backend: Backend) {
  await using rig = new Rig();
  const start = performance.now();
  await pinnedBinary(backend, { ...rig.host, variable: (name) => Deno.env.get(name) }, rig.controller.signal);
  return performance.now() - start;
}

async function perToolCall(backend: Backend, gate: Assignment["gate"]) {
  await using rig = new Rig();
  const times: number[] = [];
  await rig.useModel(backend, () => times.push(performance.now()) > 9 ? DONE : { shell: "true" });
  await rig.ask({ access: "write", gate });
  return median(times.slice(1).map((time, index) => time - times[index]));
}

for (const backend of ["codex", "claude"] as const) {
  const [own, ours, lookup] = await medians(
    () => untilFirstRequest(backend, alone),
    () => untilFirstRequest(backend, (rig) => rig.ask()),
    () => cacheLookup(backend),
  );
  report(`${backend} alone, from start to the first model request`, own);
  report(`${backend} through Ozma`, ours);
  report(`${backend}, finding the pinned version in a warm cache`, lookup);
  const gate = { timeoutMs: 1000, before: () => Promise.resolve({}), after: () => Promise.resolve({}) };
  const [plain, gated] = await medians(() => perToolCall(backend, undefined), () => perToolCall(backend, gate));
  report(`${backend}, the tool gate, for each event`, (gated - plain) / 2);
}

async function throughProxy(source: UnderlyingDefaultSource<Uint8Array>, onChunk: (chunk: Uint8Array) => void) {
  await using upstream = Deno.serve(LISTEN, () => new Response(new ReadableStream(source)));
  const service = { url: new URL(`http://127.0.0.1:${upstream.addr.port}`) };
  await using rig = new Rig();
  const retries = new Retries(rig.settings, rig.host);
  const proxy = startKeyProxy({ service, headers: {}, routes: ["/responses"], retries, onFault: console.error });
  const init = { method: "POST", body: "{}", headers: { "x-api-key": proxy.key } };
  const response = await fetch(`${proxy.origin}/v1/responses`, init);
  if (!response.ok) throw new Error(`The proxy answered ${response.status}: ${await response.text()}`);
  for await (const chunk of response.body!) onChunk(chunk);
  await proxy.close();
}

const delays: number[] = [];
let sentAt = 0;
await throughProxy({
  async pull(stream) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    sentAt = performance.now();
    delays.length < 100 ? stream.enqueue(new Uint8Array(64)) : stream.close();
  },
}, () => delays.push(performance.now() - sentAt));
report("proxy, from the model's chunk to the agent", median(delays));

for (const mebibytes of [256, 2048]) {
  let [left, peak] = [mebibytes * 16, 0];
  const pull = (stream: ReadableStreamDefaultController) => {
    if (left % 64 === 0) peak = Math.max(peak, Deno.memoryUsage().rss);
    left-- > 0 ? stream.enqueue(new Uint8Array(65536)) : stream.close();
  };
  await throughProxy({ pull }, () => {});
  report(`proxy, peak memory with both its ends, for a reply of ${mebibytes} MiB`, peak / 2 ** 20, "MiB");
}
