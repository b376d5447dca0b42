/** What a person wrote when opening an issue. */
export interface Report {
  title: string;
  body?: string | null;
}

/** GitHub's own limit on a title. */
const LONGEST_TITLE = 256;

/** Nothing past this is read, so that no body costs more than an ordinary long one. */
const LONGEST_BODY = 8000;

const COMMENT = /<!--[^]*?(?:-->|$)/g;
const HEADING = /^(?:#{1,6} .{0,120}|\*\*[^*].{0,160}\*\*:?)$/;
const FORM_FURNITURE = /^(?:[-*] \[[ xX]\] .*|_No response_)$/;

export function titleOf(report: Report): string {
  return report.title.slice(0, LONGEST_TITLE);
}

/** The start of the body, as written. */
export function bodyOf(report: Report): string {
  return (report.body ?? "").slice(0, LONGEST_BODY);
}

/** The trimmed lines of a body that a reader sees. */
export function visibleLines(body: string): string[] {
  return body.replace(COMMENT, " ").split("\n").map((line) => line.trim()).filter((line) => line !== "");
}

/** Whether a line is a Markdown heading, or all bold as the headings of many issue templates are. */
export function isHeading(line: string): boolean {
  return HEADING.test(line);
}

/** A body without what issue templates put there: comments, headings, check boxes and unanswered fields. */
export function withoutTemplate(body: string): string {
  return visibleLines(body).filter((line) => !isHeading(line) && !FORM_FURNITURE.test(line)).join("\n");
}

/** A body's prose: one word stands for each code block and each link, and comments are gone. */
export function proseOf(body: string): string {
  return body.replace(COMMENT, " ").replace(/```[^]*?(?:```|$)/g, " codeblock ").replace(/https?:\S+/g, " url ");
}
