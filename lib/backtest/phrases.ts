/** A backtest's findings as sentences, the same in the terminal and on the page. */

import { counted } from "../system/counted.ts";
import type { BacktestReport, PullCase } from "./report.ts";

export function scope({ issues, pulls, config_file, read_at }: BacktestReport): string {
  const cases = `${counted(issues.length, "issue")} and ${counted(pulls.length, "pull request")}`;
  const time = `${read_at.slice(0, 16).replace("T", " ")} UTC`;
  return `${cases} as read at ${time}, with ${config_file ?? "the bundled config"}.`;
}

export function pullFindings({ pulls, summary }: BacktestReport): string {
  if (!summary.turned_away) return `Ozma would have turned away none of ${counted(pulls.length, "pull request")}.`;
  return `Ozma would have turned away ${summary.turned_away} of ${counted(pulls.length, "pull request")}. ` +
    `You merged ${summary.turned_away_but_merged.length || "none"} of those.`;
}

export function issueFindings({ issues, summary }: BacktestReport): [topic: string, finding: string][] {
  const { labels, labelled, duplicates, comments } = summary;
  const [right, wrong, missed] = (["right", "wrong", "missed"] as const).map((kind) =>
    labels.reduce((sum, score) => sum + score[kind], 0)
  );
  return [
    [
      "Labels",
      `${right} right, ${wrong} wrong and ${missed} missed, on the ${counted(labelled, "issue")} that people labelled.`,
    ],
    [
      "Duplicates",
      `Ozma named ${duplicates.named}. People marked ${duplicates.actual}, and agreed with ${duplicates.confirmed}.`,
    ],
    [
      "Comments",
      `Ozma on ${comments.posted} of ${issues.length} issues, maintainers on ${comments.by_maintainers}, both on ${comments.both}.`,
    ],
  ];
}

export function verdictOn({ allowed, closed_by_ozma, allowed_by_merge, error }: PullCase): string {
  if (error) return "failed";
  if (allowed) return "let through";
  return `${closed_by_ozma ? "closed" : "warned"}${allowed_by_merge ? " at first" : ""}`;
}
