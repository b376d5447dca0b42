// A repository on the fixture GitHub, a scripted `command` agent, and ways to run Ozma against them.

import assert from "node:assert/strict";
import { join } from "node:path";

import { stringify } from "yaml";
import { startFixtureGitHub } from "./github/fixture_github.ts";
import { parseMarker } from "../../lib/github/marker.ts";
import { readEnvironment } from "../../lib/action/environment.ts";
import { runPipeline } from "../../lib/action/run.ts";
import { sourceOf } from "../../lib/markdown/parts.ts";
import { assertConforms } from "./conformance.ts";
import { ROOT } from "./root.ts";

export { ROOT };
export const BOT = "github-actions[bot]";
const PATH = Deno.env.get("PATH");
/** What a child Deno needs to find its cache. */
export const DENO_ENV = Object.fromEntries(
  ["PATH", "HOME", "DENO_DIR", "XDG_CACHE_HOME"].flatMap((name) =>
    Deno.env.has(name) ? [[name, Deno.env.get(name)]] : []
  ),
);
export const COMMAND_AGENT = {
  backend: "command",
  command: ["node", join(ROOT, "tests/support/agent.cjs")],
  env: ["SCRIPT_FOLDER"],
};

const FILES = {
  "README.md": "# Widgets\n",
  "src/app.js": "export const one = 1;\nexport const two = 2;\nexport const three = 3;\n",
};

export const DEFAULT_SCRIPT = {
  triage: () => ({ answer: { summary: "A crash.", labels: ["bug"] } }),
  spec: (number) => ({
    answer: { pr_title: "Specify the fix", pr_summary: "Two specs." },
    files: { [`specs/GH${number}/product.md`]: "PRODUCT SPEC\n", [`specs/GH${number}/tech.md`]: "TECH SPEC\n" },
  }),
  implementation: () => ({
    answer: { pr_title: "Fix the crash", pr_summary: "Checks first." },
    files: { "src/fix.js": "fixed();\n" },
  }),
  review: () => ({
    answer: { summary: "One problem.", comments: [{ path: "src/new.js", line: 1, body: "This can throw." }] },
  }),
};

export function assertSaid({ said, notes }, ...keys) {
  for (const key of keys) assert.ok(said.includes(key), `Expected ${key} among ${said.join(", ")}\n${notes}`);
}

export const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();

export async function readOutputs(path) {
  const text = await Deno.readTextFile(path).catch(() => "");
  return Object.fromEntries(text.split("\n").filter(Boolean).map((line) => line.split(/=(.*)/).slice(0, 2)));
}

/**
 * `maya` and `noor` are maintainers; anyone else is an outsider. `config` is an object merged over one that chooses the
 * scripted agent, or the file's text, or null for no file. Every request is checked against GitHub's descriptions.
 */
