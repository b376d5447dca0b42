/**
 * Times `rankFiles` on large trees, made of the benchmark repositories' source files. Each size runs in a fresh
 * process, whose peak memory includes the files themselves.
 *
 *     deno run -A tests/bench/likely_files_growth.ts <fixed-files.jsonl> <CLONES>
 */
import { cpuUsage, resourceUsage } from "node:process";
import { rankFiles } from "../../lib/likely_files/rank_files.ts";
import { roleOf } from "../../lib/likely_files/roles.ts";
import type { TextFile } from "../../lib/likely_files/survey.ts";
import { treeReader } from "./likely_files/trees.ts";

const SIZES = [5000, 50_000];

/** Repeats the files in `folder` up to `count`. Each round respells the long words, so that the vocabulary grows. */
function measure(folder: string, count: number): void {
  const { paths, issue } = JSON.parse(Deno.readTextFileSync(`${folder}/index.json`));
  const files = Array.from({ length: count }, (_, i): TextFile => {
    const round = Math.floor(i / paths.length);
    const bytes = Deno.readFileSync(`${folder}/${i % paths.length}`);
    for (let at = 0, letters = 0; round > 0 && at < bytes.length; at++) {
      letters = bytes[at] >= 97 && bytes[at] <= 122 ? letters + 1 : 0;
      if (letters === 9) bytes[at] = 97 + round % 26;
    }
    return { path: `part${round}/${paths[i % paths.length]}`, text: new TextDecoder().decode(bytes) };
  });
  const [start, cpuStart] = [performance.now(), cpuUsage()];
  rankFiles(issue, files, 10);
  const { user, system } = cpuUsage(cpuStart);
  const megabytes = files.reduce((sum, { text }) => sum + text.length / 1e6, 0);
  console.log(
    `${count} files, ${megabytes.toFixed(0)} MB of text: ${((performance.now() - start) / 1000).toFixed(2)} s, ` +
      `${((user + system) / 1e6).toFixed(2)} s of CPU, ${(resourceUsage().maxRSS / 1024).toFixed(0)} MB`,
  );
}

async function writeSources(rowsPath: string, clones: string, folder: string): Promise<void> {
  const rows: { repo: string; base_commit: string; text: string }[] = Deno.readTextFileSync(rowsPath).trim().split("\n")
    .map((line) => JSON.parse(line));
  const paths: string[] = [];
  for (const [repo, [{ base_commit }]] of Map.groupBy(rows, (row) => row.repo)) {
    for (const { path, text } of await treeReader(`${clones}/${repo.replace("/", "+")}`)(base_commit)) {
      if (roleOf(path, text) === "source") {
        Deno.writeTextFileSync(`${folder}/${paths.push(`${repo}/${path}`) - 1}`, text);
      }
    }
  }
  const [title, ...body] = rows.toSorted((a, b) => b.text.length - a.text.length)[0].text.split("\n");
  Deno.writeTextFileSync(`${folder}/index.json`, JSON.stringify({ paths, issue: { title, body: body.join("\n") } }));
}

if (Deno.args[0] === "--measure") {
  measure(Deno.args[1], Number(Deno.args[2]));
} else if (Deno.args.length === 2) {
  const folder = Deno.makeTempDirSync();
  await writeSources(Deno.args[0], Deno.args[1], folder);
  for (const size of SIZES) {
    const args = ["run", "-A", import.meta.url, "--measure", folder, `${size}`];
    if (!(await new Deno.Command(Deno.execPath(), { args }).spawn().status).success) Deno.exitCode = 1;
  }
  Deno.removeSync(folder, { recursive: true });
} else {
  console.error("Usage: likely_files_growth.ts <fixed-files.jsonl> <CLONES>. See docs/measurements.md.");
  Deno.exit(2);
}
