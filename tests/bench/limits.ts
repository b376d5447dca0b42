// How long a whole run takes to refuse what is over each limit, with the heap capped at 128 MB.

import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const aliases = Array.from({ length: 30 }, (_, index) => `a${index + 1}: &a${index + 1} [${`*a${index},`.repeat(9)}]`)
  .join("\n");
const CASES = {
  "nothing (for comparison)": { refusal: /implementation #1: done/ },
  "a config of 20 MiB": { config: `# ${"x".repeat(20 << 20)}`, refusal: /1 MiB/ },
  "a config nested 100,000 deep": { config: `agent: ${"[".repeat(100_000)}`, refusal: /nest/i },
  "a config with 9^30 aliases": { config: `a0: &a0 [x]\n${aliases}`, refusal: /alias/i },
  "an endless answer": {
    config: { agent: { backend: "command", command: ["yes"] } },
    refusal: /over the limit of 1 MiB/,
  },
  "a patch of 20 MiB": { shell: "yes 0123456789abcdef | head -c 20971520 > big", refusal: /5 MiB or 300 files/ },
  "a patch of 1,000 files": { shell: "for i in $(seq 1000); do echo $i > f$i; done", refusal: /5 MiB or 300 files/ },
};

for (const [name, { config, shell, refusal }] of Object.entries(CASES)) {
  await using world = await startWorld({ config });
  world.agent("implementation", { ...DEFAULT_SCRIPT.implementation(), shell });
  world.github.openIssue({ by: "rey", title: "t", labels: ["ready-to-implement"] });
  const event = world.github.comment({ number: 1, by: "maya", body: "/oz-implement" });
  const env = { DENO_V8_FLAGS: "--max-old-space-size=128" };
  const { finished } = await world.start(event, { env });
  const began = performance.now();
  const { log } = await finished;
  if (!refusal.test(log)) throw new Error(`${name} was not refused as expected:\n${log}`);
  console.log(`${name}: ${((performance.now() - began) / 1000).toFixed(2)} s`);
}
