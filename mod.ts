/**
 * Ozma's public API: the template registry, config loading, the dry run, and the functions behind triage without a model.
 *
 * ```ts
 * import { message, render, sourceOf } from "@ozma/ozma";
 *
 * const wording = { overrides: { "plan-approved.complete": "Approved: ${pr_url}" }, silenced: [] };
 * const text = sourceOf(render(wording, message("plan-approved.complete", { pr_url: "https://example.com/1" })));
 * if (text !== "Approved: https://example.com/1") throw new Error(text);
 * ```
 *
 * @module
 */

export {
  isTemplateId,
  type PlaceholderName,
  PLACEHOLDERS,
  type Template,
  TEMPLATE_IDS,
  type TemplateId,
  TEMPLATES,
  type Wording,
} from "./lib/templates.ts";
export { DEFAULT_WORDING, type Message, message, render } from "./lib/wording.ts";
export { type Markdown, sourceOf } from "./lib/markdown/parts.ts";

export type { Config } from "./lib/config/config.ts";
export { loadConfig, type LoadedConfig, parseConfig } from "./lib/config/load.ts";
export { ConfigError, formatProblem, type Problem } from "./lib/config/problems.ts";

export { type DryRunOptions, type DryRunReport, type DryRunSource, runDryRun } from "./lib/dry_run/dry_run.ts";

export { type RankedFile, rankFiles } from "./lib/likely_files/rank_files.ts";
export type { TextFile } from "./lib/likely_files/survey.ts";
export { type IssueText, rankSimilarIssues, type SimilarIssue } from "./lib/workflows/triage/similarity/similarity.ts";
export {
  type Labeler,
  type LabelGuess,
  type LabelledReport,
  trainLabeler,
} from "./lib/workflows/triage/labeler/labeler.ts";
