/** What an own workflow says, once it is known what took place. */

import { isAsked } from "../engine/request.ts";
import type { Result, RunInfo } from "../engine/workflow.ts";
import type { Applied } from "../github/effects.ts";
import { offerPatch } from "../lifecycle/offer_patch.ts";
import { checksPassed, type Publication, publishedUrl } from "../lifecycle/publishing.ts";
import { codeList, isBlank, type Markdown, NOTHING, paragraphs, prose, trusted } from "../markdown/parts.ts";
import type { Answer, Screened } from "./answer.ts";
import type { Now } from "./decide.ts";
import type { Facts } from "./gather.ts";

export interface Planning {
  readonly facts: Facts;
  /** Its answer is within `writes`. */
  readonly result: Result<Answer>;
  readonly now: Now;
  readonly publication: Publication;
  readonly refused: Markdown;
  readonly hasEffects: boolean;
}

export function describeRefused({ say }: RunInfo, screened: Screened, { change }: Result<Answer>): Markdown {
  const { refusedLabels, refusedFields } = screened;
  return paragraphs(
    change?.dropped?.length ? say("own-workflow.refused_paths", { paths: codeList(change.dropped) }) : NOTHING,
    refusedLabels.length ? say("own-workflow.refused_labels", { items: codeList(refusedLabels) }) : NOTHING,
    refusedFields.length ? say("own-workflow.refused_fields", { items: codeList(refusedFields) }) : NOTHING,
  );
}

function describeWritten(run: RunInfo, { facts, result, now, publication }: Planning, applied: Applied): Markdown {
  const { say } = run;
  const pushedNow = facts.pushBranch && applied.push?.branch === facts.pushBranch ? now.push?.paths ?? [] : [];
  const pushed = [...new Set([...facts.pushedBefore, ...pushedNow])];
  const url = publication.kind && publishedUrl(publication, applied, now.landing?.pull);
  return paragraphs(
    pushed.length ? say("own-workflow.pushed", { paths: codeList(pushed) }) : NOTHING,
    pushed.length ? checksPassed(run, result.checks) : NOTHING,
    url ? say("own-workflow.proposed", { pr_url: trusted(url) }) : NOTHING,
    applied.issue?.id ? say("own-workflow.issue_written", { issue_number: applied.issue.id }) : NOTHING,
  );
}

export function describe(run: RunInfo, planning: Planning, applied: Applied): Markdown {
  const { say } = run;
  const { facts: { request, pushBranch }, result: { answer }, now, refused, hasEffects } = planning;
  const asked = isAsked(request);
  const text = paragraphs(
    prose(answer.comment ?? ""),
    // On a thread where nobody asked, what was written speaks for itself.
    asked || !request.number ? describeWritten(run, planning, applied) : NOTHING,
    now.push && !pushBranch ? offerPatch(run, "", now.push) : NOTHING,
    now.conflicting ? say("own-workflow.conflicts", { paths: codeList(now.conflicting) }) : NOTHING,
  );
  if (!asked || !isBlank(text)) return paragraphs(text, refused);
  if (applied.label) return paragraphs(say("own-workflow.labelled", { items: codeList(answer.labels!) }), refused);
  return hasEffects || !isBlank(refused) ? refused : say("own-workflow.nothing_to_do", { workflow: request.workflow });
}
