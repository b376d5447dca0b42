/** What a repository tells its contributors: CONTRIBUTING and the pull request template. */
import { collect } from "../problems.ts";
import { listFolder, readTextFile } from "./text_file.ts";

export interface ContributionFile {
  readonly path: string;
  /** Absent if the file cannot be read. */
  readonly text?: string;
}

export interface ContributionFiles {
  readonly guide?: ContributionFile;
  /** Several where the repository has a folder of them and no default. */
  readonly templates: readonly ContributionFile[];
}

/** Where GitHub looks, in its order of precedence. */
export const COMMUNITY_FOLDERS = [".github/", "", "docs/"];
export const CONTRIBUTING = /(^|\/)contributing(\.\w+)?$/i;
const TEMPLATE = /(^|\/)pull_request_template(\.\w+)?$/i;
const MAX_TEMPLATES = 10;

export async function readContributionFiles(root: string): Promise<ContributionFiles> {
  const list = async (folder: string): Promise<{ path: string; isDirectory: boolean }[]> => {
    const entries = await collect([], () => listFolder(root, folder)) ?? [];
    return entries.map(({ name, isDirectory }) => ({ path: folder + name, isDirectory }));
  };
  const read = async ({ path }: { path: string }): Promise<ContributionFile> => ({
    path,
    text: await collect([], () => readTextFile(root, path)),
  });

  const entries = (await Promise.all(COMMUNITY_FOLDERS.map(list))).flat();
  const guide = entries.find(({ path, isDirectory }) => !isDirectory && CONTRIBUTING.test(path));
  const named = entries.filter(({ path }) => TEMPLATE.test(path));
  const template = named.find(({ isDirectory }) => !isDirectory) ?? named.at(0);
  let templates = template ? [template] : [];
  if (template?.isDirectory) {
    templates = (await list(`${template.path}/`)).filter(({ path }) => /\.(md|markdown|txt)$/i.test(path));
  }
  return {
    guide: guide && await read(guide),
    templates: await Promise.all(templates.slice(0, MAX_TEMPLATES).map(read)),
  };
}
