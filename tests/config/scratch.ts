/** What the config tests share: a repository in a temporary folder, and the problems of a failed call. */
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { parseConfig } from "../../lib/config/load.ts";
import { ConfigError, type Problem } from "../../lib/config/problems.ts";

export async function inRepository(files: Record<string, string | Uint8Array>, test: (root: string) => Promise<void>) {
  const outer = await Deno.makeTempDir({ prefix: "ozma config " });
  const root = `${outer}/repo`;
  try {
    await Deno.mkdir(root);
    for (const [path, content] of Object.entries(files)) {
      await Deno.mkdir(dirname(`${root}/${path}`), { recursive: true });
      await Deno.writeFile(
        `${root}/${path}`,
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    }
    await test(root);
  } finally {
    await Deno.remove(outer, { recursive: true });
  }
}

export async function refusal(call: () => unknown): Promise<readonly Problem[]> {
  try {
    await call();
  } catch (error) {
    if (error instanceof ConfigError) return error.problems;
    throw error;
  }
  assert.fail("it was accepted");
}

export const configOf = (text: string) => parseConfig(text, "config.yml").config;
export const problemsOf = (text: string) => refusal(() => parseConfig(text, "config.yml"));
export const placeOf = ({ line, column, key }: Problem) => `${line}:${column} ${key ?? ""}`.trim();

export const hook = (fields: string) => `hooks:\n  - { ${fields} }`;
export const notice = (fields: string) => `notify:\n  - { ${fields} }`;
export const override = (value: string) => `workflow_comments:\n  shared:\n    error_with_run_link: ${value}`;
