/** What a report plainly lacks, as far as its text alone can tell. */

import type { IssueTemplate } from "../../config/files/issue_templates.ts";
import { unfilledSections } from "../../config/files/unfilled_sections.ts";
import type { Issue } from "../../github/model.ts";
import { bodyOf, type Report, titleOf, withoutTemplate } from "../../words/report.ts";
import { STOP_WORDS } from "../../words/stop_words.ts";
import { termReader } from "../../words/terms.ts";

const VAGUE = `anymore anything asap broke broken error everything fail fix help nothing need pls plz see something
  test title trouble urgent wrong`;
const FEWEST_TELLING_WORDS = 2;

export interface Gaps {
  /** The required sections of its template that are empty. */
  readonly sections: readonly string[];
  /** It does not even say what it is about, as with "broken" or "It doesn't work, please help". */
  readonly isBare: boolean;
}

function isBare(report: Report): boolean {
  const ignored = new Set(termReader()(`${[...STOP_WORDS].join(" ")} ${VAGUE}`));
  const telling = termReader({ ignored })(`${titleOf(report)}\n${withoutTemplate(bodyOf(report))}`);
  return new Set(telling).size < FEWEST_TELLING_WORDS;
}

export function gapsIn(templates: readonly IssueTemplate[], issue: Issue): Gaps {
  return { sections: unfilledSections(templates, issue), isBare: isBare(issue) };
}
