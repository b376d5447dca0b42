import type { Context } from "../../engine/workflow.ts";
import { isAfter, type Issue, sameName } from "../../github/model.ts";
import type { Act } from "../../lifecycle/authority.ts";
import { inRole } from "../../lifecycle/labels.ts";

/** The labels that ask for a spec, without any that a person has set since the approval. */
export async function outdatedLabels({ github, config }: Context, issue: Issue, { at }: Act): Promise<string[]> {
  const labels = inRole(config, "ready_to_spec", issue.labels);
  if (!labels.length || !at) return labels;
  const since = (await github.thread(issue.number).events()).filter((event) => isAfter(event.at, at));
  return labels.filter((label) => !since.some(({ event, subject }) => event === "labeled" && sameName(subject, label)));
}
