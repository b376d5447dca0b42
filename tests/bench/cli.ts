/**
 * Times `ozma` against the start of an empty Deno script, in a repository that `init` set up. The cases take turns, so
 * that a busy machine slows them alike, and each figure is a median. CPU time is user plus system, as bash reports it.
 *
 *     deno run -A tests/bench/cli.ts [rounds]
 */
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../scripts/cli.ts", import.meta.url));
const rounds = Number(Deno.args[0] ?? 21);
const cwd = await Deno.makeTempDir({ prefix: "ozma-bench-" });

async function time(args: string[]) {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@" >/dev/null 2>&1';
  const { success, stderr } = await new Deno.Command("bash", {
    args: ["-c", script, "bash", Deno.execPath(), "run", "-A", ...args],
    env: { LC_ALL: "C" },
    cwd,
  }).output();
  if (!success) throw new Error(`${args.join(" ")} failed`);
  const [wall, user, system] = new TextDecoder().decode(stderr).split(" ").map((seconds) => Number(seconds) * 1000);
  return { wall, cpu: user + system };
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

try {
  await new Deno.Command("git", { args: ["init", "-q"], cwd }).output();
  await Deno.writeTextFile(`${cwd}/empty.ts`, "");
  await time([CLI, "init", "--yes"]);
  const cases = [
    { name: "an empty script", args: ["empty.ts"], every: 1 },
    ...["--version", "check", "templates list"].map((name) => ({ name, args: [CLI, ...name.split(" ")], every: 1 })),
    { name: "dry-run --demo", args: [CLI, "dry-run", "--demo"], every: 5 },
  ].map((one) => ({ ...one, runs: [] as { wall: number; cpu: number }[] }));
  // The first runs fill Deno's caches.
  for (const { args } of [...cases, ...cases]) await time(args);
  for (let round = 0; round < rounds; round++) {
    for (const { args, every, runs } of cases) if (round % every === 0) runs.push(await time(args));
  }

  const figures = cases.map(({ name, runs }) => ({
    name,
    wall: median(runs.map(({ wall }) => wall)),
    cpu: median(runs.map(({ cpu }) => cpu)),
  }));
  console.log(
    `Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores, load ${Deno.loadavg()[0].toFixed(1)}`,
  );
  for (const { name, wall, cpu } of figures) {
    const shown = (ms: number, base: number) =>
      `${ms.toFixed(0).padStart(5)} ms ${(ms / base).toFixed(1).padStart(5)}x`;
    console.log(`${name.padEnd(16)} wall ${shown(wall, figures[0].wall)}   CPU ${shown(cpu, figures[0].cpu)}`);
  }
} finally {
  await Deno.remove(cwd, { recursive: true });
}
