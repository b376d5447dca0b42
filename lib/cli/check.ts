import { resolve } from "node:path";
import { agentFor, type Config, type Hook, type Notice } from "../config/config.ts";
import { annotation, collect, type Problem } from "../config/problems.ts";
import { loadRepository, type Repository } from "../config/repository.ts";
import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import { variablesOf } from "../notices/needs.ts";
import { counted } from "../system/counted.ts";
import { defineCommand } from "./command.ts";
import { JSON_OPTION, printJson } from "./json.ts";
import { oneLine, showProblems, tally } from "./show_problems.ts";
import type { Stream } from "./terminal.ts";

export const command = defineCommand({
  name: "check",
  summary: "Validate the config, taxonomy, stakeholders, prompts, skills and your own workflows",
  details: "Lists what a run would use, hooks and notices included. In Actions, each problem is also an annotation.",
  options: {
    config: { type: "string", value: "FILE", description: "Check this file in place of the repository's config" },
    strict: { type: "boolean", description: "Fail on a warning too, such as a misspelt section" },
    json: { ...JSON_OPTION, description: "Print {ok, problems}, and when ok also config, hooks and notices" },
  },
  examples: [
    ["ozma check", "Find every mistake before a run does"],
    ["ozma check --strict", "In CI, where nobody reads warnings"],
    ["ozma check --config draft.yml", "Try a config before putting it in place"],
  ],
  async run({ values, cwd, root, variable, terminal: { out, err } }) {
    const problems: Problem[] = [];
    const file = values.config && resolve(cwd, values.config);
    const repository = await collect(problems, () => loadRepository(root, { file }));
    problems.push(...repository?.warnings ?? []);
    const ok = repository !== undefined && !problems.some(({ failsCheck }) => failsCheck || values.strict);

    if (variable("GITHUB_ACTIONS") === "true") {
      // The runner reads both streams, and JSON must stand alone on its own.
      for (const problem of problems) (values.json ? err : out).print(annotation(problem));
    }
    if (values.json) {
      const { hooks, notify: notices, ownWorkflows: workflows } = repository?.config ?? {};
      const config = repository && (repository.bundled ? null : repository.configFile);
      printJson(out, { ok, config, problems, hooks, notices, workflows });
    } else {
      showProblems(err, problems);
      if (repository) describe(out, repository);
      const styleIfValid = problems.length ? "yellow" : "green";
      err.print(err.paint(ok ? styleIfValid : "red", tally(problems)));
      const cause = values.strict ? "With --strict, a warning" : "A warning that stops some of the work";
      if (repository && !ok) err.print(`${cause} fails the check.`);
    }
    return ok ? 0 : 1;
  },
});

function describe(out: Stream, repository: Repository): void {
  const { agent, wording, disabled_workflows, hooks, notify } = repository.config;
  const exceptions = Object.entries(agent.workflows).flatMap(([name, { backend }]) =>
    backend ? [`${name}: ${backend}`] : []
  );
  const skills = [
    ...Object.keys(repository.skills).map((name) => `${name}-local`),
    ...repository.verificationSkills.map(({ name }) => name),
  ];
  const some = (count: number, noun: string): string[] => count ? [counted(count, noun)] : [];
  const inOneRow = (names: readonly string[]): string[] => names.length ? [names.join(", ")] : [];
  const rows = {
    config: [repository.bundled ? `the bundled one (there is no ${repository.configFile})` : repository.configFile],
    agent: inOneRow([agent.backend, ...exceptions]),
    disabled: inOneRow(disabled_workflows),
    templates: [`${Object.keys(wording.overrides).length} overridden, ${wording.silenced.length} silenced`],
    taxonomy: some(repository.taxonomy.length, "label"),
    stakeholders: some(repository.stakeholders.length, "rule"),
    vouches: some(repository.vouches.size, "account"),
    forms: some(repository.issueTemplates.length, "issue template"),
    prompts: inOneRow(Object.keys(repository.prompts)),
    skills: inOneRow(skills),
    workflow: repository.config.ownWorkflows.map((own) => describeOwnWorkflow(own, repository.config)),
    hook: hooks.map(describeHook),
    notice: notify.map(describeNotice),
  };
  for (const [name, lines] of Object.entries(rows)) {
    for (const line of lines) out.print(`${out.paint("cyan", name.padEnd(12))}  ${oneLine(line)}`);
  }
}

function describeOwnWorkflow({ name, subject, on, who, access }: OwnWorkflow, config: Config): string {
  const triggers = [
    on.command && `/oz-${on.command}`,
    ...on.label.map((label) => `label ${label}`),
    on.opened && "when opened",
    on.schedule,
  ].filter(Boolean);
  const traits = [subject, `for ${who}`, `may ${access}`];
  if (agentFor(config, name).backend === "builtin") traits.push("will not run until agent.backend names a model");
  return `${name}: ${triggers.join(", ") || "by name"} (${traits.join("; ")})`;
}

function describeHook({ event, name, command, block, workflows, match, paths }: Hook): string {
  const traits = [
    command === undefined && "prompt",
    block && "blocks",
    workflows && `in ${workflows.join(", ")}`,
    match && `matching ${match}`,
    paths && `for ${paths.join(", ")}`,
  ].filter(Boolean);
  return `${event}: ${name}${traits.length ? ` (${traits.join("; ")})` : ""}`;
}

function describeNotice(notice: Notice): string {
  const scope = notice.workflows ? `in ${notice.workflows.join(", ")}; ` : "";
  return `${notice.type}: when ${notice.outcomes.join(", ")} (${scope}reads ${variablesOf(notice).join(", ")})`;
}
