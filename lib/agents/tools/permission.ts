/** What a task's access allows, for the agents that ask before they act. */

import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Assignment, ToolCall } from "../agent.ts";

/** `workTree` has no link in it. */
export type Rights = Pick<Assignment, "access" | "workTree"> & { readonly network: boolean };

/** Why the call is not allowed, or undefined if it is. */
export async function objectionTo(call: ToolCall, { access, workTree, network }: Rights): Promise<string | undefined> {
  const { tool, paths } = call;
  const onlyReads = tool === "read" || tool === "search";
  if (access === "read" && !onlyReads) return "This task may only read and search the work tree's files.";
  if (tool === "web" && !network) return "This task may not use the network.";
  if (tool === "shell") return undefined;
  for (const path of paths) {
    const parts = await partsInTree(workTree, path);
    if (!parts) return `${path} is outside the work tree.`;
    if (!onlyReads && parts.some((part) => part.toLowerCase() === ".git")) return "Git's own files may not be changed.";
  }
  return undefined;
}

/** The names that lead from the work tree to the file, once links are followed. Undefined if it is outside. */
async function partsInTree(workTree: string, path: string): Promise<string[] | undefined> {
  const real = await realPathOfNewFile(resolve(workTree, path));
  const parts = real === undefined ? [".."] : relative(workTree, real).split(sep);
  return parts[0] === ".." ? undefined : parts;
}

/** Undefined for a link that leads nowhere, and for a place that Ozma may not look at. */
async function realPathOfNewFile(path: string): Promise<string | undefined> {
  try {
    await Deno.lstat(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) return undefined;
    const parent = await realPathOfNewFile(dirname(path));
    return parent && join(parent, basename(path));
  }
  return await Deno.realPath(path).catch(() => undefined);
}
