/** Git over HTTP, through `git http-backend`. */

import { Buffer } from "node:buffer";
import type { Store } from "../../../lib/dry_run/github/model/store.ts";
import type { Reply } from "../../../lib/dry_run/github/api/route.ts";
import type { LoggedRequest } from "./server.ts";
import type { Settings } from "./settings.ts";

export async function answerGit(
  store: Store,
  settings: Settings,
  token: string,
  request: LoggedRequest,
): Promise<Reply> {
  const { method, path, query, headers } = request;
  const plain = { "content-type": "text/plain" };
  const [, credentials] = headers.authorization?.match(/^basic (.+)$/i) ?? [];
  if (credentials !== btoa(`x-access-token:${token}`)) {
    const challenge = { ...plain, "www-authenticate": 'Basic realm="GitHub"' };
    return { status: 401, headers: challenge, body: "Invalid username or token.\n" };
  }
  const [, owner, name, ...rest] = path.split("/");
  if (`${owner}/${name.replace(/\.git$/, "")}` !== store.fullName) {
    return { status: 404, headers: plain, body: "Repository not found.\n" };
  }
  if (settings.readOnlyToken && (request.writes || query.service === "git-receive-pack")) {
    return {
      status: 403,
      headers: plain,
      body: `Permission to ${store.fullName}.git denied to ${store.state.botLogin}.\n`,
    };
  }
  const output = Buffer.from(
    await store.origin.git(["http-backend"], request.body as Uint8Array, {
      GIT_PROJECT_ROOT: store.origin.directory,
      GIT_HTTP_EXPORT_ALL: "1",
      PATH_INFO: `/${rest.join("/")}`,
      REQUEST_METHOD: method,
      QUERY_STRING: new URLSearchParams(query).toString(),
      CONTENT_TYPE: headers["content-type"] ?? "",
      HTTP_CONTENT_ENCODING: headers["content-encoding"] ?? "",
      GIT_PROTOCOL: headers["git-protocol"] ?? "",
    }),
  );
  const headEnd = output.indexOf("\r\n\r\n");
  const { Status = "200", ...sent } = Object.fromEntries(
    output.subarray(0, headEnd).toString().split("\r\n").map((line) => line.split(": ")),
  );
  return { status: parseInt(Status), headers: sent, body: output.subarray(headEnd + 4) };
}
