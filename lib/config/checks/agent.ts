/** What is wrong with the agent's settings taken together. */
import { unsafeArguments } from "../unsafe_arguments.ts";
import { agentFor, type AgentSettings, type Backend, type Config, type WorkflowName } from "../config.ts";
import { agent, agentOverrides } from "../schema.ts";
import { GUARDED_VARIABLES, guardedVariables } from "../secrets.ts";
import { hasSandbox, holdsItsKey, isLoopback, keyVariablesOf, serviceUrl, takesVariables } from "../services.ts";
import { validFields } from "../yaml/valid_fields.ts";
import { MODEL_KEY } from "./variable_names.ts";
import type { WorkflowNames } from "../workflow_names.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

type InUse = ReadonlyMap<WorkflowName, AgentSettings>;

/** Reports the problems, and returns the settings of each enabled workflow that asks an agent. */
export function checkAgent(yaml: YamlFile, { all, asking, runningCode }: WorkflowNames): InUse {
  const named = all.filter((workflow) => yaml.valueAt(pathOf(workflow)));
  const workflows = Object.fromEntries(named.map((name) => [name, validFields(yaml, pathOf(name), agentOverrides)]));
  const base = validFields(yaml, ["agent"], agent);
  // A value with a mistake has been reported already, and here its default stands in.
  const config = { agent: { ...agent.parse({}), ...base, workflows } };
  const disabled = [yaml.valueAt(["disabled_workflows"])].flat();
  const enabled = asking.filter((workflow) => !disabled.includes(workflow));
  const inUse = new Map(enabled.map((workflow) => [workflow, agentFor(config, workflow)]));

  for (const path of [["agent"], ...named.map(pathOf)]) checkKeysOfBackend(yaml, path, base.backend);
  warnOfSettingsWithoutAgent(yaml, named, asking);
  warnOfWorkWithoutTools(yaml, runningCode.filter((name) => inUse.get(name)?.backend === "openai"));
  checkArguments(yaml, inUse);
  warnOfUnsafeCommand(yaml, inUse);
  checkModelIsNamed(yaml, inUse);
  checkKeyStaysWithAgent(yaml, config);
  warnOfSharedKey(yaml, [...inUse.values()]);
  warnOfIgnoredSettings(yaml, inUse);
  warnOfIgnoredVariables(yaml, inUse);
  warnOfOpenNetwork(yaml, inUse);
  return inUse;
}

function pathOf(workflow: WorkflowName): string[] {
  return ["agent", "workflows", workflow];
}

function has(yaml: YamlFile, path: string[], key: string): boolean {
  return yaml.valueAt([...path, key]) !== undefined;
}

function warn(yaml: YamlFile, path: string[], message: string, fix: string): void {
  yaml.reportKey(path, { severity: "warning", message, fix });
}

function checkKeysOfBackend(yaml: YamlFile, path: string[], base: Backend | undefined): void {
  const chosen = yaml.valueAt([...path, "backend"]);
  const inheritsCommand = path.length > 1 && base === chosen;
  const needsCommand = chosen === "command" || chosen === "acp";
  if (needsCommand && !inheritsCommand && !has(yaml, path, "command")) {
    yaml.report([...path, "command"], {
      message: `the ${chosen} back end needs a program to run`,
      fix: `Add command: ${chosen === "acp" ? "[gemini, --acp]" : '["./my-agent"]'} beside backend.`,
    });
  }
  const backend = chosen === undefined ? base : agentOverrides.shape.backend.safeParse(chosen).data;
  if (has(yaml, path, "url") && backend && backend !== "codex") {
    yaml.reportKey([...path, "url"], {
      message: `url is for the codex back end, and this is ${backend}`,
      fix: "For a model's API, use base_url. Otherwise remove it, or set backend: codex.",
    });
  }
}

function warnOfSettingsWithoutAgent(yaml: YamlFile, named: readonly string[], asking: readonly string[]): void {
  for (const workflow of named) {
    if (asking.includes(workflow) || has(yaml, pathOf(workflow), "handle")) continue;
    const message = `${workflow} asks no agent itself, so these settings do nothing`;
    warn(yaml, pathOf(workflow), message, `Move them to one of: ${asking.join(", ")}.`);
  }
}

function warnOfWorkWithoutTools(yaml: YamlFile, workflows: readonly WorkflowName[]): void {
  const byPlace = Map.groupBy(workflows, (name) => has(yaml, pathOf(name), "backend") ? name : undefined);
  for (const [place, names] of byPlace) {
    yaml.report([...place ? pathOf(place) : ["agent"], "backend"], {
      severity: "warning",
      message: `the openai back end cannot edit files or run code, so ${names.join(", ")} will fail if asked for`,
      fix: "Give each another backend under agent.workflows, or list it in disabled_workflows.",
    });
  }
}

/** For each place where the key is written, or would be, the settings of the workflows that take it from there. */
function usersByPlace(yaml: YamlFile, inUse: InUse, key: string): [string[], AgentSettings[]][] {
  const placeOf = ([workflow]: [WorkflowName, AgentSettings]): WorkflowName | undefined =>
    has(yaml, pathOf(workflow), key) ? workflow : undefined;
  const asking = [...inUse].filter(([, { backend }]) => backend !== "builtin");
  return [...Map.groupBy(asking, placeOf)].map(([workflow, users]) => [
    workflow ? [...pathOf(workflow), key] : ["agent", key],
    users.map(([, settings]) => settings),
  ]);
}

const UNDOES_LIMITS = "can undo the agent's limits, or load a pull request's settings";

