/**
 * Times the copy that `ozma init` makes, through action.yml's own steps, as it triages an issue on the fixture GitHub:
 * from an empty Deno cache and from a warm one, in turns. The registry is a loopback server that counts its requests.
 *
 *     deno run -A --config tests/deno.json tests/bench/install.ts [rounds]
 */
import { join } from "node:path";
import { COPY, project } from "../cli/project.ts";
import { runAction } from "../support/action.ts";
import { startWorld } from "../support/world.ts";

const rounds = Number(Deno.args[0] ?? 21);
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

await using repo = await project();
await repo.ozma("init --yes --copy");
const files = Object.entries(await repo.snapshot()).filter(([path]) => !path.endsWith("/"));
const bytes = files.reduce((sum, [, base64]) => sum + Uint8Array.fromBase64(base64).length, 0);
console.log(`init adds ${files.length} files, ${Math.round(bytes / 1024)} KiB`);

let downloads = 0;
await using registry = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
  downloads++;
  return new Response("{}", { status: 404 });
});

async function triage(cache: string): Promise<number> {
  await using world = await startWorld({ config: null });
  const event = world.github.openIssue({ by: "rey", title: "It crashes on start", body: "It worked last week." });
  const env = { DENO_DIR: join(repo.outer, cache), NPM_CONFIG_REGISTRY: `http://127.0.0.1:${registry.addr.port}/` };
  // The first call makes the checkout, which is no part of the action.
  await world.variables(event);
  const began = performance.now();
  const { outputs, log } = await runAction(world, event, {}, { actionPath: join(repo.root, COPY), env });
  if (outputs.outcome !== "done") throw new Error(log);
  return performance.now() - began;
}

await triage("warm");
const times = { cold: [] as number[], warm: [] as number[] };
for (let round = 0; round < rounds; round++) {
  times.cold.push(await triage(`cold-${round}`));
  times.warm.push(await triage("warm"));
}
const [cold, warm] = [median(times.cold), median(times.warm)];
console.log(`Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores, load ${Deno.loadavg()[0].toFixed(1)}`);
console.log(`empty cache ${cold.toFixed(0)} ms, warm ${warm.toFixed(0)} ms: ${(cold / warm).toFixed(2)} times`);
console.log(`requests to the registry: ${downloads}`);
if (downloads || cold / warm > 1.5) Deno.exitCode = 1;
