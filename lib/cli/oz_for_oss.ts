/** The workflow files that run oz-for-oss, which Ozma replaces. */
import { callsOf, withCallers, type WorkflowFile } from "./workflow_files.ts";

/**
 * oz-for-oss is called as a reusable workflow or an action, or was copied in with its Python scripts. Its action that
 * only sets Python up is no sign: a fork's own tests use that too.
 */
const OZ_FOR_OSS =
  /\buses:\s*["']?[\w.-]+\/oz-for-oss\/(?!\.github\/actions\/setup-oz-python)|\.github\/actions\/run-oz-python-script|\.github\/scripts\/(?:triage_new_issues|create_(?:spec|implementation)_from_issue|enforce_pr_issue_state|review_pr|respond_to_\w+|comment_on_unready_assigned_issue)\.py/i;
const RUNS_TESTS = /\b(?:pytest|unittest|py_compile|ruff|mypy)\b/;
/** As under a trigger's `paths:`, where a script is named and not run. */
const LISTED_PATH = /^\s*- ["'.]/;

export interface Predecessor extends WorkflowFile {
  /** It also does other work, such as running tests, so only its jobs that call oz-for-oss should go. */
  readonly isShared: boolean;
}

function runsOzForOss(line: string): boolean {
  return OZ_FOR_OSS.test(line) && !RUNS_TESTS.test(line) && !LISTED_PATH.test(line);
}

/** The files that run oz-for-oss, and the ones that call them. */
export function ozForOssFiles(files: readonly WorkflowFile[]): Predecessor[] {
  const found = withCallers(files, files.filter(({ text }) => text.split("\n").some(runsOzForOss)));
  return found.map((one) => {
    const callsOthers = callsOf(one).some((called) => !found.some(({ file }) => file === called));
    return { ...one, isShared: callsOthers || RUNS_TESTS.test(one.text) };
  });
}
