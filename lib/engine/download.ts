/** Fetching an image or a log from GitHub. No request made here carries the token. */

import type { Host } from "../agents/agent.ts";
import { denoEnvironment, viaShell } from "../agents/binary.ts";
import { run } from "../system/process.ts";

export interface Downloading {
  readonly serverUrl: string;
  readonly host: Host;
  readonly maxBytes: number;
  /** Of a longer file, the end is taken. */
  readonly keepsEnd?: boolean;
  /** How long each request may wait for its answer to begin. */
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
}

export type Download = Uint8Array | "too large" | "refused" | "unreachable";

/** Uploads, in today's form, the older one and an Enterprise Server's; and a file at a commit, which cannot change. */
const SERVER_PATHS = /^\/(user-attachments\/|storage\/user\/|[^/]+\/[^/]+\/(assets\/\d+\/|(raw|blob)\/[\da-f]{40}\/))/;
const DOT_COM_ADDRESSES =
  /^https:\/\/(((private-)?user-images|cloud)\.githubusercontent\.com\/|raw\.githubusercontent\.com\/[^/]+\/[^/]+\/[\da-f]{40}\/)/;
const MAX_REDIRECTS = 3;
const ATTEMPTS = 2;

/** Whether GitHub itself serves the address. Nothing else is requested, so a text cannot point the runner elsewhere. */
export function isHostedByGitHub(address: string, serverUrl: string): boolean {
  const [url, server] = [URL.parse(address), new URL(serverUrl)];
  if (!url || url.username || url.password) return false;
  if (url.origin === server.origin) return SERVER_PATHS.test(url.pathname);
  if (url.origin === `https://media.${server.host}`) return true;
  return server.host === "github.com" && DOT_COM_ADDRESSES.test(url.href);
}

/** The exit codes of the process below. */
const [REDIRECTED, REFUSED] = [3, 4];

/** GitHub redirects to a host that Deno's permissions cannot name in advance, so each request is a process of its own. */
async function request(url: URL, settings: Downloading): Promise<Download | URL> {
  const script = `const timer = setTimeout(() => Deno.exit(1), ${settings.timeoutMs});
    const response = await fetch(${JSON.stringify(url.href)}, { redirect: "manual" });
    clearTimeout(timer);
    const { ok, status, headers, body } = response;
    if (status >= 300 && status < 400) {
      console.log(headers.get("location") ?? "");
      Deno.exit(${REDIRECTED});
    }
    if (!ok) Deno.exit(status < 500 && status !== 429 ? ${REFUSED} : 1);
    await body?.pipeTo(Deno.stdout.writable);`;
  const flags = ["--no-config", "--no-lock", "--no-code-cache", "--ext=js", `--allow-net=${url.host}`];
  const { code, stdout, overflowed } = await run({
    command: viaShell([Deno.execPath(), "run", ...flags, "-"]),
    cwd: settings.host.tempDir,
    env: denoEnvironment(settings.host, ["PATH"]),
    input: script,
    signal: settings.signal,
    maxBytes: settings.maxBytes,
    overflow: settings.keepsEnd ? "tail" : "stop",
    mayStartOthers: false,
  });
  if (overflowed && !settings.keepsEnd) return "too large";
  if (code === REDIRECTED) return URL.parse(new TextDecoder().decode(stdout).trim(), url) ?? "refused";
  if (code === REFUSED) return "refused";
  return code === 0 ? stdout : "unreachable";
}

async function follow(address: string, settings: Downloading): Promise<Download> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const answer = await request(url, settings);
    if (!(answer instanceof URL)) return answer;
    const isSecureEnough = answer.protocol === "https:" || answer.protocol === url.protocol;
    // A server in private mode sends those who are not signed in to its form.
    if (!isSecureEnough || answer.pathname === "/login") break;
    url = answer;
  }
  return "refused";
}

/** A refusal may pass too, so it is believed only the second time. */
export async function download(address: string, settings: Downloading): Promise<Download> {
  let answer: Download = "unreachable";
  for (let attempt = 1; attempt <= ATTEMPTS && !settings.signal.aborted; attempt++) {
    answer = await follow(address, settings);
    if (answer !== "unreachable" && answer !== "refused") break;
  }
  return answer;
}
