/** The templates as one repository has them. */
import { wordingOf } from "../../config/config.ts";
import { findConfigFile } from "../../config/files/config_file.ts";
import { type Template, type TemplateId, TEMPLATES, type Wording } from "../../templates.ts";
import { DEFAULT_WORDING, statusOf } from "../../wording.ts";
import { showProblems } from "../show_problems.ts";
import type { Stream } from "../terminal.ts";

export interface Entry extends Template {
  readonly id: TemplateId;
  readonly status: "default" | "overridden" | "silenced";
  /** The config file that sets `text`, or `default`. */
  readonly source: string;
  readonly default_text: string;
}

export interface LoadedWording {
  readonly wording: Wording;
  readonly file?: string;
}

/** Warnings are shown, because a misspelt section is the usual reason for an override that has no effect. */
export async function loadWording(root: string, err: Stream): Promise<LoadedWording> {
  const found = await findConfigFile(root);
  // The bundled config rewords nothing, so the parser and the schema need not be loaded for it.
  if (!found) return { wording: DEFAULT_WORDING };
  const { config, warnings } = await (await import("../../config/load.ts")).loadConfig(root);
  showProblems(err, warnings.filter(({ key = "" }) => !/^(agent|hooks|notify)\b/.test(key)));
  return { wording: wordingOf(config), file: found.file };
}

export function entryOf(id: TemplateId, { wording, file }: LoadedWording): Entry {
  const { purpose, placeholders, text } = TEMPLATES[id];
  const override = wording.overrides[id];
  const status = statusOf(id, wording);
  const source = override === undefined ? "default" : file!;
  return { id, status, purpose, placeholders, text: override ?? text, source, default_text: text };
}

export const STATUS_STYLES = { default: "dim", overridden: "green", silenced: "yellow" } as const;

export function noteSilence(err: Stream, id: TemplateId, { silenced }: Wording): void {
  if (silenced.includes(id)) err.print(`${id} is listed under silenced_comments, so it says nothing.`);
}
