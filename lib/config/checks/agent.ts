/** What is wrong with the agent's settings taken together. */
import { unsafeArguments } from "../unsafe_arguments.ts";
import { agentFor, type AgentSettings, type Config, type WorkflowName } from "../config.ts";
import { agent, agentOverrides } from "../schema.ts";
import { GUARDED_VARIABLES, guardedVariables } from "../secrets.ts";
import { isLoopback, keyVariablesOf, serviceUrl, takesVariables } from "../services.ts";
import { soundFields } from "../files/sound_fields.ts";
import { MODEL_KEY } from "./variable_names.ts";
import type { WorkflowNames } from "../workflow_names.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

/** Reports the problems, and returns the settings of each enabled workflow that asks an agent. */
export function checkAgent(
  yaml: YamlFile,
  { all, asking, runningCode }: WorkflowNames,
): Map<WorkflowName, AgentSettings> {
  const base = soundFields(yaml, ["agent"], agent);
  const own = (workflow: string): string[] => ["agent", "workflows", workflow];
  const named = all.filter((workflow) => yaml.valueAt(own(workflow)));
  const workflows = Object.fromEntries(named.map((name) => [name, soundFields(yaml, own(name), agentOverrides)]));
  const config = { agent: { ...base, workflows } as Config["agent"] };
  const has = (path: string[], key: string): boolean => yaml.valueAt([...path, key]) !== undefined;

  for (const path of [["agent"], ...named.map(own)]) {
    const chosen = yaml.valueAt([...path, "backend"]);
    const backend = has(path, "backend") ? agentOverrides.shape.backend.safeParse(chosen).data : base.backend;
    const inherited = path.length > 1 && base.backend === chosen;
    if ((chosen === "command" || chosen === "acp") && !has(path, "command") && !inherited) {
      yaml.report([...path, "command"], {
        message: `the ${chosen} back end needs a program to run`,
        fix: `Add command: ${chosen === "acp" ? "[gemini, --acp]" : '["./my-agent"]'} beside backend.`,
      });
    }
    if (has(path, "url") && backend && backend !== "codex") {
      yaml.reportKey([...path, "url"], {
        message: `url is for the codex back end, and this is ${backend}`,
        fix: "For a model's API, use base_url. Otherwise remove it, or set backend: codex.",
      });
    }
  }

  for (const workflow of named.filter((name) => !asking.includes(name))) {
    if (has(own(workflow), "handle")) continue;
    yaml.reportKey(own(workflow), {
      severity: "warning",
      message: `${workflow} asks no agent itself, so these settings do nothing`,
      fix: `Move them to one of: ${asking.join(", ")}.`,
    });
  }

  const disabled = [yaml.valueAt(["disabled_workflows"])].flat();
  const enabled = asking.filter((workflow) => !disabled.includes(workflow));
  const unserved = enabled.filter((name) => runningCode.includes(name) && agentFor(config, name).backend === "openai");
  for (const [place, names] of Map.groupBy(unserved, (name) => has(own(name), "backend") ? name : undefined)) {
    yaml.report([...place ? own(place) : ["agent"], "backend"], {
      severity: "warning",
      message: `the openai back end cannot edit files or run code, so ${names.join(", ")} will fail if asked for`,
      fix: "Give each another backend under agent.workflows, or list it in disabled_workflows.",
    });
  }
  const inUse = new Map(enabled.map((workflow) => [workflow, agentFor(config, workflow)]));
  checkArguments(yaml, inUse);
  checkModelIsNamed(yaml, inUse);
  checkKeyStaysWithAgent(yaml, config);
  warnOfSharedKey(yaml, [...inUse.values()]);
  warnOfIgnoredSettings(yaml, inUse);
  return inUse;
}

type InUse = ReadonlyMap<WorkflowName, AgentSettings>;

