/** The run's way to the repository's origin, and the commits that it makes there. */

import type { Origin, Remote } from "../git/origin.ts";
import { BranchRules } from "../github/branch_rules.ts";
import type { Client } from "../github/client.ts";
import type { PushEffect } from "../github/effects.ts";
import type { Signature } from "../github/signature.ts";
import type { Runtime } from "./runtime.ts";

const ACTIONS_BOT = { login: "github-actions[bot]", id: 41898282 };
const SUBJECT_LENGTH = 100;

/** How pushes meet the repository's rules. */
async function pushRules(
  { config, github }: Runtime,
  client: Client,
): Promise<Pick<Remote, "signer" | "refusingRules">> {
  const { ApiSigner } = await import("../github/git_data.ts");
  const rules = new BranchRules(client);
  const mode = config.commits.signed;
  const canSign = mode !== "never";
  return {
    signer: canSign ? new ApiSigner(client, mode, rules, () => github.defaultBranch()) : undefined,
    refusingRules: (branch, exists) => rules.refusing(branch, { creates: !exists, canSign }),
  };
}

export async function openOrigin(runtime: Runtime, client: Client): Promise<Origin> {
  const { variable, workspace, token, timeoutMs, phase, dryRun } = runtime.environment;
  const [{ Store }, { Origin }] = await Promise.all([import("../git/store.ts"), import("../git/origin.ts")]);
  const store = await Store.open(variable, workspace, await runtime.tempDir());
  const url = runtime.options.originUrl ?? store.originUrl;
  const pushes = phase === "all" && !dryRun;
  const origin = new Origin(store, { url, token, timeoutMs, pushes, ...await pushRules(runtime, client) });
  if (!store.borrows && phase !== "agent") await origin.obtain(store.head, "HEAD");
  return origin;
}

export async function pushCommit(runtime: Runtime, effect: PushEffect, signature: Signature): Promise<void> {
  const { branch, base, staysInPlace, parents, tree, subject, coAuthor, date } = effect;
  const email = ({ login, id }: { login: string; id: number }): string =>
    `${id ? `${id}+` : ""}${login}@users.noreply.${new URL(runtime.serverUrl).hostname}`;
  const bot = runtime.botLogin === ACTIONS_BOT.login ? ACTIONS_BOT : { login: runtime.botLogin, id: 0 };
  const trailer = coAuthor ? `Co-authored-by: ${coAuthor.login} <${email(coAuthor)}>\n` : "";
  await (await runtime.git()).publish(branch, {
    base,
    staysInPlace,
    parents,
    tree,
    message: `${signature.title(subject, SUBJECT_LENGTH) || branch}\n\n${trailer}`,
    request: signature.origin.request,
    author: { name: bot.login, email: email(bot) },
    date,
  });
}
