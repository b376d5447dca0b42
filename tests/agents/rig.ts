/** A workspace, a work tree and a host for one test, and the means to ask a back end in them. */

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import * as z from "zod";
import { AgentError, type AgentErrorKind, type Assignment, type Host } from "../../lib/agents/agent.ts";
import { askFor } from "../../lib/agents/answer.ts";
import { loadAgent } from "../../lib/agents/backends.ts";
import type { AgentSettings } from "../../lib/config/config.ts";
import { createHome } from "../../lib/system/project_environment.ts";
import { realBinary } from "../support/agent_binaries.ts";
import { scriptedModel } from "../support/scripted_model.ts";

export const KEY = "dummy-model-key";
export const TOKEN = "dummy-github-token";
export const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
export const ANSWER = z.object({ summary: z.string(), note: z.string().optional() });
export const DONE = { answer: { summary: "done" } };

export function settingsOf(settings: Partial<AgentSettings>): AgentSettings {
  return {
    backend: "command",
    url_auth: "header",
    env: [],
    network: false,
    handle: "oz-agent",
    timeout_minutes: 30,
    ...settings,
  };
}

export class Rig {
  readonly root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "ozma-agent-" }));
  readonly workTree = join(this.root, "temp/tree");
  readonly home = createHome(this.root);
  readonly controller = new AbortController();
  readonly logged: string[] = [];
  readonly variables: Record<string, string | undefined> = {
    PATH: Deno.env.get("PATH"),
    HOME: join(this.root, "home"),
    OZMA_AGENT_API_KEY: KEY,
    GITHUB_TOKEN: TOKEN,
    GITHUB_WORKSPACE: join(this.root, "workspace"),
  };
  readonly host: Host = {
    workspace: join(this.root, "workspace"),
    tempDir: join(this.root, "temp"),
    variable: (name) => this.variables[name],
    log: (line) => void this.logged.push(line),
  };
  readonly #owned = new AsyncDisposableStack();
  settings = settingsOf({});

  constructor() {
    for (const folder of ["temp/tree", "workspace", "home"]) {
      Deno.mkdirSync(join(this.root, folder), { recursive: true });
    }
  }

  own<T extends AsyncDisposable>(resource: T): T {
    return this.#owned.use(resource);
  }

  /** Writes executable files below the root. */
  write(files: Record<string, string>) {
    for (const [path, content] of Object.entries(files)) {
      Deno.mkdirSync(dirname(join(this.root, path)), { recursive: true });
      Deno.writeTextFileSync(join(this.root, path), content, { mode: 0o755 });
    }
  }

  read(path: string) {
    return Deno.readTextFile(join(this.root, path)).catch(() => undefined);
  }

  /** Chooses the `command` back end, with this shell script. */
  useScript(script: string) {
    this.write({ "workspace/agent": `#!/bin/sh\n${script}\n` });
    this.settings = settingsOf({ command: ["./agent"] });
  }

  /** Chooses a back end, the real binary where it has one, with a scripted model. */
  async useModel(backend: "codex" | "claude" | "openai", script: Parameters<typeof scriptedModel>[0]) {
    const model = this.own(scriptedModel(script));
    const program = backend === "openai" ? { model: "scripted" } : { command: [await realBinary(backend)] };
    this.settings = settingsOf({ backend, base_url: model.baseUrl, ...program });
    return model;
  }

  /** A PNG of one pixel. */
  image() {
    const path = join(this.root, "image.png");
    Deno.writeFileSync(path, Uint8Array.from(atob(PIXEL), (character) => character.charCodeAt(0)));
    return { path, mediaType: "image/png" };
  }

  /** Makes PATH hold only these programs. */
  async limitPath(...programs: string[]) {
    Deno.mkdirSync(join(this.root, "bin"), { recursive: true });
    const link = 'for name; do ln -s "$(command -v "$name")" "$0/$name"; done';
    await new Deno.Command("sh", { args: ["-c", link, join(this.root, "bin"), ...programs] }).output();
    this.variables.PATH = join(this.root, "bin");
  }

  assignment(changes: Partial<Assignment> = {}): Assignment {
    return {
      task: changes.access === "write" ? "implementation" : "triage",
      access: "read",
      schema: z.toJSONSchema(ANSWER),
      workTree: this.workTree,
      home: this.home,
      source: { repository: "acme/widgets", commit: "c".repeat(40), ref: "refs/heads/main" },
      signal: this.controller.signal,
      ...changes,
    };
  }

  async open(changes?: Partial<Assignment>) {
    const session = await (await loadAgent(this.settings, this.host)).open(this.assignment(changes));
    this.#owned.defer(session.close);
    return session;
  }

  async ask(changes?: Partial<Assignment>, prompt = "The first prompt") {
    const session = await this.open(changes);
    return await askFor(session, prompt, ANSWER).finally(session.close);
  }

  /** The processes that are running in, or from, this test's folders. */
  processes() {
    if (Deno.build.os !== "linux") return [];
    return [...Deno.readDirSync("/proc")].filter(({ name }) => {
      try {
        return /^\d+$/.test(name) && Deno.readLinkSync(`/proc/${name}/cwd`).startsWith(this.root);
      } catch {
        return false;
      }
    }).map(({ name }) => name);
  }

  /** Every test ends by showing that no process and no folder was left behind. */
  async [Symbol.asyncDispose]() {
    await this.#owned.disposeAsync();
    const left = [this.processes(), [...Deno.readDirSync(this.host.tempDir)].map(({ name }) => name)];
    await Deno.remove(this.root, { recursive: true });
    assert.deepEqual(left, [[], ["tree"]]);
  }
}

export async function failsAs(kind: AgentErrorKind, promise: Promise<unknown>, detail = /(?:)/) {
  await assert.rejects(promise, (error) => {
    assert.ok(error instanceof AgentError, String(error));
    assert.equal(error.kind, kind, error.message);
    assert.match(error.detail, detail);
    assert.ok(!error.message.includes(KEY), error.message);
    return true;
  });
}

export async function eventually(condition: () => unknown) {
  for (let tries = 0; !await condition(); tries++) {
    assert.ok(tries < 3000, `never happened: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
