/** The config that a repository starts with, and the changes that `init`'s options make to an existing one. */
import { isDeepStrictEqual } from "node:util";
import { type Document, isMap, isNode, isScalar, parseDocument, stringify } from "yaml";
import { runsCode } from "../../config/agents_in_use.ts";
import { type Backend, BACKEND_SETTINGS, type Config } from "../../config/config.ts";
import { print } from "../install/merge.ts";
import { indent, lines } from "../install/text.ts";
import type { Settings } from "./choices.ts";
import { hooksText } from "./project_hooks.ts";
import type { Project } from "./projects/project.ts";

export const SCHEMA_LINK = "# yaml-language-server: $schema=./config.schema.json";

/** What a back end cannot do without. Each value is an example, which the remaining steps ask the user to check. */
const REQUIRED: Partial<Record<Backend, { command?: string[]; model?: string }>> = {
  command: { command: ["./my-agent"] },
  acp: { command: ["gemini", "--acp"] },
  openai: { model: "gpt-5" },
};
const BEYOND_OPENAI = ["spec", "implementation", "pr-comment", "verify", "learn"];

function inline(value: unknown): string {
  return stringify(value, { collectionStyle: "flow", flowCollectionPadding: false, lineWidth: 0 }).trimEnd();
}

export function configText(settings: Settings, projects: readonly Project[]): string {
  const { backend = "builtin", enforce = "off", fixAttempts = 0, labels } = settings;
  const { command, model } = { ...REQUIRED[backend], ...settings.model && { model: settings.model } };
  const roles = Object.entries(labels).map(([role, names]) => [role, names.length === 1 ? names[0] : names]);
  const sections = [
    lines(SCHEMA_LINK, "# Ozma's settings. Every key is optional; `ozma check` validates this file.", "version: 1"),
    lines(
      "agent:",
      "  # builtin needs no model or key, and only triages and enforces. To switch, run",
      "  # `ozma init --backend NAME`, which changes the workflow files too.",
      `  backend: ${backend}`,
      command && `  command: ${inline(command)} # your agent's program`,
      model && `  model: ${inline(model)}`,
      backend === "openai" && "  # base_url: for a server other than OpenAI's",
    ),
    backend === "openai" &&
    `# The openai back end cannot edit files or run code.\ndisabled_workflows: ${inline(BEYOND_OPENAI)}`,
    roles.length
      ? lines(
        "# Your own names for Ozma's labels. After a change, run `ozma upgrade`.",
        "labels:",
        indent(stringify(Object.fromEntries(roles), { lineWidth: 0 }).trimEnd(), 2),
      )
      : "# To use your own names for Ozma's labels, list them and run `ozma upgrade`.\n" +
        "# labels:\n#   ready_to_implement: help wanted",
    `enforce:\n  # What happens to a pull request that has no ready issue: close, warn or off.\n  mode: ${enforce}`,
    (runsCode(backend) || fixAttempts > 0) && lines(
      "fix:",
      "  # Unasked tries at failing checks on Ozma's own pull requests.",
      "  # After a change from or to 0, run `ozma upgrade`.",
      `  attempts: ${fixAttempts}`,
    ),
    projects.length > 0 &&
    "# For an agent that writes code: setup runs before it, and a failing check sends it back.\n" +
      hooksText(projects).trimEnd(),
    "# To reword a comment, find its id with `ozma templates list` and run `ozma templates edit ID`.\n" +
    "# To leave one out, list its id under silenced_comments.",
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

/** A key, and its new value or nothing if it goes. */
type Edit = readonly [path: readonly string[], value: unknown];

/** `dropped` are the keys that belonged to the back end that is left. */
export function changedConfig(text: string, settings: Settings, config: Config): { text: string; dropped: string[] } {
  const document = parseDocument(text);
  const wanted: Edit[] = [
    [["agent", "model"], settings.model],
    [["enforce", "mode"], settings.enforce],
    [["fix", "attempts"], settings.fixAttempts],
  ];
  const isSwitch = settings.backend && settings.backend !== config.agent.backend;
  const edits = [
    ...isSwitch ? switchEdits(settings.backend, config) : [],
    ...wanted.filter(([, value]) => value !== undefined),
  ];
  const lastOfEach = [...new Map(edits.map((edit) => [edit[0].join("."), edit])).values()];
  const needed = lastOfEach.filter(([path, value]) => !isDeepStrictEqual(valueAt(document, path), value));
  return {
    text: needed.reduce(withEdit, text),
    dropped: needed.filter(([, value]) => value === undefined).map(([path]) => path.join(".")),
  };
}

function switchEdits(backend: Backend, { agent, disabled_workflows: disabled }: Config): Edit[] {
  const edits: Edit[] = [
    [["agent", "backend"], backend],
    ...BACKEND_SETTINGS.map((key): Edit => [["agent", key], undefined]),
    ...Object.entries(REQUIRED[backend] ?? {}).map(([key, value]): Edit => [["agent", key], value]),
  ];
  if (backend === "openai") {
    const unserved = BEYOND_OPENAI.filter((name) => !Object.hasOwn(agent.workflows, name));
    edits.push([["disabled_workflows"], [...new Set([...disabled, ...unserved])]]);
  } else if (agent.backend === "openai" && BEYOND_OPENAI.every((name) => disabled.some((one) => one === name))) {
    const others = disabled.filter((name) => !BEYOND_OPENAI.includes(name));
    edits.push([["disabled_workflows"], others.length ? others : undefined]);
  }
  return edits;
}

function valueAt(document: Document, path: readonly string[]): unknown {
  const value = document.getIn(path);
  return isNode(value) ? value.toJS(document) : value ?? undefined;
}

/** One word is replaced where it stands. Any other edit prints the file anew, with its comments. */
function withEdit(text: string, [path, value]: Edit): string {
  const document: Document = parseDocument(text);
  const node = document.getIn(path, true);
  if (isScalar(node) && node.range && node.source && value !== undefined) {
    return text.slice(0, node.range[0]) + inline(value) + text.slice(node.range[1]);
  }
  if (value === undefined) {
    document.deleteIn(path);
    return print(document);
  }
  if (!isMap(document.contents)) return `${text.trimEnd()}\n${stringify(nested(path, value))}`.trimStart();
  const hasSection = path.length === 1 || isMap(document.get(path[0]));
  if (hasSection) document.setIn(path, document.createNode(value, { flow: true }));
  else {
    const key = document.has(path[0]) ? path[0] : Object.assign(document.createNode(path[0]), { spaceBefore: true });
    document.set(key, document.createNode(nested(path.slice(1), value)));
  }
  return print(document);
}

function nested(path: readonly string[], value: unknown): unknown {
  return path.reduceRight((inner, key) => ({ [key]: inner }), value);
}
