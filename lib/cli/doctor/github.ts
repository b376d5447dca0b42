/** The labels and settings of the repository on GitHub. Only reads. */
import { backendsInUse, runsCode } from "../../config/agents_in_use.ts";
import type { Config } from "../../config/config.ts";
import type { Repository } from "../../config/repository.ts";
import { Client } from "../../github/client.ts";
import type { Variables } from "../../system/process.ts";
import { connect, explainFailure } from "../connection.ts";
import { ALLOW_PULL_REQUESTS } from "../repository_settings.ts";
import { ozmaFiles, type WorkflowFile } from "../workflow_files.ts";
import { checkAllowedActions, checkEnterpriseServer, checkSecrets, checkStates, readSetting } from "./actions.ts";
import { checkLabels } from "./labels.ts";
import { checkPolicy, uncheckedPolicy } from "./policy.ts";
import { fix, pass, type Result, skip } from "./result.ts";

export async function checkGitHub(
  root: string,
  files: readonly WorkflowFile[],
  local: Repository | undefined,
  variable: Variables,
): Promise<Result[]> {
  const own = ozmaFiles(files);
  const client = await connect(root, variable);
  if (!(client instanceof Client)) return [(client.isMistake ? fix : skip)(client.reason), ...uncheckedPolicy(own)];
  try {
    const { data: repository } = await client.octokit.repos.get(client.repo);
    const server = await readSetting<{ installed_version?: string }>(client, "/meta");
    const isEnterpriseServer = server?.installed_version !== undefined;
    const results = await Promise.all([
      issuesSetting(repository.full_name, repository.archived, repository.has_issues),
      local ? [checkLabels(client, local), checkPullRequestSetting(client, local.config)] : [],
      checkStates(client, own),
      isEnterpriseServer ? checkEnterpriseServer(own) : checkPolicy(client, own, repository.private),
      checkAllowedActions(client, own),
      checkSecrets(client, own),
    ].flat());
    return results.flat();
  } catch (error) {
    return [fix(explainFailure(error, client.connection))];
  }
}

function issuesSetting(name: string, archived: boolean, hasIssues: boolean): Result {
  if (archived) return fix(`${name} is archived, so nothing can be written. Unarchive it under Settings.`);
  if (!hasIssues) return fix(`Turn on Issues for ${name}, under Settings > General > Features.`);
  return pass(`${name} has issues turned on.`);
}

async function checkPullRequestSetting(client: Client, config: Config): Promise<Result> {
  if (!backendsInUse(config).some(runsCode)) {
    return pass("This config opens no pull requests, so Actions need not be allowed to.");
  }
  const setting = await readSetting<{ can_approve_pull_request_reviews?: boolean }>(
    client,
    "actions/permissions/workflow",
  );
  const allowed = setting?.can_approve_pull_request_reviews;
  if (allowed === undefined) return skip(`Only an admin's token can see this.\n${ALLOW_PULL_REQUESTS}`);
  return allowed ? pass("Actions may create and approve pull requests.") : fix(ALLOW_PULL_REQUESTS);
}
