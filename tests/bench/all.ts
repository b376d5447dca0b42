// Runs every benchmark: deno task bench [REPORTS.csv DUPLICATES.csv LABELLED.csv [FIXED.jsonl CLONES]]

const [reports, duplicates, labelled, fixedFiles, clones] = Deno.args;
const benchmarks = [["runs"], ["cli"], ["install"], ["demo"], ["agents"], ["parsers"], ["stakeholders"], ["limits"]];
if (labelled) benchmarks.push(["duplicates", reports, duplicates], ["labels", labelled], ["growth", reports, labelled]);
else console.log("Leaving out triage quality, which needs the three data files that docs/measurements.md names.");
benchmarks.push(["tokens"], ...labelled ? [["backtest", labelled]] : []);
if (clones) benchmarks.push(["likely_files", fixedFiles, clones], ["likely_files_growth", fixedFiles, clones]);

for (const [name, ...args] of benchmarks) {
  console.log(`\n# ${name}`);
  const script = new URL(`${name}.ts`, import.meta.url).href;
  const { success } = await new Deno.Command(Deno.execPath(), { args: ["run", "-A", script, ...args] }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
