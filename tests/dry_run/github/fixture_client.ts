/** A fixture GitHub with a bare client. Disposing of it checks every request and answer against GitHub's descriptions. */

import { type FixtureOptions, startFixtureGitHub } from "../../support/github/fixture_github.ts";
import { run } from "../../../lib/system/process.ts";
import { assertConforms } from "../../support/conformance.ts";

const path = Deno.env.get("PATH")!;

export const LINES = Array.from({ length: 30 }, (_, index) => `line ${index + 1}\n`).join("");

export async function startWithClient(options: Partial<FixtureOptions> = {}) {
  const github = await startFixtureGitHub({ path, files: { "a.txt": LINES }, people: { maya: "write" }, ...options });

  /** A path with no leading slash is inside the repository. */
  async function api(route: string, body?: unknown, init?: RequestInit & { client?: Deno.HttpClient }) {
    const [method, target] = route.split(" ");
    const url = github.url + (target.startsWith("/") ? target : `/repos/${github.repository}/${target}`);
    const headers = { authorization: `token ${github.token}` };
    const response = await fetch(url, { method, headers, body: JSON.stringify(body), ...init });
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: text && JSON.parse(text) };
  }

  return {
    github,
    api,
    status: async (route: string, body?: unknown) => (await api(route, body)).status,
    list: async (route: string, field: string) =>
      (await api(route)).body.map((item: Record<string, unknown>) => item[field]),
    graphql: async (query: string, variables?: unknown) => (await api("POST /graphql", { query, variables })).body,
    async [Symbol.asyncDispose]() {
      await github.close();
      assertConforms(github.requests);
    },
  };
}

export async function git(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await run({
    command: ["git", "-c", "user.name=Ozma", "-c", "user.email=ozma@example.com", ...args],
    cwd,
    env: { PATH: path, GIT_CONFIG_NOSYSTEM: "1", GIT_TERMINAL_PROMPT: "0" },
    mayStartOthers: false,
  });
  return { code, out: new TextDecoder().decode(stdout).trim(), error: new TextDecoder().decode(stderr) };
}
