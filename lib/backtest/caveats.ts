/** What a backtest cannot know of the past, and where it differs from a real run. */

import type { Config } from "../config/config.ts";
import { hasName } from "../github/model.ts";
import type { History } from "./history.ts";
import { REPLAYED } from "./replay.ts";

function whyNotEnforced({ enforce, labels }: Config, history: History): string | undefined {
  if (enforce.mode === "off") return "enforce.mode is off";
  const hasReadyLabel = history.labels.some(({ name }) => hasName(labels.ready_to_implement, name));
  return enforce.mode || hasReadyLabel ? undefined : "enforce.mode is unset, and the repository has no ready label";
}

export function caveatsOf(config: Config, history: History, useModel: boolean): string[] {
  const [hasIssues, hasPulls] = [history.issues.length > 0, history.pulls.length > 0];
  const unenforced = hasPulls && whyNotEnforced(config, history);
  return [
    ...REPLAYED.filter((name) => hasName(config.disabled_workflows, name)).map((name) =>
      `The config disables ${name}.`
    ),
    unenforced && `Every pull request is let through, as ${unenforced}. Set it to warn to try the policy.`,
    useModel
      ? "The model saw today's code, which may hold the fix, and may have been trained on these threads."
      : "No model was asked: the builtin back end did the work.",
    "Descriptions, changed files, write access and the list of labels are today's. Deleted threads are missing.",
    "How people would have answered Ozma cannot be known.",
    hasIssues &&
    "Labels are compared only on issues that people labelled. A duplicate that nobody marked counts as none.",
    history.earlierIssues !== undefined &&
    `History reaches ${history.earlierIssues} issues past the oldest case. A real run may read further back.`,
    hasIssues && "Likely files are left out, as today's code holds the fixes.",
    hasPulls && "A link in a pull request's sidebar counts as there from the start.",
    history.eventsCut &&
    "Not all events could be read, so an older thread may show labels that it got only later.",
    history.commentsCut && "Not all comments could be read, so some replies and duplicates are not counted.",
    history.filesMissing && "GitHub did not list every pull request's files, so some are not exempted by their paths.",
    history.rolesGuessed &&
    "GitHub did not tell everyone's access, which takes a token with write access. For them it is guessed.",
    config.hooks.length > 0 && "No hook was run.",
  ].filter((caveat) => typeof caveat === "string");
}
