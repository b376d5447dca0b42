import { run } from "../../system/process.ts";
import { AgentError, type Host } from "../agent.ts";
import { denoEnvironment, viaShell } from "../binary.ts";
import { pause } from "../lifetime.ts";

const WAITS = [250, 1000];

/** A signed link's host is not known when Deno's permissions are fixed, so a process that holds no secret fetches it. */
export async function download(link: URL, maxBytes: number, host: Host, signal: AbortSignal): Promise<Uint8Array> {
  // The link goes by standard input, where other processes cannot list it, and its signature stays out of errors.
  const script = `try {
    const response = await fetch(${JSON.stringify(link.href)}, { signal: AbortSignal.timeout(60_000) });
    if (!response.ok) throw new Error("status " + response.status);
    await response.body?.pipeTo(Deno.stdout.writable);
  } catch (error) {
    console.error(error.message.replace(/\\?\\S*/g, ""));
    Deno.exit(1);
  }`;
  const flags = ["--no-config", "--no-lock", "--no-code-cache", "--ext=js", `--allow-net=${link.host}`];
  for (let attempt = 0;; attempt++) {
    const { code, stdout, stderr, overflowed } = await run({
      command: viaShell([Deno.execPath(), "run", ...flags, "-"]),
      cwd: host.tempDir,
      env: denoEnvironment(host, ["PATH"]),
      input: script,
      signal,
      maxBytes,
      overflow: "stop",
      mayStartOthers: false,
    });
    signal.throwIfAborted();
    if (overflowed) throw new AgentError("answer_too_large", `A file from Oz is over ${maxBytes / 2 ** 20} MiB.`);
    if (code === 0) return stdout;
    if (attempt === WAITS.length) {
      throw new AgentError("unreachable", `${link.host}: ${new TextDecoder().decode(stderr).trim()}`);
    }
    await pause(WAITS[attempt], signal);
  }
}
