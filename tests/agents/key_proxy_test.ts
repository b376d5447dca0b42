import assert from "node:assert/strict";
import { openaiHeaders } from "../../lib/agents/endpoints.ts";
import { startKeyProxy } from "../../lib/agents/key_proxy.ts";
import { Retries } from "../../lib/agents/retries.ts";
import { KEY } from "./rig.ts";

function proxied(handle: (request: Request) => Response, query = "") {
  const seen: { url: string; headers: Headers }[] = [];
  const faults: string[] = [];
  const upstream = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    seen.push({ url: request.url.replace(/^http:..[^/]*/, ""), headers: request.headers });
    return handle(request);
  });
  const service = { url: new URL(`http://127.0.0.1:${upstream.addr.port}/openai/${query}`), key: KEY };
  const onFault = ({ kind }: { kind: string }) => void faults.push(kind);
  const retries = new Retries({ timeout_minutes: 1 }, { log() {} });
  const routes = ["/responses", "/side"];
  const proxy = startKeyProxy({ service, headers: openaiHeaders(service), routes, retries, onFault });
  const post = (path: string, init?: RequestInit) =>
    fetch(proxy.origin + path, {
      method: "POST",
      body: "{}",
      headers: { authorization: `Bearer ${proxy.key}`, cookie: "c" },
      ...init,
    });
  return { proxy, post, seen, faults, [Symbol.asyncDispose]: () => proxy.close().then(() => upstream.shutdown()) };
}

Deno.test("the proxy answers 403 to all but a POST to a model route with the throwaway key", async () => {
  await using rig = proxied(() => new Response("ok"));
  const paths = ["/", "/v1/files", "/v1/responses/id", "/v1/responses/../files", "/v1/responses?x=1", "//v1/responses"];
  const responses = await Promise.all([
    ...paths.map((path) => rig.post(path)),
    rig.post("/v1/responses", { method: "DELETE" }),
    rig.post("/v1/responses", { headers: {} }),
    rig.post("/v1/responses", { headers: { authorization: "Bearer other" } }),
  ]);
  for (const response of responses) assert.equal((await response.text(), response.status), 403);
  assert.deepEqual(rig.seen, []);
});

Deno.test("the proxy keeps Azure's query, swaps the key, and passes no cookie either way", async () => {
  await using rig = proxied(() => new Response("ok", { headers: { "set-cookie": "s" } }), "?api-version=1");
  const response = await rig.post("/v1/responses");
  assert.deepEqual([await response.text(), response.headers.get("set-cookie")], ["ok", null]);
  const [{ url, headers }] = rig.seen;
  assert.equal(url, "/openai/responses?api-version=1");
  assert.deepEqual(["api-key", "authorization", "cookie"].map((name) => headers.get(name)), [KEY, null, null]);
});

Deno.test("the proxy passes a chunk on before the reply has ended, and closes in mid-reply", async () => {
  const body = new ReadableStream({ start: (stream) => stream.enqueue(new TextEncoder().encode("first")) });
  await using rig = proxied(() => new Response(body));
  const reader = (await rig.post("/v1/responses")).body!.getReader();
  assert.equal(new TextDecoder().decode((await reader.read()).value), "first");
  await rig.proxy.close();
  assert.equal(await reader.read().then(({ done }) => done, () => true), true);
  await assert.rejects(rig.post("/v1/responses"));
});

Deno.test("the agent never sees the key in an error, and only the main route's failure ends the session", async () => {
  const statuses = [400, 401, 307];
  await using rig = proxied(() =>
    new Response(`bad ${KEY}`, { status: statuses.shift(), headers: { location: "/x" } })
  );
  for (const [route, faults] of [["responses", []], ["side", []], ["responses", ["misconfigured"]]]) {
    assert.deepEqual([await (await rig.post(`/v1/${route}`)).text(), rig.faults], ["bad ***", faults]);
  }
  assert.equal(rig.seen.length, 3);
});
