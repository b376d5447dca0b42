/**
 * All that action.yml runs, and so the root of the bundle that `ozma init` copies. That is CommonJS: no module reached from
 * here may use `import.meta` or await at its top level.
 */

/** @param step `permissions`, `download` or `run` */
export async function runStep([workflow, step]: readonly string[], actionFolder: URL): Promise<void> {
  if (step === "permissions") await (await import("./print_permissions.ts")).printPermissions(workflow, actionFolder);
  else if (step === "download") await (await import("./download_agents.ts")).downloadAgents();
  else await (await import("./main.ts")).main(workflow);
}
