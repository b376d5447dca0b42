/** Where this Ozma came from. */
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { askCheckout, parseRemote, readOrigin } from "../../git/checkout.ts";
import { BASIC_VARIABLES, pickVariables, run, type Variables } from "../../system/process.ts";
import { exists } from "../root.ts";
import ARCHIVED_COMMIT from "./commit.txt" with { type: "text" };

const COMMIT = /^[0-9a-f]{40}$/;

/** The folder of Ozma's source. A package from `deno pack` has none: it lacks deno.json, and is compiled. */
export function sourceFolder(): string | undefined {
  if (!import.meta.url.startsWith("file:") || !import.meta.url.endsWith(".ts")) return undefined;
  const folder = dirname(fileURLToPath(new URL("../../../deno.json", import.meta.url)));
  return ["action.yml", "deno.json", "deno.lock"].every((file) => exists(join(folder, file))) ? folder : undefined;
}

/** OWNER/REPO@COMMIT, if the source in this folder is a commit on github.com. */
export async function publishedAction(folder: string, variable: Variables): Promise<string | undefined> {
  if (exists(join(folder, ".git"))) return await ofClone(folder, variable);
  return await ofRelease(folder) ?? await ofLockFile(folder) ?? await ofArchive(ARCHIVED_COMMIT.trim(), variable);
}

function actionAt(url: string | undefined, commit: string | undefined): string | undefined {
  const { host, repository } = parseRemote(url ?? "");
  return host === "github.com" && repository && COMMIT.test(commit ?? "") ? `${repository}@${commit}` : undefined;
}

async function ofClone(root: string, variable: Variables): Promise<string | undefined> {
  const checkout = { root, variable };
  const [origin, commit, edits, branches, holding] = await Promise.all([
    readOrigin(checkout),
    askCheckout(checkout, "rev-parse", "HEAD"),
    askCheckout(checkout, "status", "--porcelain", "--untracked-files=no"),
    askCheckout(checkout, "for-each-ref", "--count=1", "refs/remotes/origin"),
    askCheckout(checkout, "for-each-ref", "--count=1", "--contains=HEAD", "refs/remotes/origin"),
  ]);
  const isUnpushed = branches && !holding;
  return edits || isUnpushed ? undefined : actionAt(origin?.url, commit);
}

function readJson<Shape>(path: string): Promise<Shape | undefined> {
  return Deno.readTextFile(path).then(JSON.parse).catch(() => undefined);
}

/** The release workflow writes these two fields. */
async function ofRelease(folder: string): Promise<string | undefined> {
  const manifest = await readJson<{ repository?: { url?: string }; gitHead?: string }>(join(folder, "package.json"));
  return actionAt(manifest?.repository?.url, manifest?.gitHead);
}

/** npx, and an install into a project, note the address and the commit. */
async function ofLockFile(folder: string): Promise<string | undefined> {
  type Lock = { packages?: Record<string, { resolved?: string }> };
  const lock = await readJson<Lock>(join(folder, "../../.package-lock.json"));
  const [url, commit] = lock?.packages?.["node_modules/@ozma/ozma"]?.resolved?.split("#") ?? [];
  return actionAt(url, commit);
}

/** A global install notes neither. But GitHub's archive names its commit, and npm's cache the address that it had. */
export async function ofArchive(commit: string, variable: Variables): Promise<string | undefined> {
  if (!COMMIT.test(commit)) return undefined;
  const env = pickVariables(variable, [...BASIC_VARIABLES, "NPM_CONFIG_CACHE", "npm_config_cache"]);
  const listing = await run({ command: ["npm", "cache", "ls"], env, mayStartOthers: false }).catch(() => undefined);
  const address = new RegExp(`https://codeload\\.github\\.com/([\\w.-]+/[\\w.-]+)/tar\\.gz/${commit}`);
  const repository = address.exec(new TextDecoder().decode(listing?.stdout))?.[1];
  return repository && `${repository}@${commit}`;
}
