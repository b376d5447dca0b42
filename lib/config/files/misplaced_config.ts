/** Files and folders that look like Ozma's, under a name that it does not read. */
import { nearest } from "../../system/nearest.ts";
import { collect, type Problem } from "../problems.ts";
import { CONFIG_FILE, OTHER_SPELLING } from "./config_file.ts";
import { listFolder, readTextFile } from "./text_file.ts";

const OZMA_FOLDER = /^\.?oz(ma)?$/i;
const NAMED_FOR_OZMA = /^\.?oz(ma)?(rc|[._-](config|agent))?\.(ya?ml|json|toml)$/i;
const NAMED_CONFIG = /^\.?(conf[ig]*(s|uration)?|settings)(\.(ya?ml|json|toml))*(\.txt)?$/i;
const HOME = ".github/oz";
const FOLDERS = ["workflows", "prompts"];

/** @param inUse the config that was read, which may be any file that the user named */
export async function findMisplacedConfigs(root: string, inUse: string | undefined): Promise<Problem[]> {
  const found = [...await lookalikesIn(root, ""), ...await lookalikesIn(root, ".github/")];
  // Where the file system ignores case, the config is read under any case of its name.
  const isRead = (file: string): boolean =>
    file === CONFIG_FILE || file === OTHER_SPELLING || file.toLowerCase() === inUse?.toLowerCase();
  const files = await Promise.all(found.filter((file) => !isRead(file)).map((file) => warningOn(root, file, inUse)));
  return [...files, ...await misnamedFolders(root)];
}

async function misnamedFolders(root: string): Promise<Problem[]> {
  const entries = await collect([], () => listFolder(root, HOME)) ?? [];
  const present = entries.filter(({ isDirectory }) => isDirectory).map(({ name }) => name);
  const missing = FOLDERS.filter((name) => !present.includes(name));
  return present.flatMap((name): Problem[] => {
    const meant = nearest(name, missing);
    if (!meant) return [];
    const finding = { message: "Ozma does not read a folder of this name", fix: `Rename it to ${HOME}/${meant}.` };
    return [{ severity: "warning", file: `${HOME}/${name}`, line: 1, column: 1, ...finding }];
  });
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
