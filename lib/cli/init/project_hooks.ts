/** The hooks that install and test the projects at a repository's root. */
import { stringify } from "yaml";
import { collect } from "../../config/problems.ts";
import { listFolder, readTextFile } from "../../config/files/text_file.ts";
import { javascriptProject } from "./projects/javascript.ts";
import type { Files, Project } from "./projects/project.ts";
import { pythonProject } from "./projects/python.ts";

/** At most one for each language. */
export async function findProjects(root: string): Promise<Project[]> {
  const files = await filesOf(root);
  return [
    await javascriptProject(files),
    await pythonProject(files),
    files.has("Cargo.toml") ? { tool: "cargo", install: ["cargo fetch"], test: "cargo test --workspace" } : undefined,
    files.has("go.mod") ? { tool: "go", install: ["go mod download"], test: "go test ./..." } : undefined,
  ].filter((project) => project !== undefined);
}

/** A file that cannot be read is no reason to stop `init`, which then says what it did not find. */
async function filesOf(root: string): Promise<Files> {
  const list = async (folder: string): Promise<string[]> =>
    (await collect([], () => listFolder(root, folder)) ?? []).map(({ name }) => name);
  const names = new Set(await list("."));
  return {
    list,
    has: (name) => names.has(name),
    read: async (path) => await collect([], () => readTextFile(root, path)) ?? "",
  };
}

/** The `hooks` section of a config. */
export function hooksText(projects: readonly Project[]): string {
  const name = (purpose: string, tool: string): string => projects.length > 1 ? `${purpose} (${tool})` : purpose;
  const installs = projects.map(({ tool, install }) => ({
    name: name("install", tool),
    event: "setup",
    command: install.join(" &&\n"),
  }));
  const checks = projects.filter(({ test }) => test).map(({ tool, test }) => ({
    name: name("tests", tool),
    event: "before_finish",
    workflows: ["implementation", "pr-comment"],
    command: test,
    prompt: "Make the tests pass without weakening them.",
    block: true,
    timeout_seconds: 600,
  }));
  return stringify({ hooks: [...installs, ...checks] }, { lineWidth: 0 });
}
