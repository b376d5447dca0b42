/** Which GitHub, and which repository on it, a live dry run reads. */

import type { Remote } from "../git/checkout.ts";
import type { Variables } from "../system/process.ts";

export interface Address {
  /** `owner/name` */
  readonly repository: string;
  readonly apiUrl: string;
  readonly serverUrl: string;
  /** The `origin` remote is another repository, so the user's checkout does not hold this one's code. */
  readonly elsewhere: boolean;
}

const PUBLIC = { host: "github.com", apiUrl: "https://api.github.com" };

export const REPOSITORY_NAME = /^[\w-][\w.-]*\/(?!\.\.?$)[\w.-]+$/;

export function addressOf(named: string | undefined, remote: Remote | undefined, variable: Variables): Address {
  const { host, repository: origin } = remote ?? {};
  const repository = named ?? origin;
  if (!repository) throw new Error("No `origin` remote names a repository on GitHub. Give one with --repo OWNER/NAME.");
  if (!REPOSITORY_NAME.test(repository)) throw new Error(`Write the repository as OWNER/NAME, not "${repository}".`);

  const given = variable("GITHUB_API_URL")?.replace(/\/+$/, "");
  if (given && !/^https?:$/.test(URL.parse(given)?.protocol ?? "")) {
    throw new Error("GITHUB_API_URL is not a URL. Write it like https://github.example/api/v3.");
  }
  // The API is never guessed from the remote: the token would go to whatever host that names.
  if (!given && !named && host !== PUBLIC.host) {
    throw new Error(
      `The \`origin\` remote is on ${host}. Set GITHUB_API_URL to its API, or name a repository on ${PUBLIC.host} with --repo.`,
    );
  }
  const apiUrl = given || PUBLIC.apiUrl;
  const serverUrl = variable("GITHUB_SERVER_URL")?.replace(/\/+$/, "") ||
    apiUrl.replace(/\/api\/v3$/, "").replace("://api.", "://");
  return { repository, apiUrl, serverUrl, elsewhere: !!origin && origin.toLowerCase() !== repository.toLowerCase() };
}
