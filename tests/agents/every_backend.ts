/** The same promises, held against each back end. */

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { AgentError } from "../../lib/agents/agent.ts";
import { askFor } from "../../lib/agents/answer.ts";
import { loadAgent, needsOf } from "../../lib/agents/backends.ts";
import { takesVariables } from "../../lib/config/services.ts";
import type { Step } from "../support/scripted_model.ts";
import { scriptedOz } from "../support/scripted_oz.ts";
import { ANSWER, DONE, eventually, failsAs, KEY, Rig, settingsOf } from "./rig.ts";

type Backend = "command" | "codex" | "claude" | "openai" | "oz";

interface Subject {
  /** Everything that the agent or its model was sent, one entry a request. */
  heard(): Promise<string[]>;
  headers(): Headers;
}

/** The agent does `first` until it is told that its reply was wrong, and `second` from then on. */
async function arrange(rig: Rig, backend: Backend, first: Step, second = first): Promise<Subject> {
  const text = (step: Step) => "answer" in step ? JSON.stringify(step.answer) : "say" in step ? step.say : "";
  if (backend === "command") {
    const act = (step: Step) => "hang" in step ? "sleep 300" : `printf %s '${text(step)}'`;
    rig.useScript(`if tee -a ../../heard | grep -q 'Your reply'; then ${act(second)}; else ${act(first)}; fi`);
    const heard = async () => (await rig.read("heard"))?.trim().split("\n") ?? [];
    return { heard, headers: () => new Headers() };
  }
  let server;
  if (backend === "oz") {
    const runOf = (step: Step) =>
      "status" in step ? step : "hang" in step ? { states: ["QUEUED"] } : { answer: text(step) };
    server = rig.own(scriptedOz([runOf(first), runOf(second)]));
    Object.assign(rig.variables, { WARP_API_BASE_URL: server.baseUrl, WARP_ENVIRONMENT_ID: "env-1" });
    rig.settings = settingsOf({ backend });
  } else {
    server = await rig.useModel(backend, ({ text }) => text.includes("Reply again with one JSON") ? second : first);
  }
  const { requests } = server;
  return { heard: () => Promise.resolve(requests.map(({ text }) => text)), headers: () => requests[0].headers };
}

export function testBackend(backend: Backend) {
  testConversation(backend);
  if (backend !== "command") testService(backend);
  if (takesVariables(backend)) testProgram(backend);
}

function testConversation(backend: Backend) {
  Deno.test(`${backend} is asked again, in the same conversation, when its reply does not fit`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, { say: '{"summary": 7777}' }, DONE);
    const session = await rig.open();
    assert.deepEqual(await askFor(session, "The first prompt", ANSWER), DONE.answer);

    const heard = await subject.heard();
    assert.match(heard.at(-1)!, /The first prompt.*7777.*summary: Invalid input: expected string/s);
    const counted = backend !== "command" && backend !== "oz";
    const usage = { inputTokens: 100 * heard.length, outputTokens: 20 * heard.length, turns: heard.length };
    const { costUsd = 0, ...counts } = session.usage() ?? {};
    assert.deepEqual(counts, counted ? usage : {});
    assert.equal(costUsd > 0, backend === "claude", "only Claude Code gives a cost");
    const key = subject.headers().get("x-api-key") ?? subject.headers().get("authorization");
    assert.equal(key, backend === "command" ? null : backend === "claude" ? KEY : `Bearer ${KEY}`);
  });

  Deno.test(`${backend} fails when it has nothing to say twice`, async () => {
    await using rig = new Rig();
    await arrange(rig, backend, { say: "" });
    await failsAs("empty_answer", rig.ask());
  });

  Deno.test(`${backend} stops when its time is up, and does not start after that`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, { hang: true });
    const failed = failsAs("timeout", rig.ask());
    await eventually(async () => (await subject.heard()).length);
    rig.controller.abort(new AgentError("timeout"));
    await failed;
    await failsAs("timeout", rig.ask());
    assert.equal((await subject.heard()).length, 1);
  });

  Deno.test(`${backend} works with only the permissions that it names, though LD_LIBRARY_PATH is set`, async () => {
    await using rig = new Rig();
    await arrange(rig, backend, DONE);
    if (backend === "codex" || backend === "claude") {
      // With no binary on PATH the pinned one runs, whatever the work tree says about npm.
      delete rig.settings.command;
      await rig.limitPath("sh", "bash", "cat", "git");
      rig.write({ "temp/tree/package.json": "{", "temp/tree/.npmrc": "registry=http://127.0.0.1:1/" });
    }
    const { stdout, stderr } = await underItsOwnPermissions(rig);
    assert.equal(stdout, JSON.stringify(DONE.answer), stderr);
  });
}

