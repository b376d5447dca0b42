/** The wording of a triage. It is blank unless somebody has something to learn from it. */

import type { Report, RunInfo } from "../../engine/workflow.ts";
import { hasName, type Issue } from "../../github/model.ts";
import { steeringLabels } from "../../lifecycle/labels.ts";
import {
  bullets,
  codeList,
  isBlank,
  join,
  type Markdown,
  mention,
  NOTHING,
  oneLine,
  paragraphs,
  trusted,
} from "../../markdown/parts.ts";
import type { TemplateId } from "../../templates.ts";
import { type Say, statusOf } from "../../wording.ts";
import type { Duplicate, Facts, Triage } from "./conclude.ts";

type Reporter = { reporter_mention: Markdown } | undefined;

function duplicatesText(say: Say, reporter: Reporter, duplicates: readonly Duplicate[]): Markdown {
  const lines = duplicates.map(({ number, reason, state }) =>
    join([
      join([trusted(`#${number}`), oneLine(reason)], ": "),
      state === "open" ? undefined : say("triage-new-issues.duplicate_state", { state }),
    ], " ")
  );
  const list = { duplicate_list_markdown: bullets(lines) };
  return reporter
    ? say("triage-new-issues.duplicate_with_reporter", { ...reporter, ...list })
    : say("triage-new-issues.duplicate_without_reporter", list);
}

/** Nobody is sent to a closed issue: what is added there goes unread. */
function afterDuplicates(say: Say, duplicates: readonly Duplicate[]): Markdown {
  const open = duplicates.find(({ state }) => state === "open");
  if (open) return say("triage-new-issues.next_open_duplicate", { issue_number: open.number });
  const completed = duplicates.find(({ state }) => state === "closed as completed");
  if (completed) return say("triage-new-issues.next_completed_duplicate", { issue_number: completed.number });
  return say("triage-new-issues.next_closed_duplicate", { issue_number: duplicates[0].number });
}

function statementsText(say: Say, reporter: Reporter, statements_markdown: Markdown): Markdown {
  if (isBlank(statements_markdown)) return NOTHING;
  return reporter
    ? say("triage-new-issues.statements_with_reporter", { ...reporter, statements_markdown })
    : say("triage-new-issues.statements_without_reporter", { statements_markdown });
}

function questionsText(say: Say, reporter: Reporter, questions: readonly Markdown[]): Markdown {
  if (!questions.length) return NOTHING;
  const questions_markdown = join(questions.map((question, i) => join([trusted(`${i + 1}.`), question], " ")), "\n");
  return reporter
    ? say("triage-new-issues.follow_up_with_reporter", { ...reporter, questions_markdown })
    : say("triage-new-issues.follow_up_without_reporter", { questions_markdown });
}

/** Duplicates displace both findings and questions. */
function forReporter(say: Say, { author }: Issue, triage: Triage): Pick<Report, "text" | "next" | "to"> {
  const { statements, questions, duplicates } = triage;
  const reporter = author && !author.bot ? { reporter_mention: mention(author.login) } : undefined;
  const text = duplicates.length
    ? duplicatesText(say, reporter, duplicates)
    : paragraphs(statementsText(say, reporter, statements), questionsText(say, reporter, questions));
  if (!reporter || isBlank(text)) return { text };
  // The text itself mentions the reporter, and nobody else has anything to do.
  return { text, to: [], next: duplicates.length ? afterDuplicates(say, duplicates) : undefined };
}

/** Some texts only repeat what the page shows, so they are said only by a repository that has its own words for them. */
function isReworded({ config }: RunInfo, id: TemplateId): boolean {
  return statusOf(id, config.wording) === "overridden";
}

/** @param labels those that Ozma chose */
export function triageComment(
  run: RunInfo,
  facts: Facts,
  triage: Triage,
  issue: Issue,
  labels: readonly string[],
  link?: Markdown,
): Report | undefined {
  const { say, config } = run;
  if (config.triage.comment === "never") return undefined;
  const notes = [...triage.notes, facts.files];
  const found = forReporter(say, issue, triage);
  const noQuestions = link
    ? "triage-new-issues.complete_without_user_facing_content_with_session"
    : "triage-new-issues.complete_without_user_facing_content_without_session";
  const chosen = labels.filter((label) => !hasName(steeringLabels(config), label));
  const maintainer_details_markdown = paragraphs(
    ...notes.map(({ text }) => text),
    chosen.length ? say("triage-new-issues.details_labels", { items: codeList(chosen) }) : NOTHING,
  );
  const details = isBlank(maintainer_details_markdown)
    ? NOTHING
    : say("triage-new-issues.maintainer_details", { maintainer_details_markdown });
  const hasNews = !isBlank(details) && notes.some(({ text, isNews }) => isNews && !isBlank(text));
  const isWorthPosting = !isBlank(found.text) || hasNews || facts.asked || isReworded(run, noQuestions);
  if (!isWorthPosting) return undefined;

  const linked = { session_link_markdown: link ?? NOTHING };
  const session = link && isReworded(run, "triage-new-issues.session_link_only")
    ? say("triage-new-issues.session_link_only", linked)
    : NOTHING;
  const result = isBlank(found.text) ? say(noQuestions, linked) : paragraphs(found.text, found.next, session);
  if (isBlank(result) && !hasNews) return undefined;
  return { text: paragraphs(result, say("triage-new-issues.disclaimer"), details), to: found.to };
}
