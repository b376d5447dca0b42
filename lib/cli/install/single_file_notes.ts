/** What a user must hear when version 0.1.0's one workflow file is replaced, by `upgrade` or by `init`. */
import type { ChoiceValues } from "./options.ts";
import type { Situation } from "./plan.ts";

export function singleFileNotes({ installed, choices }: Situation, values: ChoiceValues): string[] {
  if (!installed?.isSingleFile) return [];
  const notes: string[] = [];
  if (!choices.forkEvents && !values["fork-events"]) {
    notes.push(
      "Ozma no longer subscribes to pull_request_target, which fails wherever GitHub blocks it.\n" +
        "Forks now wait for the sweep. If you have allowed that event: ozma upgrade --fork-events on",
    );
  }
  if (!choices.enterpriseServer && !installed.yours.events?.includes("queue:")) {
    notes.push(
      "Your file had no `queue: max`, and the new ones do. On GitHub Enterprise Server: ozma upgrade --enterprise-server",
    );
  }
  return notes;
}
