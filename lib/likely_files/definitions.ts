/** The names that a file defines. It goes by the shapes that most languages share, and parses none of them. */

const KEYWORDS =
  `def defp defmodule class function\\*? func fun fn proc sub struct enum trait interface type module object
  record protocol macro_rules! #\\s?define`.split(/\s+/).join("|");

/** `pub fn name`, `def self.name`, `func (r *Reader) Name` */
const AFTER_KEYWORD = new RegExp(`^(?:[\\w()]+ +){0,4}?(?:${KEYWORDS}) +(?:\\([^)]*\\) *|self\\.)?([\\w$]+)`);
/** `static int name(int a) {`, or the same with the brace on the next line */
const SIGNATURE = /^(?:[\w<>[\]*&:,.?]+ +){0,6}[*&]*(?:\w+::)?([\w$]+)\([^;'"]*\{$/;
/** `name: function`, `const name = (a) =>` */
const ASSIGNED_FUNCTION = /^(?:[\w$]+[ .]){0,3}([\w$]+) *[=:] *(?:async )?(?:function\b|\([^()]*\) *=>)/;
/** `NAME = 1` and `export const name =`, when not indented */
const TOP_LEVEL_VALUE = /^(?:[a-z]+ ){0,3}([\w$]+) *=/;

const LONGEST_LINE = 240;

export function definedNames(text: string): Set<string> {
  const names = new Set<string>();
  const lines = text.split("\n");
  lines.forEach((indented, i) => {
    if (indented.length > LONGEST_LINE) return;
    const line = indented.trim();
    const withBrace = line.endsWith(")") && lines[i + 1]?.trim() === "{" ? `${line} {` : line;
    const match = AFTER_KEYWORD.exec(line) ?? (withBrace.endsWith("{") ? SIGNATURE.exec(withBrace) : null) ??
      ASSIGNED_FUNCTION.exec(line) ?? TOP_LEVEL_VALUE.exec(indented);
    if (match) names.add(match[1]);
  });
  return names;
}
