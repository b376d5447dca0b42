/** Whether an Actions policy blocks an event of Ozma's files. A blocked event makes a failed run. */
import type { Client } from "../../github/client.ts";
import { allowForkEvents } from "../repository_settings.ts";
import type { WorkflowFile } from "../workflow_files.ts";
import { globPattern, readList, readSetting } from "./actions.ts";
import { fix, pass, type Result, skip } from "./result.ts";

interface Policy {
  readonly id: number;
  readonly name: string;
  readonly source_type: string;
  readonly enforcement: string;
  readonly conditions?: { workflow_path?: { include: string[]; exclude: string[] } } | null;
  readonly rules?: { type: string; parameters?: { allowed_events?: string[] } }[];
}

const FORK_EVENT = "pull_request_target";

export function uncheckedPolicy(files: readonly WorkflowFile[]): Result[] {
  return files.filter(({ events }) => events.includes(FORK_EVENT)).map(({ file, source }) =>
    skip(`The policy could not be read.\n${allowForkEvents(file, source)}`)
  );
}

export async function checkPolicy(
  client: Client,
  files: readonly WorkflowFile[],
  isPrivate: boolean,
): Promise<Result[]> {
  const policies = await activePolicies(client);
  const subscribes = files.some(({ events }) => events.includes(FORK_EVENT));
  const forks = subscribes
    ? []
    : [pass(`Forks wait for the sweep. To answer them at once, by ${FORK_EVENT}: ozma upgrade --fork-events on`)];
  if (!policies) return [...isPrivate ? [] : uncheckedPolicy(files), ...forks];
  const results = files.flatMap((one) => checkFile(one, policies, isPrivate));
  return [...results.length ? results : [pass("No policy blocks an event of Ozma's.")], ...forks];
}

/** The list may leave out each policy's rules. */
async function activePolicies(client: Client): Promise<Policy[] | undefined> {
  const listed = await readList<Policy>(client, "actions/policies", "policies");
  const inFull = async (policy: Policy): Promise<Policy> =>
    policy.rules ? policy : await readSetting<Policy>(client, `actions/policies/${policy.id}`) ?? policy;
  return listed && Promise.all(listed.filter(({ enforcement }) => enforcement === "active").map(inFull));
}

function checkFile({ file, source, events }: WorkflowFile, policies: readonly Policy[], isPrivate: boolean): Result[] {
  const applying = policies.filter((policy) => appliesTo(policy, file));
  const limits = applying.flatMap((policy) =>
    (policy.rules ?? []).filter(({ type }) => type === "restrict_action_events").map(({ parameters }) => ({
      policy,
      blocked: events.filter((event) => event !== "workflow_call" && !parameters?.allowed_events?.includes(event)),
    }))
  );
  // GitHub's default, which blocks the event, holds only where no policy lists events.
  if (limits.length || isPrivate || !events.includes(FORK_EVENT)) {
    return limits.filter(({ blocked }) => blocked.length).map(({ policy, blocked }) => {
      const name = `The ${policy.source_type.toLowerCase()}'s policy "${policy.name}"`;
      const advice = "Allow them there, under Settings > Actions > Policies.";
      return fix(`${name} blocks ${blocked.join(", ")} for ${file}.\n${advice}`);
    });
  }
  const isKnown = applying.every(({ rules }) => rules);
  return [(isKnown ? fix : skip)(`${allowForkEvents(file, source)}\nOr do without it: ozma upgrade --fork-events off`)];
}

function appliesTo({ conditions }: Policy, file: string): boolean {
  const { include = [], exclude = [] } = conditions?.workflow_path ?? {};
  const matches = (pattern: string): boolean => pattern === "~ALL" || globPattern(pattern).test(file);
  return (!include.length || include.some(matches)) && !exclude.some(matches);
}
