import { collect, formatProblem, type Problem } from "../config/problems.ts";
import { loadRepository } from "../config/repository.ts";
import { askCheckout, type Checkout } from "../git/checkout.ts";
import { counted } from "../system/counted.ts";
import { defineCommand } from "./command.ts";
import { checkAgents } from "./doctor/agents.ts";
import { checkGitHub } from "./doctor/github.ts";
import { fix, pass, type Result, skip } from "./doctor/result.ts";
import { checkWorkflows } from "./doctor/workflow.ts";
import { JSON_OPTION, printJson } from "./json.ts";
import { oneLine } from "./show_problems.ts";
import { readWorkflowFiles } from "./workflow_files.ts";

const STYLES = { pass: "green", fix: "red", skip: "dim" } as const;

async function checkGit(checkout: Checkout): Promise<Result> {
  const version = await askCheckout(checkout, "--version");
  if (!version) return fix("Install git, and put it on PATH.");
  if (await askCheckout(checkout, "rev-parse", "--show-toplevel")) return pass(version);
  return fix(`${checkout.root} is not a git repository. Run ozma in a clone, or run \`git init\`.`);
}

export const command = defineCommand({
  name: "doctor",
  summary: "Check git, the config, the agent, the workflow files and GitHub's settings",
  details: "Changes nothing, and calls no model. GitHub is read only if GITHUB_TOKEN or GH_TOKEN is set.",
  options: { json: JSON_OPTION },
  examples: [
    ["ozma doctor", "Check this clone"],
    ["GITHUB_TOKEN=$(gh auth token) ozma doctor", "The labels and repository settings too"],
  ],
  async run({ values, root, variable, terminal: { out, err } }) {
    const found: (Result & { area: string })[] = [];
    const report = (area: string, results: readonly Result[]): void => {
      for (const { status, detail } of results) {
        found.push({ area, status, detail });
        const text = detail.split("\n").map(oneLine).join(`\n${" ".repeat(16)}`);
        if (!values.json) out.print(`${out.paint(STYLES[status], status.padEnd(4))}  ${area.padEnd(8)}  ${text}`);
      }
    };

    report("git", [await checkGit({ root, variable })]);
    const problems: Problem[] = [];
    const repository = await collect(problems, () => loadRepository(root));
    const config = repository?.config;
    report("config", problems.map((problem) => fix(formatProblem(problem))));
    if (repository) {
      const { bundled, configFile, warnings } = repository;
      const state = bundled ? `There is no ${configFile}, so the bundled config is used.` : `${configFile} is valid.`;
      report("config", [pass([state, ...warnings.map(formatProblem)].join("\n"))]);
    }
    const files = await readWorkflowFiles(root);
    report("agent", config ? await checkAgents(root, files, config, variable) : [skip("Mend the config first.")]);
    report("workflow", await checkWorkflows(root, files, config, variable));
    report("github", await checkGitHub(root, files, repository, variable));

    const faults = found.filter(({ status }) => status === "fix").length;
    const verdict = faults ? `${counted(faults, "thing")} to fix.` : "Nothing to fix.";
    if (values.json) printJson(out, found);
    else err.print(err.paint(faults ? "red" : "green", verdict));
    return faults ? 1 : 0;
  },
});
