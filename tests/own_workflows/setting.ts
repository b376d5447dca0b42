import { join } from "node:path";
import { stringify } from "yaml";
import { ROOT, startWorld } from "../support/world.ts";

const manual = Deno.readTextFileSync(join(ROOT, "docs/own-workflows.md"));

/** The files of docs/own-workflows.md, by path, as printed. */
export const EXAMPLES = Object.fromEntries(
  [...manual.matchAll(/`(\.github\/oz\/workflows\/[\w-]+\.md)`:\n\n```md\n([^]*?)^```/gm)].map((match) =>
    match.slice(1)
  ),
);

export function ownFile(name, keys, prompt = "Do the task.") {
  return { [`.github/oz/workflows/${name}.md`]: `---\n${stringify(keys)}---\n${prompt}\n` };
}

/** The built-in workflows that would also take up a new thread are off. */
export function worldWith(files, config = {}) {
  const disabled_workflows = ["triage", "review", ...config.disabled_workflows ?? []];
  return startWorld({
    config: { enforce: { mode: "off" }, ...config, disabled_workflows },
    files: { "CHANGELOG.md": "# Unreleased\n", "docs/guide.md": "One\n", ...files },
  });
}

export function openPull(world, more = {}) {
  return world.github.openPullRequest({
    by: "noor",
    title: "Add export",
    files: { "src/new.js": "export {};\n" },
    ...more,
  });
}

export const sweep = (world, form = "run") => world[form](world.github.schedule());
export const lastComment = (world, number = 1) => world.comments(number).at(-1)?.body ?? "";
