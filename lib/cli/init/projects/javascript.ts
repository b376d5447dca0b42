/** Recognizes npm, pnpm, Yarn and Deno projects. */
import { type Files, type Project, unlessPresent } from "./project.ts";

interface Manifest {
  readonly packageManager?: unknown;
  readonly scripts?: { readonly test?: unknown };
}

const LOCK_FILES = {
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "package-lock.json": "npm",
  "npm-shrinkwrap.json": "npm",
  "bun.lock": "bun",
  "bun.lockb": "bun",
};

/** The last pnpm that reads each older `lockfileVersion`. */
const PNPM_FOR_LOCK: Record<string, string> = { 5: "7", 6: "8" };

export async function javascriptProject(files: Files): Promise<Project | undefined> {
  const manifest = parseManifest(await files.read("package.json"));
  const [, declared, version] = /^(\w+)@(\d+\.\d+\.\d+)/.exec(String(manifest?.packageManager)) ?? [];
  const manager = declared ?? Object.entries(LOCK_FILES).find(([file]) => files.has(file))?.[1];
  const denoFile = ["deno.json", "deno.jsonc"].find(files.has);
  if (denoFile && !(manifest && manager)) return await denoProject(files, denoFile);
  if (!manifest) return undefined;

  const tool = manager ?? "npm";
  const install = await installCommands(files, tool, version);
  const script = manifest.scripts?.test;
  // `npm init` writes a test script that only fails.
  const hasTests = typeof script === "string" && script !== "" && !script.includes("no test specified");
  return install && { tool, install, test: hasTests ? `${tool} test` : undefined };
}

function parseManifest(text: string): Manifest | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

async function installCommands(files: Files, tool: string, version?: string): Promise<string[] | undefined> {
  switch (tool) {
    case "npm":
      return [files.has("package-lock.json") || files.has("npm-shrinkwrap.json") ? "npm ci" : "npm install"];
    case "pnpm": {
      const [, lockVersion] = /^lockfileVersion: ['"]?(\d+)/m.exec(await files.read("pnpm-lock.yaml")) ?? [];
      return [
        unlessPresent("pnpm", installProgram(`pnpm@${version ?? PNPM_FOR_LOCK[lockVersion] ?? "10"}`)),
        files.has("pnpm-lock.yaml") ? "pnpm install --frozen-lockfile" : "pnpm install",
      ];
    }
    case "yarn":
      return yarnCommands(files, version);
  }
}

function yarnCommands(files: Files, version?: string): string[] {
  const isLocked = files.has("yarn.lock");
  const isClassic = version ? version.startsWith("1.") : !files.has(".yarnrc.yml");
  if (isClassic) {
    return [
      unlessPresent("yarn", installProgram("yarn@1")),
      isLocked ? "yarn install --frozen-lockfile" : "yarn install",
    ];
  }
  // The runner's own yarn is version 1, which cannot install such a project.
  return [
    installProgram(`@yarnpkg/cli-dist@${version ?? "4"}`),
    isLocked ? "yarn install --immutable" : "yarn install --no-immutable",
  ];
}

/** `$HOME/.local/bin` is first on the path of the hooks and of the agent's commands. */
function installProgram(npmPackage: string): string {
  return `npm install --global --prefix "$HOME/.local" ${npmPackage}`;
}

async function denoProject(files: Files, configFile: string): Promise<Project> {
  // The file may have comments. Its top-level "test" setting is an object with other keys than a task's.
  const hasTestTask = /^(?!\s*\/\/).*"test"\s*:\s*("|\{\s*"(command|description|dependencies)")/m
    .test(await files.read(configFile));
  return {
    tool: "deno",
    // The second command fetches what the tests import without naming it in the config.
    install: ["deno install", "deno test --no-run --no-check --permit-no-files"],
    test: hasTestTask ? "deno task test" : "deno test --allow-all --permit-no-files",
  };
}
