/** Warp's Oz API on loopback, as its SDK describes it. Files are served from a second port, like a signed link. */

export type OzRun =
  | {
    /** What each poll reports. The last repeats. */
    states?: string[];
    message?: string;
    /** The text of the answer's file. */
    answer?: string;
    patch?: string;
    /** How many polls after the last state pass before the files are listed. */
    late?: number;
    conversation?: string;
  }
  | { status: number; message?: string; headers?: Record<string, string> };

export interface ScriptedOz extends AsyncDisposable {
  /** For `WARP_API_BASE_URL`. */
  readonly baseUrl: string;
  /** Each request to start a run. */
  readonly requests: { headers: Headers; text: string }[];
  readonly cancelled: string[];
  readonly downloads: Headers[];
  close(): Promise<void>;
}

/** Each new run follows the next script. The last repeats. */
export function scriptedOz(script: OzRun[]): ScriptedOz {
  const [requests, cancelled, downloads]: [ScriptedOz["requests"], string[], Headers[]] = [[], [], []];
  const polls: number[] = [];
  const files: string[] = [];
  const listen = { hostname: "127.0.0.1", port: 0, onListen() {} };
  const storage = Deno.serve(listen, ({ url, headers }) => {
    downloads.push(headers);
    return new Response(files[Number(new URL(url).pathname.slice(1))]);
  });

  const api = Deno.serve(listen, async (request) => {
    const [kind, id, action] = new URL(request.url).pathname.replace("/api/v1/agent/", "").split("/");
    if (kind === "artifacts") {
      return Response.json({ data: { download_url: `http://127.0.0.1:${storage.addr.port}/${id}?signature=s` } });
    }
    if (action === "cancel") return Response.json(cancelled[cancelled.push(id) - 1]);
    const index = id ? Number(id) : requests.push({ headers: request.headers, text: await request.text() }) - 1;
    const run = script[Math.min(index, script.length - 1)];
    if ("status" in run) return Response.json({ error: run.message ?? "Scripted" }, run);
    if (!id) return Response.json({ run_id: String(index) });

    const { states = ["INPROGRESS", "SUCCEEDED"], late = 0 } = run;
    const poll = polls[index] = (polls[index] ?? 0) + 1;
    const state = states[Math.min(poll, states.length) - 1];
    const uploads = Object.entries({ "ozma-answer.json": run.answer, "ozma-changes.patch": run.patch })
      .filter(([, content]) => content !== undefined && poll >= states.length + late);
    return Response.json({
      state,
      conversation_id: run.conversation,
      session_link: `https://oz.example.com/${state === "SUCCEEDED" ? "conversation" : "session"}/${id}`,
      status_message: { message: run.message },
      artifacts: uploads.map(([filename, content]) => ({
        artifact_type: "FILE",
        data: { filename, artifact_uid: String(files.push(content!) - 1) },
      })),
    });
  });
  const close = async () => void await Promise.all([api.shutdown(), storage.shutdown()]);
  const baseUrl = `http://127.0.0.1:${api.addr.port}/api/v1`;
  return { baseUrl, requests, cancelled, downloads, close, [Symbol.asyncDispose]: close };
}