/** For each place where the key is written, or would be, the settings of the workflows that take it from there. */
function usersByPlace(yaml: YamlFile, inUse: InUse, key: string): [string[], AgentSettings[]][] {
  const placeOf = ([workflow]: [WorkflowName, AgentSettings]): WorkflowName | undefined =>
    yaml.valueAt(["agent", "workflows", workflow, key]) === undefined ? undefined : workflow;
  const asking = [...inUse].filter(([, { backend }]) => backend !== "builtin");
  return [...Map.groupBy(asking, placeOf)].map(([workflow, users]) => [
    workflow ? ["agent", "workflows", workflow, key] : ["agent", key],
    users.map(([, settings]) => settings),
  ]);
}

function checkArguments(yaml: YamlFile, inUse: InUse): void {
  for (const [path, users] of usersByPlace(yaml, inUse, "args")) {
    const unsafe = new Set(users.filter(({ allow_unsafe_args }) => !allow_unsafe_args).flatMap(unsafeArguments));
    if (unsafe.size === 0) continue;
    yaml.report(path, {
      message: `${[...unsafe].join(", ")} can undo the agent's limits, or load a pull request's settings`,
      fix: "Remove it. If you accept that, add allow_unsafe_args: true beside args.",
    });
  }
}

/** An Azure deployment's address names its model. */
function checkModelIsNamed(yaml: YamlFile, inUse: InUse): void {
  const lacksModel = ({ backend, model, base_url }: AgentSettings): boolean =>
    backend === "openai" && !model && !base_url?.includes("/deployments/");
  for (const [path, users] of usersByPlace(yaml, inUse, "backend")) {
    const isWritten = yaml.valueAt([...path.slice(0, -1), "model"]) !== undefined;
    if (isWritten || !users.some(lacksModel)) continue;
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
  const warn = (path: string[], message: string, fix: string): void =>
    yaml.reportKey(path, { severity: "warning", message, fix });

  for (const [key, ignores] of Object.entries(IGNORED_BY)) {
    for (const [path, all] of usersByPlace(yaml, inUse, key)) {
      const users = all.filter((settings) => [settings[key as keyof typeof IGNORED_BY] ?? []].flat().length > 0);
      if (users.length === 0 || !users.every(ignores)) continue;
      warn(
        path,
        `this ${users[0].backend} agent cannot be given ${key}`,
        "Remove it, and use the agent's own settings.",
      );
    }
  }
  for (const [path, users] of usersByPlace(yaml, inUse, "env")) {
    const { backend, env } = users[0];
    if (env.length === 0) continue;
    if (!users.some(({ backend }) => takesVariables(backend))) {
      warn(
        path,
        `the ${backend} back end runs nothing on the runner, so it cannot pass these variables on`,
        "Remove env.",
      );
    } else if (
      env.some((name) => MODEL_KEY.test(name)) &&
      !users.some(({ backend }) => backend === "command" || backend === "acp")
    ) {
      warn(path, "the model's key is never passed to the commands of codex or claude", "Remove its name from env.");
    }
  }
  for (const [path, users] of usersByPlace(yaml, inUse, "network")) {
    const unconfined = users.find(({ backend }) => backend !== "openai");
    if (
      yaml.valueAt(path) !== false || !unconfined ||
      users.some(({ backend }) => backend === "codex" || backend === "claude")
    ) continue;
    warn(
      path,
      `the ${unconfined.backend} back end has no sandbox, so its commands can still reach the network`,
      "Remove network, or choose codex or claude.",
    );
  }
}

/** `oz` is left out, as it has a variable of its own. */
function warnOfSharedKey(yaml: YamlFile, inUse: readonly AgentSettings[]): void {
  const keyed = inUse.filter(({ backend, key_env }) => backend !== "oz" || key_env);
  for (const [name, users] of Map.groupBy(keyed, (settings) => keyVariablesOf(settings)[0])) {
    const urls = users.flatMap((settings) => serviceUrl(settings) ?? []);
    const hosts = new Set(urls.filter((url) => !isLoopback(url)).map(({ hostname }) => hostname));
    if (hosts.size < 2) continue;
    yaml.reportKey(["agent", "workflows"], {
      severity: "warning",
      message: `there is one ${name}, and it will be sent to each of ${[...hosts].join(", ")}`,
      fix: "Give each provider its own key: name its variable in key_env, beside backend.",
    });
  }
}
