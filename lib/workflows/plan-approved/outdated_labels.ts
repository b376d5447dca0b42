import type { Context } from "../../engine/workflow.ts";
import { isAfter, type Issue, sameName } from "../../github/model.ts";
import { inRole } from "../../lifecycle/labels.ts";

/** The labels that ask for a spec, without any that a person has set since the approval. */
export async function outdatedLabels(
  { github, config }: Context,
  issue: Issue,
  approvedAt?: string,
): Promise<string[]> {
  const labels = inRole(config, "ready_to_spec", issue.labels);
  if (!labels.length || !approvedAt) return labels;
  const since = (await github.thread(issue.number).events()).filter((event) => isAfter(event.at, approvedAt));
  return labels.filter((label) => !since.some(({ event, subject }) => event === "labeled" && sameName(subject, label)));
}
