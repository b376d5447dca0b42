// deno task sequences [count] [seed] plays one sequence for each seed from that one on. The first failure of each rule
// is shrunk, unless --no-shrink is given; --first stops at it.

import { trySequence } from "./sequences.ts";

const [count = 1000, firstSeed = 1] = Deno.args.filter((text) => !text.startsWith("--")).map(Number);
if (!Number.isInteger(count) || !Number.isInteger(firstSeed) || count < 1) {
  console.error(
    "Give two whole numbers: how many sequences, and the first seed. For example: deno task sequences 200 1",
  );
  Deno.exit(2);
}

const seedsByRule = {};
const totals = {};
const shrinks = (rule) => !seedsByRule[rule] && !Deno.args.includes("--no-shrink");
let played = 0;
while (played < count) {
  const seed = firstSeed + played++;
  const failure = await trySequence(seed, { shrinks, totals });
  if (played % 25 === 0) console.log(`${played} of ${count}, ${Math.round(performance.now() / 1000)} s`);
  if (!failure) continue;
  if (!seedsByRule[failure.rule]) console.log(`\nSeed ${seed} breaks rule ${failure.report}\n`);
  (seedsByRule[failure.rule] ??= []).push(seed);
  if (Deno.args.includes("--first")) break;
}
console.log(`${played} sequences. In those that passed: ${JSON.stringify(totals)}`);
for (const [rule, seeds] of Object.entries(seedsByRule)) {
  console.log(`${seeds.length} break rule ${rule}: ${seeds.slice(0, 10)}`);
}
Deno.exit(Object.keys(seedsByRule).length ? 1 : 0);
