/** The labels and settings of the repository on GitHub. Only reads. */
import type { Config } from "../../config/config.ts";
import type { Remote } from "../../git/checkout.ts";
import { Client, GitHubError, isFault, tolerate } from "../../github/client.ts";
import { hasName } from "../../github/model.ts";
import { list } from "../../github/paging.ts";
import type { Variables } from "../../system/process.ts";
import { ALLOW_FORK_EVENTS, ALLOW_PULL_REQUESTS, createLabels, STEERING_LABELS } from "../repository_settings.ts";
import { backendsInUse, runsCode } from "../workflow_files.ts";
import { fix, pass, type Result, skip } from "./result.ts";

export async function checkGitHub(
  remote: Remote | undefined,
  config: Config | undefined,
  variable: Variables,
): Promise<Result[]> {
  const token = variable("GITHUB_TOKEN")?.trim() || variable("GH_TOKEN")?.trim();
  if (!token) return [skip("For the labels and settings, give a token: GITHUB_TOKEN=$(gh auth token) ozma doctor")];
  if (/[^!-~]/.test(token)) return [fix("The token holds a space or another character that no token has.")];
  const repository = variable("GITHUB_REPOSITORY") || remote?.repository;
  if (!repository) {
    return [skip("No origin remote names a repository. Add one, or set GITHUB_REPOSITORY to owner/name.")];
  }
  // The token goes to no host on the word of a remote alone.
  const apiUrl = variable("GITHUB_API_URL")?.replace(/\/+$/, "") ||
    (remote?.host === "github.com" ? `https://api.${remote.host}` : undefined);
  if (!apiUrl) return [skip("The origin remote is not on github.com. Set GITHUB_API_URL to your GitHub's API.")];
  if (!URL.canParse(apiUrl)) return [fix("GITHUB_API_URL is not a URL. Write it as https://HOST/api/v3.")];

  const unused = { graphqlUrl: "", serverUrl: "", botLogin: "" };
  const client = new Client({ token, apiUrl, repository, timeoutMs: 5000, ...unused });
  try {
    return await settingsOf(client, config !== undefined && backendsInUse(config).some(runsCode));
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    return [fix(`${adviceOn(error, repository)}\n${error.report.replaceAll(token, "***")}`)];
  }
}

function adviceOn(error: GitHubError, repository: string): string {
  if (isFault(error, "token")) return "GitHub does not accept the token. Give a current one.";
  if (isFault(error, "gone", "refused")) {
    return `The token cannot read ${repository}. Check the name, and the token's access.`;
  }
  return "GitHub gave no answer that could be used. Check the network, and try again.";
}

async function settingsOf(client: Client, opensPullRequests: boolean): Promise<Result[]> {
  const { octokit, repo } = client;
  const { data: { full_name: name, archived, has_issues: hasIssues, private: isPrivate } } = await octokit.repos.get(
    repo,
  );
  const [labels, actions] = await Promise.all([
    list(client, "labels", {}, (label: { name: string }) => label.name),
    tolerate(octokit.actions.getGithubActionsDefaultWorkflowPermissionsRepository(repo), "gone", "refused"),
  ]);
  const missing = STEERING_LABELS.filter((label) => !hasName(labels.items, label));
  return [
    issuesSetting(name, archived, hasIssues),
    missing.length
      ? fix(`Create the missing labels:\n${createLabels(missing)}`)
      : pass("The labels that maintainers steer with exist."),
    pullRequestSetting(actions?.data.can_approve_pull_request_reviews, opensPullRequests),
    ...isPrivate ? [] : [skip(`This one is not checked.\n${ALLOW_FORK_EVENTS}`)],
  ];
}

function issuesSetting(name: string, archived: boolean, hasIssues: boolean): Result {
  if (archived) return fix(`${name} is archived, so nothing can be written. Unarchive it under Settings.`);
  if (!hasIssues) return fix(`Turn on Issues for ${name}, under Settings > General > Features.`);
  return pass(`${name} has issues turned on.`);
}

function pullRequestSetting(allowed: boolean | undefined, needed: boolean): Result {
  if (allowed) return pass("Actions may create and approve pull requests.");
  if (!needed) return pass("This config opens no pull requests, so Actions need not be allowed to.");
  return allowed === false
    ? fix(ALLOW_PULL_REQUESTS)
    : skip(`Only an admin's token can see this.\n${ALLOW_PULL_REQUESTS}`);
}
