import type { AgentSettings } from "../config/config.ts";
import { hasSandbox } from "../config/services.ts";
import { type OwnFacts, workflowsOf } from "../config/workflow_names.ts";
import type { Assignment, TaskName } from "./agent.ts";

export function canServe(backend: AgentSettings["backend"], task: TaskName, own: readonly OwnFacts[] = []): boolean {
  return backend === "openai" ? !workflowsOf(own).runningCode.includes(task) : backend !== "builtin";
}

/** Whether the back end is given the assignment's images. */
export function seesImages(backend: AgentSettings["backend"]): boolean {
  return ["codex", "claude", "acp", "openai", "command"].includes(backend);
}

type CommandSettings = Pick<AgentSettings, "backend" | "network" | "url">;

const WHILE_READING: Partial<Record<AgentSettings["backend"], string>> = {
  claude: "You can read and search the work tree's files. You cannot run commands.",
  acp: "You can read and search the work tree's files. You may not edit them or run commands.",
  codex: "Your commands run in a sandbox. They can read files, but cannot write any or use the network.",
};

/** Sentences for the prompt that say what the agent's commands can do. Empty where Ozma does not know. */
export function describeCommands(settings: CommandSettings, access: Assignment["access"]): string {
  const { backend } = settings;
  if (backend === "openai") return "You cannot run commands or open files.";
  if (access === "read") return WHILE_READING[backend] ?? "";
  if (backend === "acp") return "You can edit the work tree's files and run commands.";
  if (!hasSandbox(backend)) return "";
  const readOnly = backend === "codex" ? ".git or /tmp" : "/tmp";
  return `Your commands run in a sandbox. They can write to the work tree, $HOME and $TMPDIR, but not to ${readOnly}. ` +
    describeNetwork(settings);
}

function describeNetwork({ network, url }: CommandSettings): string {
  if (network) return "They can listen on loopback and use the network.";
  const advice =
    "If that keeps a test from running, say so in your answer, and do not change the test to suit the sandbox.";
  if (url) {
    return `They have no network, so they cannot download anything or listen on a port, even on loopback. ${advice}`;
  }
  return "They can listen on loopback, but each command has a loopback of its own: start a server and its client in " +
    `one command. They cannot download anything, reach a service that is already running, or open a Unix socket. ${advice}`;
}
