// All that action.yml runs, and so the root of the bundle that `ozma init` copies: WORKFLOW permissions|download|run.

const [workflow, step] = Deno.args;

if (step === "permissions") await import("./permissions.ts");
else if (step === "download") await (await import("../lib/action/download_agents.ts")).downloadAgents();
else await (await import("../lib/action/main.ts")).main(workflow);