export async function startWorld({ config = {}, files = {}, ...options } = {}) {
  const text = typeof config === "string" || config === null ? config : stringify({
    version: 1,
    ...config,
    agent: config.agent?.backend ? config.agent : { ...COMMAND_AGENT, ...config.agent },
  });
  const github = await startFixtureGitHub({
    path: PATH,
    people: { maya: "admin", noor: "write" },
    labels: ["bug", "enhancement"],
    files: { ...FILES, ...text !== null && { ".github/oz/config.yml": text }, ...files },
    ...options,
  });
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma-world-" }));
  const script = {};
  const earlierRequests = [];
  let runs = 100;
  let checkout = { tip: "", path: "" };
  Deno.writeTextFileSync(join(folder, "calls.jsonl"), "");
  Deno.writeTextFileSync(join(folder, "script.json"), "{}");

  /** How the agent was called: `{task, prompt, schema, access, env, seen}`. */
  const calls = (task) =>
    Deno.readTextFileSync(join(folder, "calls.jsonl")).split("\n").filter(Boolean).map((line) => JSON.parse(line))
      .filter((call) => !task || call.task === task);

  /** The runner's variables for one run. `github.requests` starts afresh. */
  async function variables(event, { runId = String(++runs), env = {} } = {}) {
    const tip = github.origin.tip(github.state.defaultBranch);
    if (tip !== checkout.tip) checkout = { tip, path: await github.checkout() };
    const own = await Deno.makeTempDir({ dir: folder });
    await Deno.writeTextFile(join(own, "event.json"), JSON.stringify(event.payload));
    earlierRequests.push(...github.requests.splice(0));
    return {
      ...DENO_ENV,
      ...github.env,
      GITHUB_EVENT_NAME: event.name,
      GITHUB_EVENT_PATH: join(own, "event.json"),
      GITHUB_WORKSPACE: checkout.path,
      GITHUB_RUN_ID: runId,
      GITHUB_OUTPUT: join(own, "output"),
      GITHUB_STEP_SUMMARY: join(own, "summary"),
      RUNNER_TEMP: own,
      SCRIPT_FOLDER: folder,
      ...env,
    };
  }

  /** Runs the pipeline in this process. `agent` and `originUrl` stand in for the configured ones. */
  async function run(event, { entrypoint = "auto", signal, agent, originUrl, ...more } = {}) {
    const env = await variables(event, more);
    const environment = readEnvironment((name) => env[name]);
    const events = [];
    const result = await runPipeline({
      entrypoint,
      environment,
      event,
      signal,
      agent,
      originUrl,
      observe: (seen) => events.push(seen),
    });
    const notes = result.endings.flatMap((ending) => ending.notes.map(sourceOf)).join("\n");
    // The keys of the templates in whatever was written.
    const said = events.flatMap(({ effect }) => effect?.body?.parts ?? []).flatMap(({ template }) =>
      template?.split(".")[1] ?? []
    );
    return {
      ...result,
      notes,
      said: [...new Set(said)],
      events,
      stateDir: environment.stateDir,
      runId: environment.runId,
    };
  }

  /** Starts the entrypoint as a process. `finished` resolves to its exit code, log, outputs and summary. */
  async function start(event, { entrypoint = "auto", ...more } = {}) {
    const env = await variables(event, more);
    const child = new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "--frozen", join(ROOT, `scripts/${entrypoint}.ts`)],
      cwd: env.GITHUB_WORKSPACE,
      env,
      clearEnv: true,
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const finished = child.output().then(async ({ code, stdout, stderr }) => ({
      code,
      log: [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join(""),
      outputs: await readOutputs(env.GITHUB_OUTPUT),
      summary: await Deno.readTextFile(env.GITHUB_STEP_SUMMARY).catch(() => ""),
    }));
    return { child, finished, env };
  }

  return {
    github,
    folder,
    calls,
    variables,
    run,
    start,
    spawn: async (event, options) => await (await start(event, options)).finished,

    /** The three phases, each with only what its job would have. `between` runs after the agent. */
    async runInPhases(event, { between, env = {}, ...more } = {}) {
      const stateDir = await Deno.makeTempDir({ dir: folder });
      const runId = more.runId ?? String(++runs);
      const phase = (name, own = {}) =>
        run(event, { ...more, runId, env: { ...env, OZMA_STATE_DIR: stateDir, OZMA_PHASE: name, ...own } });
      const prepare = await phase("prepare", { OZMA_AGENT_API_KEY: "" });
      if (!prepare.hasTasks) return { prepare, outcome: prepare.outcome, notes: prepare.notes };
      const agent = { ...await phase("agent", { GITHUB_TOKEN: "" }), requests: github.requests.length };
      await between?.(stateDir);
      const applyAgain = () => phase("apply", { OZMA_AGENT_API_KEY: "" });
      const apply = await applyAgain();
      return { prepare, agent, apply, applyAgain, stateDir, outcome: apply.outcome, notes: apply.notes };
    },

    /** The agent's next steps for a task, `{answer, files, shell, pause}`. The last one repeats. */
    agent(task, ...steps) {
      script[task] = { from: calls(task).length, steps };
      Deno.writeTextFileSync(join(folder, "script.json"), JSON.stringify(script));
    },

    /** Waits for a step with `pause`, acts, and lets the agent go on. */
    async whileAgentWorks(act) {
      const paused = join(folder, "paused");
      for (let waited = 0; !await Deno.stat(paused).catch(() => false); waited++) {
        if (waited > 1500) throw new Error("The agent never started.");
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      try {
        return await act();
      } finally {
        await Deno.remove(paused);
      }
    },

    /** Ozma's conversation comments on a thread, each with its parsed `marker`. */
    comments: (number) =>
      github.thread(number).comments.filter(({ author }) => author === BOT).map((comment) => ({
        ...comment,
        marker: parseMarker(comment.body),
      })),
    pulls: () => github.state.threads.filter((thread) => thread.pull),
    /** The last run's API requests, and those of them that wrote. */
    requests: () => github.requests.filter(({ kind }) => kind !== "git"),
    writes: () => github.requests.filter(({ writes }) => writes),
    /** Leaves the requests so far unchecked, for a test that makes thousands. */
    forgetRequests: () => void (earlierRequests.length = github.requests.length = 0),

    async [Symbol.asyncDispose]() {
      await github.close();
      await Deno.remove(folder, { recursive: true });
      assertConforms([...earlierRequests, ...github.requests]);
    },
  };
}
