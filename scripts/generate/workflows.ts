/** The files that follow from the folders of lib/workflows. */

import type { Manifest } from "../../lib/engine/manifest.ts";

const FOLDER = new URL("../../lib/workflows/", import.meta.url);
const NOTICE = "// Generated from lib/workflows by `deno task generate`.\n\n";

const identifier = (name: string): string => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
const entrypoint = (name: string): string =>
  `import { main } from "../lib/action/main.ts";\n\nawait main("${name}");\n`;

export async function workflowFiles(): Promise<Record<string, string>> {
  const names = [...Deno.readDirSync(FOLDER)].filter(({ isDirectory }) => isDirectory).map(({ name }) => name).sort();
  const rows = await Promise.all(names.map(async (name) => {
    const { manifest }: { manifest: Manifest } = await import(new URL(`${name}/manifest.ts`, FOLDER).href);
    if (manifest.name !== name) throw new Error(`The manifest in lib/workflows/${name} is named ${manifest.name}.`);
    const access = manifest.agent ? `, access: "${manifest.agent.access}"` : "";
    const commands = [...new Set(manifest.on.flatMap(({ command }) => command ? `"${command}"` : []))];
    const commanded = commands.length ? `, commands: [${commands.join(", ")}]` : "";
    return `  "${name}": { namespace: "${manifest.namespace}"${access}${commanded} },\n`;
  }));
  const imports = names.map((name) => `import { manifest as ${identifier(name)} } from "./${name}/manifest.ts";\n`);
  const list = names.map((name) => `  ${identifier(name)},\n`);
  return {
    "lib/workflows/index.ts": `${NOTICE}${imports.join("")}\nexport const MANIFESTS = [\n${list.join("")}];\n`,
    "lib/config/built_in.ts": `${NOTICE}export const BUILT_IN = {\n${rows.join("")}} as const;\n`,
    ...Object.fromEntries(names.map((name) => [`scripts/${name}.ts`, entrypoint(name)])),
  };
}
