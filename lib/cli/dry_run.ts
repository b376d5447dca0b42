/** `ozma dry-run`: what Ozma would post, without posting it. */
import { resolve } from "node:path";
import { loadRepository } from "../config/repository.ts";
import { WORKFLOW_NAMES, workflowsOf } from "../config/workflow_names.ts";
import { REPOSITORY_NAME } from "../dry_run/address.ts";
import type { DryRunReport, DryRunSource } from "../dry_run/dry_run.ts";
import { escapeControls, safeJson, transcript } from "../dry_run/transcript.ts";
import { unknown } from "./arguments.ts";
import { defineCommand, type Invocation, type Options, UsageError } from "./command.ts";
import { interruptible } from "./interruptible.ts";
import { showProblems } from "./show_problems.ts";
import { readWorkflowFiles } from "./workflow_files.ts";
import { writePage } from "./write_page.ts";

const OPTIONS = {
  "demo": { type: "boolean", description: "Play all of the built-in story, whatever your back end can do." },
  "fixture": { type: "string", value: "DIR", description: "Play your own fixture: a folder with fixture.yml." },
  "event": { type: "string", value: "FILE", description: "Play a saved webhook payload." },
  "event-name": {
    type: "string",
    value: "NAME",
    choices: [
      "issues",
      "issue_comment",
      "pull_request",
      "pull_request_target",
      "pull_request_review",
      "pull_request_review_comment",
      "schedule",
      "workflow_dispatch",
    ],
    description: "The saved event's name, where the payload does not tell.",
  },
  "issue": { type: "string", value: "N", description: "Read this issue of a live repository." },
  "pr": { type: "string", value: "N", description: "Read this pull request of a live repository." },
  "repo": { type: "string", value: "OWNER/NAME", description: "The live repository. By default, that of origin." },
  "workflow": {
    type: "string",
    value: "NAME",
    description: "The workflow to run on --issue, --pr or --event: a built-in one, or your own.",
  },
  "agent": { type: "boolean", description: "Ask the configured back end, which may cost money." },
  "answers": { type: "string", value: "FILE", description: "Use these recorded answers." },
  "jobs": {
    type: "string",
    value: "N",
    choices: ["1", "3"],
    description: "Play the one-job or the three-job form. By default, that of your workflow file.",
  },
  "run-hooks": { type: "boolean", description: "Run hooks' commands in the demo too." },
  "config": { type: "string", value: "FILE", description: "Use this config in place of the repository's." },
  "html": { type: "string", value: "FILE", description: "Also write a page that shows the threads and templates." },
  "json": { type: "boolean", description: "Print the report as JSON." },
} as const satisfies Options;

type Values = Invocation<typeof OPTIONS>["values"];
type Name = keyof typeof OPTIONS;

const EXCLUSIVE: readonly Name[][] = [["demo", "fixture", "event", "issue", "pr"], ["agent", "answers"], [
  "jobs",
  "issue",
  "pr",
]];
const NEEDS: readonly [Name, Name[]][] = [
  ["event-name", ["event"]],
  ["repo", ["issue", "pr"]],
  ["workflow", ["issue", "pr", "event"]],
];

function checkUsage(values: Values): void {
  const given = (names: readonly Name[]): Name[] => names.filter((name) => values[name] !== undefined);
  const flags = (names: readonly Name[], joint: string): string => names.map((name) => `--${name}`).join(joint);
  for (const names of EXCLUSIVE.map(given)) {
    if (names.length > 1) throw new UsageError(`Choose one of ${flags(names, " and ")}.`);
  }
  for (const [name, needed] of NEEDS) {
    if (given([name]).length && !given(needed).length) {
      throw new UsageError(`--${name} needs ${flags(needed, " or ")}.`);
    }
  }
  if (values.repo && !REPOSITORY_NAME.test(values.repo)) {
    throw new UsageError("Write --repo as OWNER/NAME, such as octocat/hello-world.");
  }
}

function sourceOf(values: Values, pathOf: (file: string) => string): DryRunSource {
  const { fixture, event, issue, pr, repo, workflow } = values;
  if (fixture) return { type: "fixture", path: pathOf(fixture) };
  if (event) return { type: "event", path: pathOf(event), name: values["event-name"], workflow };
  const number = issue ?? pr;
  if (!number) return { type: "demo", asConfigured: !values.demo };
  if (!/^#?[1-9]\d{0,8}$/.test(number)) throw new UsageError(`--${issue ? "issue" : "pr"} needs a number, such as 12.`);
  return { type: "live", number: Number(number.replace("#", "")), repository: repo, workflow };
}

/** A saved event may hold a fork's code, which the three-job form runs. That takes the user's own word. */
async function jobsOf({ jobs, event }: Values, root: string): Promise<1 | 3> {
  if (jobs || event) return jobs === "3" ? 3 : 1;
  const files = await readWorkflowFiles(root).catch(() => []);
  return files.some(({ text }) => /\bphase: *["']?agent\b/.test(text)) ? 3 : 1;
}

async function checkWorkflow(name: string | undefined, root: string, file: string | undefined): Promise<void> {
  if (name === undefined || WORKFLOW_NAMES.includes(name)) return;
  const { all } = workflowsOf((await loadRepository(root, { file })).config.ownWorkflows);
  if (!all.includes(name)) throw unknown("workflow", name, all);
}

async function play({ values, root, cwd, variable, terminal }: Invocation<typeof OPTIONS>): Promise<DryRunReport> {
  // A problem names its file as it was typed, wherever that is the same file.
  const pathOf = (file: string): string => resolve(file) === resolve(cwd, file) ? file : resolve(cwd, file);
  const source = sourceOf(values, pathOf);
  const configFile = values.config && resolve(cwd, values.config);
  await checkWorkflow(values.workflow, root, configFile);
  const jobs = await jobsOf(values, root);
  const { runDryRun } = await import("../dry_run/dry_run.ts");
  return await interruptible("The dry run was interrupted.", (signal) =>
    runDryRun({
      root,
      source,
      jobs,
      variable,
      configFile,
      agent: values.agent,
      answersFile: values.answers && pathOf(values.answers),
      runHooks: values["run-hooks"],
      signal,
      onStep: (title) =>
        values.agent && terminal.err.print(terminal.err.paint("dim", `Playing: ${escapeControls(title)}`)),
    }));
}

export const command = defineCommand({
  name: "dry-run",
  summary: "See what Ozma would post, without posting it.",
  details: "Plays events through the real pipeline, under this repository's config, and prints each comment, label, " +
    "review and push. Only --issue, --pr and --agent use the network. Notices are shown and never sent.",
  options: OPTIONS,
  examples: [
    ["ozma dry-run", "Play the demo as your config would"],
    ["ozma dry-run --html preview.html", "Also write a page to look at"],
    ["ozma dry-run --fixture fixtures/crash", "Play your own story"],
    ["ozma dry-run --event payload.json", "Play a saved webhook payload"],
    ["ozma dry-run --pr 12 --agent", "Review a live pull request with your agent"],
  ],
  async run(invocation) {
    const { values, cwd, terminal: { out, err } } = invocation;
    checkUsage(values);
    const report = await play(invocation);
    out.print(values.json ? safeJson(report) : transcript(report, out.paint));
    if (report.warnings.length) showProblems(err, report.warnings);
    if (values.html) {
      const { page } = await import("../dry_run/page/page.ts");
      await writePage(resolve(cwd, values.html), page(report));
      err.print(`Wrote ${values.html}`);
    }
    return report.outcome === "failed" ? 1 : 0;
  },
});
