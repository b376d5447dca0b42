import type { Notice } from "../config/config.ts";
import type { Variables } from "../system/process.ts";

/** What sending needs of Deno's `--allow-net` (as `host:port`) and `--allow-env`. */
export function noticeNeeds(notices: readonly Notice[], variable: Variables): { hosts: string[]; variables: string[] } {
  const hosts = notices.flatMap((notice) => {
    const url = addressOf(notice, variable);
    return url ? [`${url.hostname}:${url.port || (url.protocol === "https:" ? 443 : 80)}`] : [];
  });
  return { hosts: [...new Set(hosts)], variables: [...new Set(notices.flatMap(variablesOf))] };
}

export function variablesOf(notice: Notice): string[] {
  return [notice.url_env, notice.secret_env, notice.app_id_env, notice.app_secret_env]
    .filter((name) => name !== undefined);
}

// A URL's host may hold `,` or `*`, which would widen --allow-net, and Deno will not start with an empty label
// there, or with `unix` or `vsock`, which it reads as kinds of socket.
const ONE_HOST = /^(?!unix$|vsock$)(?:[\w-]+(?:\.[\w-]+)*\.?|\[[\da-f:]+\])$/;

/** The entry's webhook, or its app's API. Undefined unless it is an HTTP(S) address of one host. */
export function addressOf(notice: Notice, variable: Variables): URL | undefined {
  const api = notice.base_url ?? (notice.type === "lark" ? "https://open.larksuite.com" : "https://open.feishu.cn");
  const url = URL.parse(notice.url_env === undefined ? api : variable(notice.url_env)?.trim() ?? "");
  return url && /^https?:$/.test(url.protocol) && ONE_HOST.test(url.hostname) ? url : undefined;
}
