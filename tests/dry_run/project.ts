// A user's repository in a scratch folder, and dry runs from it.

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "yaml";
import { runDryRun } from "../../lib/dry_run/dry_run.ts";

export const SAMPLE = fileURLToPath(new URL("sample", import.meta.url));
export const PATH = Deno.env.get("PATH");
export const PEOPLE = { maya: "admin", rey: "read" };
export const OPENED = { do: "open_issue", by: "rey", title: "Export crashes", body: "It crashes." };
export const TRIAGE = { triage: { answer: { summary: "A crash.", labels: ["bug"] } } };

export async function startProject(config) {
  const root = await Deno.realPath(await Deno.makeTempDir({ prefix: "ozma's project " }));
  /** Anything but text is written as YAML. */
  async function write(file, content, options) {
    const path = join(root, file);
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(path, typeof content === "string" ? content : stringify(content), options);
    return path;
  }
  if (config) await write(".github/oz/config.yml", { version: 1, ...config });
  const run = (source, { env, ...more } = {}) =>
    runDryRun({ root, source, variable: (name) => ({ PATH, ...env })[name], ...more });
  return {
    root,
    write,
    run,
    async play(fixture, options) {
      const whole = typeof fixture === "string" ? fixture : { people: PEOPLE, labels: ["bug"], ...fixture };
      return await run({ type: "fixture", path: dirname(await write("story/fixture.yml", whole)) }, options);
    },
    [Symbol.asyncDispose]: () => Deno.remove(root, { recursive: true }),
  };
}

export const runsOf = (report) => report.steps.flatMap(({ runs }) => runs);
export const entriesOf = (report, type) =>
  runsOf(report).flatMap(({ entries }) => entries).filter((entry) => (entry.effect ?? entry.type) === type);
export const commentsOf = (report) => entriesOf(report, "comment").map(({ body }) => body.markdown).join("\n");
export const outline = (report) =>
  report.steps.map(({ runs, outcome }) => runs.map((run) => `${run.workflow} ${run.outcome}`).join(", ") || outcome);
