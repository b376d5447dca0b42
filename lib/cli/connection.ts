/** Reaching the user's repository on GitHub from their own machine. */
import { readOrigin } from "../git/checkout.ts";
import { Client, type Connection, GitHubError, isFault } from "../github/client.ts";
import type { Variables } from "../system/process.ts";

/** Why there is no client. `isMistake` is false where something was merely not given. */
export interface Unreachable {
  readonly reason: string;
  readonly isMistake: boolean;
}

/** @param ifAbsent what to say where none is set */
export function readToken(variable: Variables, ifAbsent: string): string | Unreachable {
  const token = variable("GITHUB_TOKEN")?.trim() || variable("GH_TOKEN")?.trim();
  if (!token) return { reason: ifAbsent, isMistake: false };
  if (!/[^!-~]/.test(token)) return token;
  return { reason: "The token holds a space or another character that no token has.", isMistake: true };
}

export async function connect(root: string, variable: Variables): Promise<Client | Unreachable> {
  const lacking = (reason: string): Unreachable => ({ reason, isMistake: false });
  const token = readToken(variable, "For the labels and settings, give a token: export GITHUB_TOKEN=$(gh auth token)");
  if (typeof token !== "string") return token;
  const remote = await readOrigin({ root, variable });
  const repository = variable("GITHUB_REPOSITORY") || remote?.repository;
  if (!repository) {
    return lacking("No origin remote names a repository. Add one, or set GITHUB_REPOSITORY to owner/name.");
  }
  // The token goes to no host on the word of a remote alone.
  const apiUrl = variable("GITHUB_API_URL")?.replace(/\/+$/, "") ||
    (remote?.host === "github.com" ? `https://api.${remote.host}` : undefined);
  if (!apiUrl) return lacking("The origin remote is not on github.com. Set GITHUB_API_URL to your GitHub's API.");
  if (!URL.canParse(apiUrl)) {
    return { reason: "GITHUB_API_URL is not a URL. Write it as https://HOST/api/v3.", isMistake: true };
  }
  return new Client({ token, apiUrl, repository, timeoutMs: 5000, graphqlUrl: "", serverUrl: "", botLogin: "" });
}

/** What went wrong with a request, and the fix. Any other error is thrown on. */
export function explainFailure(
  error: unknown,
  { token, repository }: Pick<Connection, "token" | "repository">,
): string {
  if (!(error instanceof GitHubError)) throw error;
  return `${adviceOn(error, repository)}\n${error.report.replaceAll(token, "***")}`;
}

function adviceOn(error: GitHubError, repository: string): string {
  if (isFault(error, "token")) return "GitHub does not accept the token. Give a current one.";
  if (isFault(error, "limited")) return "GitHub's rate limit is used up. Try again later.";
  if (isFault(error, "gone", "refused")) {
    return `The token cannot read ${repository}, or may not do this. Check the name, and the token's access.`;
  }
  return "GitHub gave no answer that could be used. Check the network, and try again.";
}
