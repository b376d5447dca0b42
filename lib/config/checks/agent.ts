/** What is wrong with the agent's settings taken together. */
import { takesVariables } from "../../agents/capabilities.ts";
import { agentFor, type AgentSettings, type Config, WORKFLOW_NAMES, type WorkflowName } from "../config.ts";
import { agent, agentOverrides } from "../schema.ts";
import { isLoopback, serviceUrl } from "../services.ts";
import { soundFields } from "../files/sound_fields.ts";
import { MODEL_KEY } from "./variable_names.ts";
import { AGENT_WORKFLOWS, CODE_WORKFLOWS } from "../workflow_names.ts";
import type { YamlFile } from "../yaml/yaml_file.ts";

/** Reports the problems, and returns the settings of each enabled workflow that asks an agent. */
export function checkAgent(yaml: YamlFile): Map<WorkflowName, AgentSettings> {
  const base = soundFields(yaml, ["agent"], agent);
  const own = (workflow: string): string[] => ["agent", "workflows", workflow];
  const named = WORKFLOW_NAMES.filter((workflow) => yaml.valueAt(own(workflow)));
  const workflows = Object.fromEntries(named.map((name) => [name, soundFields(yaml, own(name), agentOverrides)]));
  const config = { agent: { ...base, workflows } as Config["agent"] };
  const has = (path: string[], key: string): boolean => yaml.valueAt([...path, key]) !== undefined;

  for (const path of [["agent"], ...named.map(own)]) {
    const chosen = yaml.valueAt([...path, "backend"]);
    const backend = has(path, "backend") ? agentOverrides.shape.backend.safeParse(chosen).data : base.backend;
    const inherited = path.length > 1 && base.backend === "command";
    if (chosen === "command" && !has(path, "command") && !inherited) {
      yaml.report([...path, "command"], {
        message: "the command back end needs a program to run",
        fix: 'Add command: ["./my-agent"] beside backend.',
      });
    }
    if (has(path, "url") && backend && backend !== "codex") {
      yaml.reportKey([...path, "url"], {
        message: `url is for the codex back end, and this is ${backend}`,
        fix: "For a model's API, use base_url. Otherwise remove it, or set backend: codex.",
      });
    }
  }

  for (const workflow of named.filter((name) => !AGENT_WORKFLOWS.some((asking) => asking === name))) {
    if (has(own(workflow), "handle")) continue;
    yaml.reportKey(own(workflow), {
      severity: "warning",
      message: `${workflow} asks no agent itself, so these settings do nothing`,
      fix: `Move them to one of: ${AGENT_WORKFLOWS.join(", ")}.`,
    });
  }

  const disabled = [yaml.valueAt(["disabled_workflows"])].flat();
  const enabled = AGENT_WORKFLOWS.filter((workflow) => !disabled.includes(workflow));
  const unserved = enabled.filter((name) =>
    CODE_WORKFLOWS.includes(name) && agentFor(config, name).backend === "openai"
  );
  for (const [place, names] of Map.groupBy(unserved, (name) => has(own(name), "backend") ? name : undefined)) {
    yaml.report([...place ? own(place) : ["agent"], "backend"], {
      severity: "warning",
      message: `the openai back end cannot edit files or run code, so ${names.join(", ")} will fail if asked for`,
      fix: "Give each another backend under agent.workflows, or list it in disabled_workflows.",
    });
  }
  const inUse = new Map(enabled.map((workflow) => [workflow, agentFor(config, workflow)]));
  warnOfSharedKey(yaml, [...inUse.values()]);
  warnOfIgnoredSettings(yaml, inUse);
  return inUse;
}

/** A setting under `agent` is in use as long as one of the workflows that inherit it can honour it. */
function warnOfIgnoredSettings(yaml: YamlFile, inUse: ReadonlyMap<WorkflowName, AgentSettings>): void {
  const usersByPlace = (key: string): [string[], AgentSettings[]][] => {
    const placeOf = ([workflow]: [WorkflowName, AgentSettings]): WorkflowName | undefined =>
      yaml.valueAt(["agent", "workflows", workflow, key]) === undefined ? undefined : workflow;
    const asking = [...inUse].filter(([, { backend }]) => backend !== "builtin");
    return [...Map.groupBy(asking, placeOf)].map(([workflow, users]) => [
      workflow ? ["agent", "workflows", workflow, key] : ["agent", key],
      users.map(([, settings]) => settings),
    ]);
  };
  const warn = (path: string[], message: string, fix: string): void =>
    yaml.reportKey(path, { severity: "warning", message, fix });

  for (const [path, users] of usersByPlace("env")) {
    const { backend, env } = users[0];
    if (env.length === 0) continue;
    if (!users.some(({ backend }) => takesVariables(backend))) {
      warn(
        path,
        `the ${backend} back end runs nothing on the runner, so it cannot pass these variables on`,
        "Remove env.",
      );
    } else if (env.some((name) => MODEL_KEY.test(name)) && !users.some(({ backend }) => backend === "command")) {
      warn(path, "the model's key is never passed to the commands of codex or claude", "Remove its name from env.");
    }
  }
  for (const [path, users] of usersByPlace("network")) {
    const unconfined = users.find(({ backend }) => backend !== "openai");
    if (yaml.valueAt(path) !== false || !unconfined || users.some(({ backend }) => backend === "codex")) continue;
    warn(
      path,
      `the ${unconfined.backend} back end has no sandbox, so its commands can still reach the network`,
      "Remove network, or set backend: codex.",
    );
  }
}

/** There is one key for every back end but `oz`, which has a variable of its own. */
function warnOfSharedKey(yaml: YamlFile, inUse: readonly AgentSettings[]): void {
  const urls = inUse.filter(({ backend }) => backend !== "oz").flatMap((settings) => serviceUrl(settings) ?? []);
  const hosts = new Set(urls.filter((url) => !isLoopback(url)).map(({ hostname }) => hostname));
  if (hosts.size < 2) return;
  yaml.reportKey(["agent", "workflows"], {
    severity: "warning",
    message: `there is one OZMA_AGENT_API_KEY, and it will be sent to each of ${[...hosts].join(", ")}`,
    fix: "Use one provider, or point each base_url at a gateway that takes one key.",
  });
}
