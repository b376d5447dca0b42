/** The keys that name workflows. The schema cannot check them, as a repository may have workflows of its own. */
import type { YamlFile } from "../yaml/yaml_file.ts";
import type { KeyPath } from "../yaml/yaml_tree.ts";
import { suggestion } from "./suggestion.ts";

function indexesAt(yaml: YamlFile, path: KeyPath): number[] {
  const list = yaml.valueAt(path);
  return Array.isArray(list) ? [...list.keys()] : [];
}

export function checkWorkflowNames(yaml: YamlFile, names: readonly string[]): void {
  const filters = ["hooks", "notify"].flatMap((section) =>
    indexesAt(yaml, [section]).map((index) => [section, index, "workflows"])
  );
  for (const list of [["disabled_workflows"], ...filters]) {
    for (const index of indexesAt(yaml, list)) {
      const name = yaml.valueAt([...list, index]);
      if (typeof name !== "string" || names.includes(name) || yaml.hasMaxErrors) continue;
      const message = `${/^[\w .-]{1,40}$/.test(name) ? `"${name}"` : "this"} is not a known value`;
      yaml.report([...list, index], { message, fix: suggestion(name, names) });
    }
  }
  for (const name of yaml.keysAt(["agent", "workflows"]).filter((name) => !names.includes(name))) {
    if (yaml.hasMaxErrors) return;
    yaml.reportKey(["agent", "workflows", name], { message: "unknown key", fix: suggestion(name, names) });
  }
}
