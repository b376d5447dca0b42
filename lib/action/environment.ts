/** The only module that reads the environment. */

import { resolve } from "node:path";
import { type Environment, EnvironmentError, PHASES, wholeNumber } from "../engine/environment.ts";
import type { Variables } from "../system/process.ts";

/** Every variable that Ozma reads for itself. A back end, a hook or a notice may name more. */
export const OWN_VARIABLES = [
  "GITHUB_ACTIONS",
  "GITHUB_TOKEN",
  "GITHUB_EVENT_NAME",
  "GITHUB_EVENT_PATH",
  "GITHUB_REPOSITORY",
  "GITHUB_API_URL",
  "GITHUB_GRAPHQL_URL",
  "GITHUB_SERVER_URL",
  "GITHUB_WORKSPACE",
  "GITHUB_RUN_ID",
  "GITHUB_OUTPUT",
  "GITHUB_STEP_SUMMARY",
  "RUNNER_TEMP",
  "TMPDIR",
  "OZMA_AGENT_API_KEY",
  "OZMA_NUMBER",
  "OZMA_DRY_RUN",
  "OZMA_BOT_LOGIN",
  "OZMA_PHASE",
  "OZMA_STATE_DIR",
  "OZMA_SAME_CHECKOUT",
  "OZMA_TASKS_DIGEST",
  "OZMA_BACKLOG",
  "OZMA_SHARD",
  "OZMA_REQUEST_TIMEOUT_SECONDS",
  "SELF_IMPROVEMENT_REVIEWERS",
  "SELF_IMPROVEMENT_BASE_BRANCH",
] as const;

/** A variable of this process. One that Deno's permissions do not cover counts as unset. */
export const processVariable: Variables = (name) => {
  const allowed = name !== "" && Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
  return allowed ? Deno.env.get(name) : undefined;
};

function flag(name: string, value = "false"): boolean {
  if (/^(true|1|yes|on)$/i.test(value.trim())) return true;
  if (/^(false|0|no|off)$/i.test(value.trim())) return false;
  throw new EnvironmentError(`${name} is "${value}". Give true or false.`);
}

function backlogOf(size: number | undefined, text: string | undefined): Environment["backlog"] {
  const [shard, shards] = /^(\d+)\/(\d+)$/.exec(text?.trim() ?? "1/1")?.slice(1).map(Number) ?? [0, 0];
  if (shard < 1 || shard > shards) {
    throw new EnvironmentError(`OZMA_SHARD is "${text}". Give a share such as 2/4, from 1/4 to 4/4.`);
  }
  if (text && !size) {
    throw new EnvironmentError("OZMA_SHARD splits a backlog. Set OZMA_BACKLOG too, to the number of issues to take.");
  }
  return size ? { size, shard, shards } : undefined;
}

export function readEnvironment(source: Variables = processVariable): Environment {
  const variable: Variables = (name) => source(name) || undefined;
  const own: (name: (typeof OWN_VARIABLES)[number]) => string | undefined = variable;
  const url = (name: (typeof OWN_VARIABLES)[number]): string | undefined => own(name)?.replace(/\/+$/, "");

  const phase = PHASES.find((name) => name === (own("OZMA_PHASE")?.trim() ?? "all"));
  if (!phase) throw new EnvironmentError(`OZMA_PHASE is "${own("OZMA_PHASE")}". Give one of: ${PHASES.join(", ")}.`);
  const timeoutMs = Number(own("OZMA_REQUEST_TIMEOUT_SECONDS") ?? 15) * 1000;
  if (!(timeoutMs > 0 && timeoutMs <= 600_000)) {
    throw new EnvironmentError("OZMA_REQUEST_TIMEOUT_SECONDS must be a number above 0, and at most 600.");
  }
  const apiUrl = url("GITHUB_API_URL") ?? "";
  const tempRoot = resolve(own("RUNNER_TEMP") ?? own("TMPDIR") ?? "/tmp");
  const reviewers = own("SELF_IMPROVEMENT_REVIEWERS");
  return {
    variable,
    token: own("GITHUB_TOKEN") ?? "",
    eventName: own("GITHUB_EVENT_NAME") ?? "",
    eventPath: own("GITHUB_EVENT_PATH"),
    repository: own("GITHUB_REPOSITORY") ?? "",
    apiUrl,
    graphqlUrl: url("GITHUB_GRAPHQL_URL") ?? `${apiUrl.replace(/\/v3$/, "")}/graphql`,
    serverUrl: url("GITHUB_SERVER_URL") ?? "",
    workspace: resolve(own("GITHUB_WORKSPACE") ?? "."),
    runId: own("GITHUB_RUN_ID") ?? "",
    outputPath: own("GITHUB_OUTPUT"),
    summaryPath: own("GITHUB_STEP_SUMMARY"),
    tempRoot,
    stateDir: resolve(own("OZMA_STATE_DIR") ?? `${tempRoot}/ozma`),
    phase,
    tasksDigest: own("OZMA_TASKS_DIGEST")?.trim(),
    sameCheckout: flag("OZMA_SAME_CHECKOUT", own("OZMA_SAME_CHECKOUT")),
    number: wholeNumber("OZMA_NUMBER", own("OZMA_NUMBER")),
    dryRun: flag("OZMA_DRY_RUN", own("OZMA_DRY_RUN")),
    botLogin: own("OZMA_BOT_LOGIN")?.trim().replace(/^@/, "") ?? "github-actions[bot]",
    backlog: backlogOf(wholeNumber("OZMA_BACKLOG", own("OZMA_BACKLOG")), own("OZMA_SHARD")),
    timeoutMs,
    learnReviewers: reviewers?.split(/[\s,]+/).filter(Boolean).map((login) => login.replace(/^@/, "")),
    learnBaseBranch: own("SELF_IMPROVEMENT_BASE_BRANCH")?.trim(),
  };
}

/** Checked only once there is work, so that an event that is none of Ozma's business needs nothing. */
export function requireGitHub({ token, repository, apiUrl, serverUrl, phase, dryRun }: Environment): void {
  const missing = Object.entries({
    GITHUB_REPOSITORY: /^[^/\s]+\/[^/\s]+$/.test(repository),
    GITHUB_API_URL: phase === "agent" || URL.canParse(apiUrl),
    GITHUB_SERVER_URL: phase === "agent" || URL.canParse(serverUrl),
    GITHUB_TOKEN: phase === "agent" || dryRun || token,
  }).filter(([, present]) => !present).map(([name]) => name);
  if (!missing.length) return;
  const advice = "Run Ozma through its action, or try it locally with `ozma dry-run`.";
  throw new EnvironmentError(`Not set, or not valid: ${missing.join(", ")}. ${advice}`);
}

/** The runner's variables alone, which are always valid. */
export function withoutInputs(source: Variables): Variables {
  return (name) => name.startsWith("OZMA_") ? undefined : source(name);
}

/**
 * git trusts the CA in SSL_CERT_FILE, but Deno reads that variable only as part of the system's store. Call this before
 * the first request, at which Deno reads its store.
 */
export function trustPrivateCa(): void {
  const store = "DENO_TLS_CA_STORE";
  const isNamed = processVariable("SSL_CERT_FILE") || processVariable("SSL_CERT_DIR");
  const maySet = Deno.permissions.querySync({ name: "env", variable: store }).state === "granted";
  if (isNamed && maySet && !processVariable(store)) Deno.env.set(store, "mozilla,system");
}
