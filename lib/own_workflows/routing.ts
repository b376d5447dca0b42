/** The manifests that routing needs for one event. Own workflows are parsed only if the event could start one. */

import { listFolder, readTextFile } from "../config/files/text_file.ts";
import { OWN_FOLDER } from "../config/own_workflows/definition.ts";
import { collect } from "../config/problems.ts";
import type { GitHubEvent } from "../engine/event.ts";
import type { Manifest } from "../engine/manifest.ts";
import { MANIFESTS } from "../workflows/index.ts";
import { allManifests } from "./manifest.ts";

async function mayStartOne(root: string, { name, payload }: GitHubEvent): Promise<boolean> {
  const { action, comment, review, label } = payload;
  const isLabelling = action === "labeled";
  const hasCommand = /\/oz-/i.test((comment ?? review)?.body ?? "");
  if (!isLabelling && !hasCommand && action !== "opened" && name !== "workflow_dispatch") return false;

  const files = await collect([], () => listFolder(root, OWN_FOLDER)) ?? [];
  if (!isLabelling) return files.length > 0;
  // YAML can spell the rest of a name in several ways.
  const word = /[a-z\d]+/.exec(label?.name.toLowerCase() ?? "")?.[0] ?? "";
  for (const file of files) {
    const text = await collect([], () => readTextFile(root, `${OWN_FOLDER}/${file.name}`));
    if (text?.toLowerCase().includes(word)) return true;
  }
  return false;
}

export async function manifestsFor(root: string, event: GitHubEvent, entrypoint: string): Promise<Manifest[]> {
  const needsOwn = entrypoint === "auto"
    ? await mayStartOne(root, event)
    : !MANIFESTS.some(({ name }) => name === entrypoint);
  if (!needsOwn) return MANIFESTS;
  const { readOwnWorkflows } = await import("../config/own_workflows/read.ts");
  return allManifests((await readOwnWorkflows(root)).workflows);
}
