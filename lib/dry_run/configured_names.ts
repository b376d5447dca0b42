/** The demo and the templates' samples are written with Ozma's default names. This puts the repository's own in. */

import { type Config, DEFAULT_LABELS, type LabelRole } from "../config/config.ts";
import { specFolder } from "../lifecycle/names.ts";
import { PLACEHOLDERS } from "../templates.ts";

const ROLE_OF_LABEL = new Map(
  Object.entries(DEFAULT_LABELS).flatMap(([role, names]) => names.map((name) => [name, role as LabelRole] as const)),
);
const DEFAULT_NAME = new RegExp(`specs/GH(\\d+)/|oz-agent/|${[...ROLE_OF_LABEL.keys()].join("|")}`, "g");

/** A role that has no label keeps the default name, which then means nothing to Ozma. */
export function inOwnNames(config: Config, text: string, escape = (name: string): string => name): string {
  return text.replace(DEFAULT_NAME, (name: string, issue?: string) => {
    if (issue) return escape(specFolder(config, Number(issue)));
    const role = ROLE_OF_LABEL.get(name);
    return escape(role ? config.labels[role][0] ?? name : config.branches.prefix);
  });
}

/** The samples of the placeholders whose value in a run comes from the config. */
export function configuredNames(config: Config): Record<string, string> {
  const renamed = Object.entries(PLACEHOLDERS).flatMap(([name, { example }]) => {
    const own = inOwnNames(config, example);
    return own === example ? [] : [[name, own]];
  });
  return { ...Object.fromEntries(renamed), handle: config.agent.handle, backend: config.agent.backend };
}
