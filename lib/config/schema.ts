/** The config's keys, types, defaults and descriptions. The same schema yields docs/config.schema.json. */
import * as z from "zod";
import {
  BACKENDS,
  DEFAULT_HANDLE,
  DEFAULT_LABELS,
  EFFORTS,
  HANDLE,
  HOOK_EVENTS,
  type LabelRole,
  NOTICE_OUTCOMES,
  SEVERITIES,
  WORKFLOW_NAMES,
} from "./config.ts";
import { explained } from "./yaml/schema_issues.ts";
import { MAX_FILE_BYTES } from "./files/text_file.ts";
import { plainName as name } from "./checks/plain_name.ts";
import { agentVariable, otherVariable } from "./checks/variable_names.ts";

/** No job of GitHub's lasts longer than five days. */
const MAX_MINUTES = 5 * 24 * 60;

const text = z.string().trim().min(1);
const count = z.int().min(0);
/** A repository may have workflows of its own, so the names are checked in checks/workflow_names.ts. */
const workflows = z.array(z.string().meta({ examples: WORKFLOW_NAMES }));
const someWorkflows = workflows.min(
  1,
  explained("an empty list can never match", "Name a workflow, or remove the key to mean all of them."),
);

function login(pattern: RegExp, example: string): z.ZodString {
  return z.string().trim().regex(pattern, explained("this is not a GitHub login", `Write one name, like ${example}.`))
    .overwrite((value) => value.replace(/^@/, ""));
}

function labelsFor(role: LabelRole, meaning: string): z.ZodDefault<z.ZodType<string[], string | string[]>> {
  return z.union([name.transform((label) => [label]), z.array(name)]).default(DEFAULT_LABELS[role]).describe(meaning);
}

const specFolder = name.overwrite((path) => path.replace(/^\.?\/|\/+$/g, "")).refine(
  (path) => /^(?:[\w.-]+\/)*[\w.-]*\$\{number\}[\w.-]*$/.test(path) && !/(^|\/)\.(\.?|git)\//.test(path),
  explained("this is not a folder whose last part holds ${number}", "Write one like docs/rfcs/${number}."),
);

const branchPrefix = z.string().trim().refine(
  (prefix) => /^(\w[\w.-]*\/)*(\w[\w.-]*)?$/.test(prefix) && !/\.\.|\.lock\//.test(prefix),
  explained("no branch's name can start with this", "Write one like ozma/ or bot-."),
);

function address(plain: string): z.ZodString {
  return z.string().trim().refine(
    (value) => new RegExp(`^${plain}s?://\\S+$`, "i").test(value) && URL.canParse(value),
    explained(`this is not a ${plain}s:// or ${plain}:// URL`, `Write it in full, like ${plain}s://example.com/v1.`),
  );
}

const isRegExp = (source: string): boolean => {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
};

export const agentOverrides = z.strictObject({
  backend: z.enum(BACKENDS).describe("What does the thinking. builtin needs no model, and only triages and enforces."),
  command: z.array(z.string()).refine(
    ([program]) => Boolean(program?.trim()),
    explained("no program is named", 'List the program and then its arguments, like ["./my-agent", "--fast"].'),
  ).describe(
    "The program and its arguments: the agent itself for command and acp, another binary for codex and claude.",
  ),
  args: z.array(z.string()).max(200).describe("More arguments for the agent's own program."),
  allow_unsafe_args: z.boolean().describe("Whether args may undo the sandbox or load the work tree's settings."),
  model: name.describe("The model's name, as its provider spells it."),
  effort: z.enum(EFFORTS).describe("How hard the model thinks. Unset, it depends on the task."),
  max_prompt_tokens: z.int().min(1000).max(2_000_000)
    .describe("The size of a prompt, at four characters a token. By default 75000, less if the model refuses that."),
  key_env: agentVariable.describe("The variable that holds this back end's key. By default, OZMA_AGENT_API_KEY."),
  base_url: address("http").describe("The base URL of the model's API."),
  url: address("ws").describe("For codex: the WebSocket address of an app server that is already running."),
  url_auth: z.enum(["header", "query"]).describe("How the token reaches that server: a bearer header, or ?token=."),
  env: z.array(agentVariable).describe("The names of variables to pass on to the agent. Never a GitHub token."),
  network: z.boolean().describe("Whether the agent's commands, in a sandbox, may reach more than loopback."),
  handle: login(HANDLE, DEFAULT_HANDLE).describe("The name that people mention and assign."),
  timeout_minutes: z.number().positive().max(MAX_MINUTES).describe("How long the agent may work on one task."),
  profile: name.describe("The subfolder of .github/oz/prompts whose prompts come first."),
}).partial();

