// Plays a folder of pull requests with known findings through the real review workflow, and scores what it posts.

import { statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import * as z from "zod";
import { recordedAgent } from "../../lib/agents/recorded.ts";
import { startWorld } from "../support/world.ts";

/** A comment this many lines from a known finding counts as that finding. */
export const TOLERANCE = 3;
const MAX_CASE_BYTES = 20 * 1024 * 1024;
const CASE = z.strictObject({
  title: z.string(),
  body: z.string().default(""),
  deleted: z.array(z.string()).default([]),
  findings: z.array(z.strictObject({ path: z.string(), line: z.int().min(1), note: z.string().optional() })),
  recorded: z.strictObject({ "review": z.unknown(), "review-check": z.unknown().optional() }).optional(),
});

export class BadInput extends Error {}

function filesIn(folder, prefix = "", budget = { bytes: MAX_CASE_BYTES }) {
  return [...Deno.readDirSync(join(folder, prefix))].filter(({ name }) => name !== ".git").flatMap((entry) => {
    const path = prefix + entry.name;
    if (entry.isDirectory) return filesIn(folder, `${path}/`, budget);
    if (entry.isSymlink) return [[path, { symlink: Deno.readLinkSync(join(folder, path)) }]];
    budget.bytes -= Deno.statSync(join(folder, path)).size;
    if (budget.bytes < 0) {
      throw new BadInput(`${folder} holds more than 20 MiB. Keep only the files that the change needs.`);
    }
    return [[path, Deno.readFileSync(join(folder, path))]];
  });
}

function readCase(folder, name) {
  const file = join(folder, name, "case.yml");
  try {
    const described = CASE.parse(parse(Deno.readTextFileSync(file)));
    const [base, head] = ["base", "head"].map((side) => Object.fromEntries(filesIn(join(folder, name, side))));
    return { ...described, name, base, head };
  } catch (error) {
    if (error instanceof BadInput) throw error;
    const problem = error instanceof z.ZodError ? z.prettifyError(error) : error.message;
    throw new BadInput(`${file}: ${problem}\nA case is a folder with case.yml, base/ and head/.`);
  }
}

export function readCases(folder) {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new BadInput(`${folder} is no folder.`);
  const names = [...Deno.readDirSync(folder)].filter(({ isDirectory, name }) => isDirectory && !name.startsWith("."));
  if (!names.length) throw new BadInput(`${folder} has no cases. Give each pull request a folder of its own in it.`);
  return names.map(({ name }) => name).sort().map((name) => readCase(folder, name));
}

/** How many known findings have a comment of their own. In order of line, the first free one is always the best match. */
export function countMatches(known, posted) {
  const byLine = (a, b) => a.line - b.line;
  const free = posted.toSorted(byLine);
  return known.toSorted(byLine).filter(({ path, line }) => {
    const index = free.findIndex((comment) => comment.path === path && Math.abs(comment.line - line) <= TOLERANCE);
    return index >= 0 && free.splice(index, 1);
  }).length;
}

function postedFindings({ inlineComments, reviews }) {
  const listed = reviews.flatMap(({ body }) => [...body.matchAll(/^`(.+):(\d+)`$/gm)]);
  return [...inlineComments, ...listed.map(([, path, line]) => ({ path, line: Number(line) }))];
}

async function play(one, { settings, env, verify }) {
  const config = {
    enforce: { mode: "off" },
    review: { verify, max_comments: 100 },
    ...settings && { agent: settings },
  };
  // A case's own config would replace the benchmark's.
  const files = Object.fromEntries(Object.entries(one.base).filter(([path]) => path !== ".github/oz/config.yml"));
  await using world = await startWorld({ config, files });
  const event = await world.github.openPullRequest({
    ...{ by: "noor", title: one.title, body: one.body },
    files: { ...one.head, ...Object.fromEntries(one.deleted.map((path) => [path, null])) },
  });
  const recording = (task) => one.recorded?.[task] === undefined ? undefined : { answer: one.recorded[task] };
  const run = await world.run(event, {
    env,
    entrypoint: "review",
    agent: settings ? undefined : recordedAgent(recording),
  });
  const posted = postedFindings(world.github.pullRequest(1).pull);
  const isWhole = run.outcome === "done" && !run.said.includes("part_failed") && !/second look failed/.test(run.notes);
  return {
    known: one.findings.length,
    posted: posted.length,
    matched: countMatches(one.findings, posted),
    usage: run.endings.find(({ agent }) => agent)?.agent.usage,
    failure: isWhole ? undefined : `${one.name}: ${run.notes}`,
  };
}

/**
 * A case that fails still counts, with whatever was posted for it.
 * @param options `settings` are the config's `agent` keys; without them, each case's recorded answers are played
 */
export async function score(cases, options) {
  const results = [];
  for (const one of cases) results.push(await play(one, options));
  const sum = (pick) => results.reduce((total, result) => total + (pick(result) ?? 0), 0);
  const [known, posted, matched] = ["known", "posted", "matched"].map((field) => sum((result) => result[field]));
  const tokens = (field) => results.some(({ usage }) => usage) ? sum(({ usage }) => usage?.[field]) : undefined;
  return {
    ...{ known, posted, matched },
    precision: posted ? matched / posted : undefined,
    recall: known ? matched / known : undefined,
    inputTokens: tokens("inputTokens"),
    outputTokens: tokens("outputTokens"),
    failures: results.flatMap(({ failure }) => failure ?? []),
  };
}
