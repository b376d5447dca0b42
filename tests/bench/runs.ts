// What whole runs cost: an ignored event, a cold cache, a hook, an idle sweep, and very large threads.

import { join } from "node:path";
import { DEFAULT_SCRIPT, hoursAgo, ROOT, startWorld } from "../support/world.ts";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const PEAK =
  `data:text/javascript,addEventListener("unload",()=>console.log(/VmHWM:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[0]))`;

async function time(script, env, flags = []) {
  const began = performance.now();
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", ...flags, script],
    env,
    cwd: env.GITHUB_WORKSPACE,
  }).output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!success) throw new Error(out + err);
  return { ms: performance.now() - began, mb: Math.round(/VmHWM:\s*(\d+)/.exec(out)?.[1] / 1024), err };
}
const AUTO = join(ROOT, "scripts/auto.ts");

for (const [name, config] of [["the default handle", null], ["a handle of its own", "agent: {handle: helper}"]]) {
  await using world = await startWorld({ config });
  const env = await world.variables(
    world.github.comment({
      number: world.github.openIssue({ by: "rey", title: "t" }).number,
      by: "sam",
      body: "Thanks @rey",
    }),
  );
  const empty = join(world.folder, "empty.ts");
  await Deno.writeTextFile(empty, "");
  const rounds = [];
  for (let round = 0; round < 21; round++) rounds.push([(await time(empty, env)).ms, (await time(AUTO, env)).ms]);
  const [base, ignored] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
  console.log(
    `ignored event, ${name}: ${ignored.toFixed(0)} ms, ${(ignored / base).toFixed(1)} times an empty script (${
      base.toFixed(0)
    } ms)`,
  );
}

{
  await using world = await startWorld({ config: null });
  const env = await world.variables(world.github.openIssue({ by: "rey", title: "It crashes" }), {
    env: { DENO_DIR: join(world.folder, "cache"), NO_COLOR: "1" },
  });
  const { ms } = await time(AUTO, env, ["--frozen"]);
  const shell = async (command) =>
    new TextDecoder().decode(
      (await new Deno.Command("sh", { args: ["-c", command], cwd: env.DENO_DIR }).output()).stdout,
    ).trim();
  const packages = await shell(
    "find npm -name package.json -maxdepth 5 -path '*/[0-9]*.[0-9]*.[0-9]*/package.json' | grep -E '/[0-9.]+/package.json' | cut -d/ -f3- | sed 's|/[0-9.]*/package.json||' | sort",
  );
  console.log(
    `cold triage: ${(ms / 1000).toFixed(1)} s, ${await shell("du -sm --apparent-size npm | cut -f1")} MB unpacked, ${
      packages.split("\n").length
    } packages: ${packages.replaceAll("\n", " ")}`,
  );
}

{
  const HOOKS = 50;
  const timeWith = async (count) => {
    await using world = await startWorld({
      config: { hooks: Array.from({ length: count }, () => ({ event: "before_workflow", command: "true" })) },
    });
    const times = [];
    for (let round = 0; round < 7; round++) {
      const { number } = world.github.openIssue({ by: "rey", title: "t" });
      times.push(
        (await time(AUTO, await world.variables(world.github.label({ number, by: "maya", label: "ready-to-spec" }))))
          .ms,
      );
    }
    return median(times);
  };
  const [none, one, many] = [await timeWith(0), await timeWith(1), await timeWith(1 + HOOKS)];
  console.log(
    `a hook, its shell included: ${(one - none).toFixed(0)} ms for the first, ${
      ((many - one) / HOOKS).toFixed(1)
    } ms for each further one`,
  );
}

for (const issues of [100, 5000]) {
  await using world = await startWorld();
  for (let index = 0; index < issues; index++) {
    world.github.openIssue({ by: "rey", title: `Report ${index}`, at: hoursAgo(900) });
  }
  await world.run(world.github.schedule());
  console.log(`idle sweep among ${issues} issues: ${world.requests().length} requests`);
}

async function grow(name, sizes, make) {
  for (const size of sizes) {
    await using world = await startWorld({ config: { enforce: { mode: "off" } } });
    for (const task of ["triage", "review"]) world.agent(task, DEFAULT_SCRIPT[task]());
    const { ms, mb } = await time(AUTO, await world.variables(await make(world.github, size)), ["--preload", PEAK]);
    console.log(`${size} ${name}: ${(ms / 1000).toFixed(1)} s, ${mb} MB, ${world.requests().length} requests`);
  }
}
await grow("files of 75 lines reviewed", [300, 3000], (github, size) => {
  const files = Array.from(
    { length: size },
    (_, index) => [`src/f${index}.js`, Array.from({ length: 75 }, (_, line) => `call(${index}, ${line});\n`).join("")],
  );
  return github.openPullRequest({ by: "sam", title: "t", fork: true, files: Object.fromEntries(files) });
});
await grow("comments of 1 KB triaged", [100, 1000], (github, size) => {
  github.openIssue({ by: "rey", title: "t" });
  for (let index = 0; index < size; index++) {
    github.comment({ number: 1, by: `user${index}`, body: "More detail. ".repeat(80) });
  }
  return github.comment({ number: 1, by: "maya", body: "/oz-triage" });
});
