import { DEFAULT_HANDLE, HANDLE } from "./config.ts";
import { findConfigFile } from "./files/config_file.ts";
import { ConfigError } from "./problems.ts";

/**
 * `agent.handle` alone, cheaply enough to ask on every comment: nothing else is validated, and the YAML parser is
 * loaded only for a file that may set a handle. No result means that the config must be loaded in full.
 */
export async function readHandle(root: string): Promise<string | undefined> {
  try {
    const found = await findConfigFile(root);
    // An ignored event is answered in the default words, unless the file may have its own.
    if (found && /not_our_event|read_only_fork/.test(found.text)) return undefined;
    // A quoted key could spell the word with escapes.
    if (!found || !/handle|\\[xuU\n]/.test(found.text.replace(/^[ \t]*#.*/gm, ""))) return DEFAULT_HANDLE;
    const { parseYamlTree } = await import("./yaml/yaml_tree.ts");
    const { tree, problems } = parseYamlTree(found.text, found.file);
    const agent = tree.children?.get("agent")?.children;
    const workflows = [...agent?.get("workflows")?.children?.values() ?? []];
    if (problems.length || workflows.some((workflow) => workflow.children?.has("handle"))) return undefined;
    const handle = agent?.get("handle");
    if (!handle) return DEFAULT_HANDLE;
    return typeof handle.scalar === "string" && HANDLE.test(handle.scalar)
      ? handle.scalar.replace(/^@/, "")
      : undefined;
  } catch (error) {
    if (error instanceof ConfigError) return undefined;
    throw error;
  }
}
