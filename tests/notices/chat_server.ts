import type { Notice } from "../../lib/config/config.ts";
import { type News, sendNotices } from "../../lib/notices/notices.ts";

export const NEWS: News = {
  repository: "acme/widgets",
  workflow: "spec",
  outcome: "waiting",
  number: 7,
  title: "Spec ready",
  text: "Add export\nApprove the spec.",
  button: "Open",
  url: "https://github.com/acme/widgets/pull/8",
};

export const QUICK = { timeoutMs: 20_000, pausesMs: [1, 1], longestPauseMs: 100 };

type Answer = (request: Request) => Response | Promise<Response>;

export const say = (body: string | object, status = 200, headers = {}): Answer => () =>
  new Response(typeof body === "string" ? body : JSON.stringify(body), { status, headers });

/** A server on loopback that gives the answers in turn, then repeats the last, and a way to send it notices. */
export function chatServer(...answers: Answer[]) {
  const requests: { path: string; headers: Headers; body: string }[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname, search } = new URL(request.url);
    const seen = { path: pathname + search, headers: new Headers(request.headers), body: await request.text() };
    return answers[Math.min(requests.push(seen), answers.length) - 1](request);
  });
  const origin = `http://127.0.0.1:${server.addr.port}`;
  const variables: Record<string, string> = { URL: `${origin}/hook/t0ken`, SECRET: "s3cret", APP_ID: "cli_1" };
  const warnings: string[] = [];
  const host = {
    variable: (name: string) => variables[name],
    warn: (line: string) => warnings.push(line),
    dryRun: false,
  };
  return {
    origin,
    requests,
    variables,
    warnings,
    host,
    json: (index = 0) => JSON.parse(requests[index].body),
    send: (notices: Notice[], news: Partial<News> = {}, patience = QUICK) =>
      sendNotices(notices, { ...NEWS, ...news }, host, patience),
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

export function entry(type: Notice["type"], rest: Partial<Notice> = {}): Notice {
  const secret_env = type === "slack" ? undefined : "SECRET";
  return { type, url_env: "URL", secret_env, outcomes: ["failed", "waiting"], ...rest };
}

export function appEntry(base_url: string | undefined, type: Notice["type"] = "feishu"): Notice {
  return { type, app_id_env: "APP_ID", app_secret_env: "SECRET", chat_id: "oc_1", base_url, outcomes: ["waiting"] };
}