function unsafeAmong(users: readonly AgentSettings[], argsOf: (user: AgentSettings) => string[] | undefined): string {
  const guarded = users.filter(({ allow_unsafe_args }) => !allow_unsafe_args);
  return [...new Set(guarded.flatMap((user) => unsafeArguments({ ...user, args: argsOf(user) })))].join(", ");
}

function checkArguments(yaml: YamlFile, inUse: InUse): void {
  for (const [path, users] of usersByPlace(yaml, inUse, "args")) {
    const unsafe = unsafeAmong(users, ({ args }) => args);
    const fix = "Remove it. If you accept that, add allow_unsafe_args: true beside args.";
    if (unsafe) yaml.report(path, { message: `${unsafe} ${UNDOES_LIMITS}`, fix });
  }
}

/** An option in `command` may be a launcher's, as in `npx -y`, so only long ones count, and only as a warning. */
function warnOfUnsafeCommand(yaml: YamlFile, inUse: InUse): void {
  for (const [path, users] of usersByPlace(yaml, inUse, "command")) {
    const unsafe = unsafeAmong(users, ({ command }) => command?.filter((word) => !/^-\w/.test(word)));
    const fix = "Remove it. If you accept that, add allow_unsafe_args: true beside command.";
    if (unsafe) warn(yaml, path, `${unsafe} ${UNDOES_LIMITS}`, fix);
  }
}

/** An Azure deployment's address names its model. */
function checkModelIsNamed(yaml: YamlFile, inUse: InUse): void {
  const lacksModel = ({ backend, model, base_url }: AgentSettings): boolean =>
    backend === "openai" && !model && !base_url?.includes("/deployments/");
  for (const [path, users] of usersByPlace(yaml, inUse, "backend")) {
    if (has(yaml, path.slice(0, -1), "model") || !users.some(lacksModel)) continue;
    yaml.report(path, {
      severity: "warning",
      failsCheck: true,
      message: "the openai back end needs a model",
      fix: "Add model: beside backend, with the name that the server knows it by.",
    });
  }
}

function checkKeyStaysWithAgent(yaml: YamlFile, config: Pick<Config, "agent">): void {
  const keys = guardedVariables(config).filter((name) => !GUARDED_VARIABLES.includes(name));
  const hooks = yaml.valueAt(["hooks"]);
  for (const index of Array.isArray(hooks) ? hooks.keys() : []) {
    const path = ["hooks", index, "env"];
    const named = [yaml.valueAt(path)].flat().find((name) => keys.includes(name as string));
    if (!named) continue;
    yaml.report(path, { message: `the model's key (${named}) is for the agent alone`, fix: "Remove this name." });
  }
}

/** The back ends that have no use for each of these keys. */
const IGNORED_BY = {
  args: ({ backend, url }: AgentSettings) => backend === "openai" || backend === "oz" || url !== undefined,
  effort: ({ backend }: AgentSettings) => backend === "oz",
  base_url: ({ backend }: AgentSettings) => backend === "acp",
};

/** A setting under `agent` is in use as long as one of the workflows that inherit it can honour it. */
function warnOfIgnoredSettings(yaml: YamlFile, inUse: InUse): void {
  for (const key of ["args", "effort", "base_url"] as const) {
    for (const [path, all] of usersByPlace(yaml, inUse, key)) {
      const users = all.filter((settings) => settings[key]?.length);
      if (users.length === 0 || !users.every(IGNORED_BY[key])) continue;
      const message = `this ${users[0].backend} agent cannot be given ${key}`;
      warn(yaml, path, message, "Remove it, and use the agent's own settings.");
    }
  }
}

function warnOfIgnoredVariables(yaml: YamlFile, inUse: InUse): void {
  for (const [path, users] of usersByPlace(yaml, inUse, "env")) {
    const [{ env }] = users;
    if (env.length === 0) continue;
    const backends = users.map(({ backend }) => backend);
    if (!backends.some(takesVariables)) {
      const message = `the ${backends[0]} back end runs nothing on the runner, so it cannot pass these variables on`;
      warn(yaml, path, message, "Remove env.");
    } else if (env.some((name) => MODEL_KEY.test(name)) && !backends.some(holdsItsKey)) {
      const message = "the model's key is never passed to the commands of codex or claude";
      warn(yaml, path, message, "Remove its name from env.");
    }
  }
}

function warnOfOpenNetwork(yaml: YamlFile, inUse: InUse): void {
  for (const [path, users] of usersByPlace(yaml, inUse, "network")) {
    const runningCommands = users.map(({ backend }) => backend).filter((backend) => backend !== "openai");
    const isHonoured = runningCommands.length === 0 || runningCommands.some(hasSandbox);
    if (yaml.valueAt(path) !== false || isHonoured) continue;
    const message = `the ${runningCommands[0]} back end has no sandbox, so its commands can still reach the network`;
    warn(yaml, path, message, "Remove network, or choose codex or claude.");
  }
}

/** `oz` is left out, as it has a variable of its own. */
function warnOfSharedKey(yaml: YamlFile, inUse: readonly AgentSettings[]): void {
  const keyed = inUse.filter(({ backend, key_env }) => backend !== "oz" || key_env);
  for (const [name, users] of Map.groupBy(keyed, (settings) => keyVariablesOf(settings)[0])) {
    const urls = users.flatMap((settings) => serviceUrl(settings) ?? []);
    const hosts = new Set(urls.filter((url) => !isLoopback(url)).map(({ hostname }) => hostname));
    if (hosts.size < 2) continue;
    const message = `there is one ${name}, and it will be sent to each of ${[...hosts].join(", ")}`;
    const fix = "Give each provider its own key: name its variable in key_env, beside backend.";
    warn(yaml, ["agent", "workflows"], message, fix);
  }
}