const { shape } = agentOverrides;

export const agent = z.strictObject({
  ...shape,
  backend: shape.backend.default("builtin"),
  url_auth: shape.url_auth.default("header"),
  env: shape.env.default([]),
  network: shape.network.default(false),
  handle: shape.handle.default(DEFAULT_HANDLE),
  timeout_minutes: shape.timeout_minutes.default(30),
  workflows: z.object(Object.fromEntries(WORKFLOW_NAMES.map((workflow) => [
    workflow,
    agentOverrides.optional().describe(`Agent settings for the ${workflow} workflow alone.`),
  ]))).catchall(agentOverrides.optional()).default({}).describe("Any agent setting, for one workflow."),
});

export const hook = z.strictObject({
  event: z.enum(HOOK_EVENTS).describe("When the hook runs."),
  name: text.optional().describe("What logs and comments call it. By default, the start of its command or prompt."),
  command: text.optional().describe("A shell command. It gets its context as JSON on standard input."),
  prompt: text.optional().describe("Text for the agent. The command's output follows it."),
  workflows: someWorkflows.optional().describe("The workflows that it applies to. By default, all."),
  match: z.string().min(1).refine(
    isRegExp,
    explained("this is not a valid regular expression", 'Write one like "shell|edit"; anything at all is ".*".'),
  ).optional().describe("A regular expression on the tool's name, or on the effect's kind."),
  paths: z.array(text).optional().describe("Gitignore patterns: the hook runs only if a file at hand matches."),
  block: z.boolean().optional()
    .describe("Whether a non-zero exit or a timeout stops what the hook guards. By default, only setup blocks."),
  timeout_seconds: z.number().positive().max(MAX_MINUTES * 60).optional()
    .describe("How long the command may run. By default 30, and 900 for setup."),
  env: z.array(otherVariable).default([]).describe(
    "The names of variables to pass on. Never a token or the model's key.",
  ),
});

export const notice = z.strictObject({
  type: z.enum(["feishu", "lark", "slack", "webhook"]).describe("The service; webhook is signed JSON to any URL."),
  url_env: otherVariable.optional().describe("The name of the variable that holds the webhook's URL."),
  secret_env: otherVariable.optional().describe("The name of the variable that holds the signing secret."),
  app_id_env: otherVariable.optional().describe("The name of the variable that holds a Feishu or Lark app's id."),
  app_secret_env: otherVariable.optional().describe("The name of the variable that holds that app's secret."),
  chat_id: name.optional().describe("The chat that the app posts to."),
  base_url: address("http").optional().describe("The base URL of the app's API, where it is not the service's own."),
  workflows: someWorkflows.optional().describe("The workflows to report on. By default, all."),
  outcomes: z.array(z.enum(NOTICE_OUTCOMES)).min(1).default(["failed", "waiting"])
    .describe("The outcomes to report. waiting means that something waits for a maintainer."),
});

const selection = z.strictObject({
  authors: z.array(login(HANDLE, "octocat")).default([]).describe("Pull requests by these accounts."),
  labels: z.array(name).default([]).describe("Pull requests with one of these labels."),
  paths: z.array(text).default([]).describe("Files that match these gitignore patterns."),
}).prefault({});

