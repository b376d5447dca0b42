/** The branches and folders that the life cycle is made of. By default they are the same as oz-for-oss's. */

import type { Config } from "../config/config.ts";

export const specFolder = ({ specs }: Config, issue: number): string =>
  `${specs.folder.replace("${number}", `${issue}`)}/`;
export const specBranch = ({ branches }: Config, issue: number): string => `${branches.prefix}spec-issue-${issue}`;
export const implementationBranch = ({ branches }: Config, issue: number): string =>
  `${branches.prefix}implement-issue-${issue}`;

export function issueOfBranch(branch: string): number[] {
  const number = /(?:spec|implement)-issue-(\d{1,9})(?!\w)/.exec(branch)?.[1];
  return number ? [Number(number)] : [];
}

export function issuesOfSpecFiles({ specs }: Config, paths: readonly string[]): number[] {
  const pattern = new RegExp(`^${specs.folder.split("${number}").map(RegExp.escape).join("(\\d{1,9})")}/`);
  return [...new Set(paths.flatMap((path) => pattern.exec(path)?.[1] ?? []))].map(Number);
}

/** Whether every file is in an issue's spec folder, or in the folder that holds those. */
export function isSpecOnly(config: Config, paths: readonly string[]): boolean {
  const parent = config.specs.folder.replace(/[^/]*$/, "");
  const isSpec = (path: string): boolean =>
    parent ? path.startsWith(parent) : issuesOfSpecFiles(config, [path]).length > 0;
  return paths.length > 0 && paths.every(isSpec);
}
