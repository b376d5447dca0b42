/** Telling GitHub Actions how a run went: the log, the outputs and the step summary. None of it needs GitHub's API. */

import type { Environment } from "../engine/environment.ts";
import type { AgentRun, Ending, RunResult } from "../engine/outcome.ts";
import { bullets, code, join, type Markdown, paragraphs, sourceOf, trusted } from "../markdown/parts.ts";
import { logLine } from "../system/log_line.ts";
import { redact } from "../system/secrets.ts";

/** GitHub takes 1 MiB, and a character can be three bytes. */
const SUMMARY_LENGTH = 300_000;

export function annotate(level: "error" | "warning", text: string): void {
  console.log(`::${level} title=Ozma::${logLine(text).replace(/[%\r\n]/g, encodeURIComponent)}`);
}

function heading({ workflow, number, outcome }: Ending): string {
  return `${workflow}${number ? ` #${number}` : ""}: ${outcome}`;
}

function agentLine({ name, seconds, usage }: AgentRun): string {
  return [
    `agent: ${name}`,
    `${seconds.toFixed(1)} s`,
    ...usage ? [`tokens: ${usage.inputTokens} in, ${usage.outputTokens} out`] : [],
    ...usage?.turns === undefined ? [] : [`turns: ${usage.turns}`],
    ...usage?.costUsd === undefined ? [] : [`cost: about $${usage.costUsd.toFixed(usage.costUsd < 0.1 ? 4 : 2)}`],
  ].join(" · ");
}

/** For the log, as each request ends. */
export function logEnding(ending: Ending, secrets: readonly string[]): void {
  const notes = ending.notes.map(sourceOf);
  console.log(
    logLine(redact([heading(ending), ...ending.agent ? [agentLine(ending.agent)] : [], ...notes].join("\n"), secrets)),
  );
  if (ending.outcome === "failed") {
    annotate("error", redact([heading(ending), ...notes].join("\n"), secrets).slice(0, 4000));
  }
}

function summaryOf(ending: Ending): Markdown {
  const links = [ending.commentUrl, ending.pullRequestUrl].flatMap((url) => url ? [trusted(url)] : []);
  const lines = [
    ...ending.agent ? [trusted(agentLine(ending.agent))] : [],
    ...(ending.writes ?? []).map(code),
    ...links,
  ];
  return paragraphs(trusted(`### Ozma: ${heading(ending)}`), ...ending.notes, bullets(lines));
}

function outputsOf(
  entrypoint: string,
  { outcome, endings, hasTasks, tasksDigest }: RunResult,
): Record<string, unknown> {
  const enforced = endings.findLast(({ workflow }) => workflow === "enforce");
  return {
    outcome,
    allow_review: enforced || entrypoint === "enforce" ? enforced?.allowsNext ?? false : undefined,
    pr_url: endings.findLast(({ pullRequestUrl }) => pullRequestUrl)?.pullRequestUrl,
    comment_url: endings.findLast(({ commentUrl }) => commentUrl)?.commentUrl,
    has_tasks: hasTasks,
    tasks_digest: tasksDigest,
  };
}

export async function publishResult(
  { outputPath, summaryPath }: Pick<Environment, "outputPath" | "summaryPath">,
  entrypoint: string,
  result: RunResult,
): Promise<void> {
  if (outputPath) {
    const lines = Object.entries(outputsOf(entrypoint, result)).filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${String(value).replace(/[\r\n]/g, "")}\n`);
    await Deno.writeTextFile(outputPath, lines.join(""), { append: true });
  }
  if (!summaryPath) return;
  const summary = join(result.endings.map(summaryOf), "\n\n");
  // An ignored event has only Ozma's own words, and is spared loading the markdown scanner.
  const isPlain = summary.parts.every((part) => part.trusted || /^[\w.-]*$/.test(part.text));
  const text = isPlain
    ? redact(sourceOf(summary), result.secrets)
    : (await import("../markdown/sanitize.ts")).sanitize(summary, {
      secrets: result.secrets,
      cutNotice: "…",
      limit: SUMMARY_LENGTH,
    });
  await Deno.writeTextFile(summaryPath, `${text}\n`, { append: true });
}