export const configSchema = z.object({
  version: z.literal(1, explained("this Ozma reads only version 1 of the config", "Write version: 1.")).default(1)
    .describe("The version of this file's format."),
  // These two are checked against the registry, in read_wording.ts.
  workflow_comments: z.unknown().optional().describe("Your own wording: namespace, then key, then markdown."),
  silenced_comments: z.array(text).default([]).describe("Template ids that say nothing. The work is still done."),
  agent: agent.prefault({}).describe("The agent that does the thinking."),
  disabled_workflows: workflows.default([]).describe("Workflows that never run."),
  labels: z.strictObject({
    triaged: labelsFor("triaged", "Triage has ended."),
    needs_triage: labelsFor("needs_triage", "Taken off when triage ends."),
    needs_info: labelsFor("needs_info", "The issue waits for its reporter's answer."),
    ready_to_spec: labelsFor("ready_to_spec", "A maintainer wants a spec."),
    ready_to_implement: labelsFor("ready_to_implement", "A maintainer wants a pull request."),
    plan_approved: labelsFor("plan_approved", "The spec in this pull request may be implemented."),
    review: labelsFor("review", "Asks Ozma for a review."),
  }).prefault({}).describe("A name or a list for each role. Ozma applies the first and recognizes all; [] is none."),
  specs: z.strictObject({
    folder: specFolder.default("specs/GH${number}").describe("The folder of an issue's specs."),
  }).prefault({}).describe("Where specs are kept."),
  branches: z.strictObject({
    prefix: branchPrefix.default("oz-agent/").describe("What the names of Ozma's branches start with."),
  }).prefault({}).describe("Ozma's own branches."),
  comments: z.strictObject({
    progress: z.enum(["auto", "always", "never"]).default("auto")
      .describe("Whether work posts a start comment. With auto, only long work that a maintainer asked for does."),
  }).prefault({}).describe("When Ozma comments."),
  enforce: z.strictObject({
    mode: z.enum(["close", "warn", "off"]).optional().describe(
      "What happens to a pull request with no ready issue. Unset, auto warns if the repository has the ready label, and enforce by name closes.",
    ),
    exempt: selection.describe("What needs no ready issue."),
  }).prefault({}).describe("The contribution policy."),
  review: z.strictObject({
    verdicts: z.boolean().default(false).describe("Approve or request changes on outsiders' code pull requests."),
    ignore: selection.describe("What is not reviewed unasked."),
    min_severity: z.enum(SEVERITIES).default("nit").describe("The least severe finding that is posted."),
    max_comments: count.max(100).default(30).describe("The most inline comments in one review."),
    max_parts: z.int().min(1).max(20).default(4).describe("The most prompts for one round of a large pull request."),
    verify: z.boolean().optional()
      .describe("Whether a second agent tries to refute each finding. Unset, it does, except with command and oz."),
  }).prefault({}).describe("Pull request reviews."),
  fix: z.strictObject({
    attempts: count.max(10).default(0).describe(
      "Automatic tries at failing checks on one of Ozma's own pull requests.",
    ),
  }).prefault({}).describe("Repairs of failing checks and conflicts."),
  commits: z.strictObject({
    signed: z.enum(["auto", "always", "never"]).default("auto")
      .describe("Whether GitHub makes and signs them. With auto, it does where a rule demands it."),
  }).prefault({}).describe("Ozma's commits."),
  triage: z.strictObject({
    prior_triage_labels: z.array(name).default(["triaged"]).describe("Labels that mark an issue as already triaged."),
    bot_author_allowlist: z.array(login(HANDLE, '"renovate[bot]"')).default([]).describe(
      "Bots whose issues are triaged.",
    ),
    comment: z.enum(["auto", "never"]).default("auto").describe("With never, triage only sets labels."),
    labels: z.strictObject({
      allow: z.array(name).default([]).describe("The only labels that it may apply. An empty list is every label."),
      deny: z.array(name).default([]).describe("Labels that it never applies, even if allowed."),
    }).prefault({}).describe("Bounds on triage's labels: names, with * for any text."),
  }).prefault({}).describe("Issue triage."),
  self_improvement: z.strictObject({
    reviewers: z.array(login(/^@?[A-Za-z0-9][\w-]*(\/[\w.-]+)?$/, "octocat or my-org/my-team")).optional()
      .describe("Who is asked to review. Unset, the stakeholders of the changed files; an empty list, nobody."),
    base_branch: name.regex(
      /^[^\s~^:?*[\\-][^\s~^:?*[\\]*$/,
      explained("this is not a branch's name", "Name one, or write auto."),
    )
      .default("auto").describe("The branch that the pull requests go into; auto is the default branch."),
  }).prefault({}).describe("The pull requests that the learn workflow opens."),
  budgets: z.strictObject({
    runs_per_thread: count.default(8).describe("The most on one issue or pull request."),
    runs_per_day: count.default(50).describe("The most in a day, in the whole repository."),
  }).prefault({}).describe("Caps on the agent runs that people who are not maintainers can cause."),
  sweep: z.strictObject({
    lookback_hours: z.number().positive().max(24 * 366).default(24).describe("How far back it looks."),
    max_items: z.int().min(1).default(10).describe("The most issues and pull requests that one sweep takes."),
    reserve_requests: count.default(200).describe("It stops when GitHub's rate limit has this many requests left."),
  }).prefault({}).describe("The scheduled search for what events missed."),
  instructions: z.strictObject({
    fallback_names: z.array(name.refine(
      (value) => value.split(/[\\/]/).every((part) => part !== "" && part !== ".."),
      explained("this does not name a file inside the folder", "Write a file's name, like CLAUDE.md."),
    )).default(["CLAUDE.md", ".cursorrules"]).describe("The files to try, in order, in a folder with no AGENTS.md."),
    max_bytes: count.max(MAX_FILE_BYTES).default(32768).describe("How much of them goes into one prompt, in all."),
  }).prefault({}).describe("The repository's instructions for agents."),
  hooks: z.array(hook).default([]).describe("Your own commands and prompts around each run, in the order written."),
  notify: z.array(notice).default([]).describe("Chat notices."),
});
