/** What a report plainly lacks, as far as its text alone can tell. */

import type { IssueTemplate } from "../../config/files/issue_templates.ts";
import { unfilledSections } from "../../config/files/unfilled_sections.ts";
import type { Issue } from "../../github/model.ts";
import { bodyOf, type Report, titleOf, withoutTemplate } from "../../words/report.ts";
import { STOP_WORDS } from "../../words/stop_words.ts";
import { termReader } from "../../words/terms.ts";

const VAGUE = `anymore anything app application asap broke broken completely correctly error everything fail fix help
  nothing need pls plz program properly see software something title totally trouble urgent wrong`;
/** A picture's address and its stock caption are not the reporter's words. */
const PICTURE = /!\[[^\]\n]{0,200}\]\([^)\n]{0,500}\)|<img\b[^>]{0,800}>/g;
const FEWEST_TELLING_WORDS = 2;

export interface Gaps {
  /** The required sections of its template that are empty. */
  readonly sections: readonly string[];
  /** It does not even say what it is about, as with "broken" or "It doesn't work, please help". */
  readonly isBare: boolean;
}

function isBare(report: Report): boolean {
  const ignored = new Set(termReader()(`${[...STOP_WORDS].join(" ")} ${VAGUE}`));
  const body = withoutTemplate(bodyOf(report)).replace(PICTURE, " ");
  const telling = termReader({ ignored })(`${titleOf(report)}\n${body}`);
  return new Set(telling).size < FEWEST_TELLING_WORDS;
}

export function gapsIn(templates: readonly IssueTemplate[], issue: Issue): Gaps {
  return { sections: unfilledSections(templates, issue), isBare: isBare(issue) };
}