function testService(backend: Backend) {
  Deno.test(`${backend} without a key fails before anything starts`, async () => {
    await using rig = new Rig();
    rig.variables.OZMA_AGENT_API_KEY = "";
    await failsAs("missing_key", loadAgent(settingsOf({ backend }), rig.host), /OZMA_AGENT_API_KEY/);
  });

  Deno.test(`${backend} reports a 401 at once, without the key that the service quotes`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, { status: 401, message: `Wrong key ${KEY}` });
    await failsAs("unauthorized", rig.ask(), /401: Wrong key \*\*\*/);
    assert.equal((await subject.heard()).length, 1);
  });

  Deno.test(`${backend} tries a 429 seven more times, then reports it`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, { status: 429, headers: { "retry-after": "0" } });
    await failsAs("rate_limited", rig.ask(), /429/);
    assert.equal((await subject.heard()).length, 8);
  });

  Deno.test(`${backend} names a credit balance that is too low, and does not try again`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, { status: 400, message: "Your credit balance is too low." });
    await failsAs("no_credit", rig.ask(), /credit balance/);
    assert.equal((await subject.heard()).length, 1);
  });

  Deno.test(`${backend} sends a prompt that is too long once, and says what would fit`, async () => {
    await using rig = new Rig();
    const message = "This model's maximum context length is 10000 tokens. However, you requested 52000 tokens.";
    const subject = await arrange(rig, backend, { status: 400, message });
    await assert.rejects(rig.ask(), { kind: "prompt_too_long", fittingChars: 24_000 });
    assert.equal((await subject.heard()).length, 1);
  });

  Deno.test(`${backend} takes its key from key_env, and never the shared one in its place`, async () => {
    await using rig = new Rig();
    const subject = await arrange(rig, backend, DONE);
    rig.settings.key_env = "OWN_KEY";
    await failsAs("missing_key", rig.ask(), /OWN_KEY is not set/);
    rig.variables.OWN_KEY = rig.variables.GITHUB_TOKEN;
    await failsAs("misconfigured", rig.ask(), /GitHub token/);
    rig.variables.OWN_KEY = "dummy-own-key";
    await rig.ask();
    assert.equal(subject.headers().get("authorization"), "Bearer dummy-own-key");
  });

  Deno.test(`${backend} reports a refused connection`, async () => {
    await using rig = new Rig();
    await arrange(rig, backend, DONE);
    // A connected socket keeps its port from any other test's server, and accepts nothing on it.
    using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    using holder = await Deno.connect({ hostname: "127.0.0.1", port: listener.addr.port });
    rig.settings.base_url = `http://127.0.0.1:${holder.localAddr.port}/v1`;
    await failsAs("unreachable", rig.ask(), /refused/);
  });
}

function testProgram(backend: Backend) {
  Deno.test(`${backend} reports a missing program, and not a missing permission`, async () => {
    await using rig = new Rig();
    rig.settings = settingsOf({ backend, command: ["no-such-agent"], base_url: "http://127.0.0.1:1" });
    assert.match((await underItsOwnPermissions(rig)).stderr, /missing_program: no-such-agent/);
  });

  Deno.test(`${backend} reports what a program said as it crashed`, async () => {
    await using rig = new Rig();
    rig.useScript("echo 'out of cheese' >&2; exit 3");
    Object.assign(rig.settings, { backend, base_url: "http://127.0.0.1:1" });
    await failsAs("crashed", rig.ask(), /exit code 3.\nout of cheese/);
  });
}

async function underItsOwnPermissions(rig: Rig) {
  const { hosts, variables, programs } = needsOf(rig.settings, rig.host.variable);
  const { workspace, tempDir } = rig.host;
  const ozma = fileURLToPath(new URL("../..", import.meta.url));
  const allowed = {
    net: hosts,
    env: variables,
    run: ["git", "sh", ...programs],
    read: [workspace, ozma, tempDir],
    write: [tempDir],
  };
  const flags = Object.entries(allowed).filter(([, list]) => list.length).map(([kind, list]) =>
    `--allow-${kind}=${list}`
  );
  const job = { settings: rig.settings, assignment: rig.assignment({ wasSetUp: true }), workspace, tempDir };
  const inherited = ["HOME", "DENO_DIR", "XDG_CACHE_HOME", "NPM_CONFIG_REGISTRY"].map((
    name,
  ) => [name, Deno.env.get(name)]);
  const env = Object.fromEntries([...Object.entries(rig.variables), ...inherited].filter(([, value]) => value));
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-prompt", ...flags, `${ozma}tests/agents/scoped_run.ts`, JSON.stringify(job)],
    env: { ...env, LD_LIBRARY_PATH: "/opt/lib" },
    clearEnv: true,
  }).output();
  return { stdout: new TextDecoder().decode(stdout).trim(), stderr: new TextDecoder().decode(stderr) };
}
