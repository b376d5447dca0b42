/** Files that look like Ozma's config, under a name that it does not read. */
import { collect, type Problem } from "../problems.ts";
import { CONFIG_FILE, OTHER_SPELLING } from "./config_file.ts";
import { listFolder, readTextFile } from "./text_file.ts";

const OZMA_FOLDER = /^\.?oz(ma)?$/i;
const NAMED_FOR_OZMA = /^\.?oz(ma)?(rc|[._-](config|agent))?\.(ya?ml|json|toml)$/i;
const NAMED_CONFIG = /^\.?(config(uration)?|settings)(\.(ya?ml|json|toml))*(\.txt)?$/i;

/** @param inUse the config that was read, which may be any file that the user named */
export async function findMisplacedConfigs(root: string, inUse: string | undefined): Promise<Problem[]> {
  const found = [...await lookalikesIn(root, ""), ...await lookalikesIn(root, ".github/")];
  // Where the file system ignores case, the config is read under any case of its name.
  const isRead = (file: string): boolean =>
    file === CONFIG_FILE || file === OTHER_SPELLING || file.toLowerCase() === inUse?.toLowerCase();
  return await Promise.all(found.filter((file) => !isRead(file)).map((file) => warningOn(root, file, inUse)));
}

async function lookalikesIn(root: string, folder: string, isOzmas = false): Promise<string[]> {
  const found: string[] = [];
  for (const { name, isDirectory } of await collect([], () => listFolder(root, folder)) ?? []) {
    if (isDirectory) {
      if (!isOzmas && OZMA_FOLDER.test(name)) found.push(...await lookalikesIn(root, `${folder}${name}/`, true));
    } else if (NAMED_FOR_OZMA.test(name) || (isOzmas && NAMED_CONFIG.test(name))) {
      found.push(folder + name);
    }
  }
  return found;
}

async function warningOn(root: string, file: string, inUse: string | undefined): Promise<Problem> {
  const place = { severity: "warning", file, line: 1, column: 1 } as const;
  if (/^jobs:/m.test(await collect([], () => readTextFile(root, file)) ?? "")) {
    return { ...place, message: "GitHub runs no workflow file from here", fix: "Move it into .github/workflows/." };
  }
  const fix = inUse ? `Move its settings into ${inUse}, and delete it.` : `Move it to ${CONFIG_FILE}.`;
  return { ...place, message: "Ozma does not read a config under this name, so it has no effect", fix };
}
