import { fileError } from "../problems.ts";
import { readTextFile } from "./text_file.ts";

export const CONFIG_FILE = ".github/oz/config.yml";
export const OTHER_SPELLING = ".github/oz/config.yaml";

/** The repository's own config, under either spelling of its name. */
export async function findConfigFile(root: string): Promise<{ file: string; text: string } | undefined> {
  const [yml, yaml] = await Promise.all([readTextFile(root, CONFIG_FILE), readTextFile(root, OTHER_SPELLING)]);
  if (yml !== undefined && yaml !== undefined) {
    const message = `both this file and ${CONFIG_FILE} exist, and only one can be the config`;
    throw fileError(OTHER_SPELLING, message, "Move its settings into config.yml, and delete it.");
  }
  if (yml !== undefined) return { file: CONFIG_FILE, text: yml };
  return yaml === undefined ? undefined : { file: OTHER_SPELLING, text: yaml };
}
