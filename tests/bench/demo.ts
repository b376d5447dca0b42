// How long the demo takes as a user runs it, with its packages cached. The target is 5 s.
// deno run -A tests/bench/demo.ts

import { fileURLToPath } from "node:url";

const RUNS = 5;
const CLI = fileURLToPath(new URL("../../scripts/cli.ts", import.meta.url));

async function seconds(cwd, args) {
  const began = performance.now();
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args: ["run", "-A", CLI, ...args], cwd })
    .output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return (performance.now() - began) / 1000;
}

const folder = await Deno.makeTempDir({ prefix: "ozma-bench-" });
try {
  for (const args of [["dry-run", "--demo"], ["dry-run", "--demo", "--html", "page.html"]]) {
    await seconds(folder, args);
    const times = [];
    for (let run = 0; run < RUNS; run++) times.push(await seconds(folder, args));
    const sorted = times.toSorted((a, b) => a - b).map((time) => time.toFixed(2));
    console.log(`ozma ${args.join(" ")}: median ${sorted[RUNS >> 1]} s, from ${sorted[0]} to ${sorted.at(-1)} s`);
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
