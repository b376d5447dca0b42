/** All that a program written against Ozma can rely on, one line each. */

import { parse } from "yaml";
import { loadCommands } from "../../lib/cli/commands.ts";
import { OWN_VARIABLES } from "../../lib/action/environment.ts";
import { WORKFLOW_NAMES } from "../../lib/config/workflow_names.ts";
import { MANIFESTS } from "../../lib/workflows/index.ts";
import * as api from "../../mod.ts";
import { configKeys } from "./reference.ts";

export const ROOT = new URL("../..", import.meta.url);
export const SURFACE_FILE = "tests/promises/surface.txt";

function read(path: string): string {
  return Deno.readTextFileSync(new URL(path, ROOT));
}

export function recordedSurface(): string[] {
  return read(SURFACE_FILE).split("\n").filter(Boolean);
}

export async function presentSurface(): Promise<string[]> {
  const action = parse(read("action.yml"));
  const types = [...read("mod.ts").matchAll(/\btype (?:\{ )?([A-Z]\w+)/g)].map(([, name]) => name);
  const scripts = [...Deno.readDirSync(new URL("scripts", ROOT))].filter(({ name }) => name.endsWith(".ts"));
  return [
    ...[...Object.keys(api), ...types].map((name) => `export ${name}`),
    ...scripts.map(({ name }) => `entrypoint scripts/${name}`),
    ...configKeys().map((key) => `config ${key}`),
    ...WORKFLOW_NAMES.map((name) => `workflow ${name}`),
    ...MANIFESTS.flatMap(({ on }) => on.flatMap(({ command }) => command ? `comment /oz-${command}` : [])),
    ...Object.keys(action.inputs).map((name) => `input ${name}`),
    ...Object.keys(action.outputs).map((name) => `output ${name}`),
    ...OWN_VARIABLES.map((name) => `variable ${name}`),
    ...(await loadCommands()).flatMap(({ name, options }) => [
      `command ${name}`,
      ...Object.keys(options).map((flag) => `command ${name} --${flag}`),
    ]),
    ...Object.entries<api.Template>(api.TEMPLATES).flatMap(([id, { placeholders, fallbacks = {} }]) => [
      `template ${id}`,
      `message ${id} (${placeholders.filter((name) => !(name in fallbacks)).toSorted().join(", ")})`,
      ...placeholders.map((name) => `template ${id} ${name}`),
    ]),
  ];
}

/** A recorded line always stays, so that generating cannot hide a removal from the tests. */
export async function surfaceRecord(): Promise<string> {
  const lines = new Set([...recordedSurface(), ...await presentSurface()]);
  return `${[...lines].sort().join("\n")}\n`;
}
