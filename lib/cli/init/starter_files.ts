/** The texts that a repository starts with. */
import ONE_JOB from "../../../docs/ozma.yml" with { type: "text" };
import THREE_JOBS from "../../../docs/ozma-three-jobs.yml" with { type: "text" };
import { type Backend, DEFAULT_LABELS } from "../../config/config.ts";
import type { IssueTemplate } from "../../config/files/issue_templates.ts";
import { configJsonSchema } from "../../config/json_schema.ts";
import { ACTION_FOLDER } from "./action_copy.ts";
import { hooksText } from "./project_hooks.ts";
import type { Project } from "./projects/project.ts";

export const SCHEMA_FILE = ".github/oz/config.schema.json";
export const SCHEMA_LINK = "# yaml-language-server: $schema=./config.schema.json";

export function workflowText(threeJobs: boolean, action: string | undefined): string {
  // The first comment line says what the file is. The rest of that comment is for those who copy it by hand.
  const text = (threeJobs ? THREE_JOBS : ONE_JOB).replaceAll("\r\n", "\n").replace(/^(#.*\n)(?:#.*\n)*/, "$1");
  return action ? text.replaceAll(`uses: ./${ACTION_FOLDER}`, `uses: ${action}`) : text;
}

export function schemaText(): string {
  return `${JSON.stringify(configJsonSchema(), null, 2)}\n`;
}

const AGENT_EXTRAS: Partial<Record<Backend, string>> = {
  command: '  command: ["./my-agent"] # your program: it reads a task as JSON, and prints its answer\n',
  openai: "  # model: the model's name, which this back end needs\n  # base_url: for a server other than OpenAI's\n" +
    "\n# The openai back end cannot edit files or run code.\n" +
    "disabled_workflows: [spec, implementation, pr-comment, verify, learn]\n",
};

export function configText(backend: Backend, projects: readonly Project[]): string {
  const hooks = projects.length
    ? `\n# For an agent that writes code: setup runs before it, and a failing check sends it back.\n${
      hooksText(projects)
    }`
    : "";
  return `${SCHEMA_LINK}
# Ozma's settings. Every key is optional; \`ozma check\` validates this file.
version: 1

agent:
  # builtin needs no model or key, and only triages and enforces.
  # For specs, code and reviews: codex, claude, oz or command. For reviews with any model: openai.
  backend: ${backend}
${AGENT_EXTRAS[backend] ?? ""}
enforce:
  # What happens to a pull request that has no ready issue: close, warn or off.
  mode: warn
${hooks}
# To reword a comment, find its id with \`ozma templates list\` and run \`ozma templates edit ID\`.
# To leave one out, list its id under silenced_comments.
`;
}

const LABELS: readonly (readonly [name: string, color: string, description: string])[] = [
  ["bug", "d73a4a", "Something does not work as it should"],
  ["enhancement", "a2eeef", "A new feature, or a change to how one works"],
  ["documentation", "0075ca", "The docs are wrong, unclear or missing"],
  ["question", "d876e3", "Asks how to do something"],
  [DEFAULT_LABELS.triaged[0], "ededed", "Has been read and labelled"],
  [DEFAULT_LABELS.needs_info[0], "fbca04", "Waits for the reporter's answer"],
  [DEFAULT_LABELS.ready_to_spec[0], "1d76db", "A maintainer wants a spec for this"],
  [DEFAULT_LABELS.ready_to_implement[0], "0e8a16", "A maintainer wants a pull request for this"],
  [DEFAULT_LABELS.plan_approved[0], "5319e7", "The spec in this pull request may be implemented"],
  [DEFAULT_LABELS.review[0], "bfd4f2", "Asks Ozma for a review"],
];

/** The usual labels, Ozma's own, and those that the repository's issue templates apply. */
export function taxonomyText(templates: readonly IssueTemplate[]): string {
  const labels = new Map<string, [string, object]>(
    LABELS.map(([name, color, description]) => [name, [name, { color, description }]]),
  );
  for (const name of templates.flatMap(({ labels }) => labels).map((name) => name.trim())) {
    if (name && name.length <= 50 && !labels.has(name.toLowerCase())) labels.set(name.toLowerCase(), [name, {}]);
  }
  return `${JSON.stringify({ labels: Object.fromEntries(labels.values()) }, null, 2)}\n`;
}
