/** GitHub reads a quoted string or a bracketed list whose later lines are indented less than the YAML standard asks. */
import { CST, Lexer } from "yaml";

const QUOTED = /"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'/y;
const BRACKETED = /\[[^[\]]*\]/y;
/** Each repair reads the text again from its start. */
const MAX_REPAIRS = 50;

/** The text with those lines indented. Inside quotes and brackets, white space at the start of a line means nothing. */
export function indentLooseLines(text: string): string {
  for (let repairs = 0; repairs < MAX_REPAIRS; repairs++) {
    const loose = firstLooseValue(text);
    if (!loose) break;
    const { 0: value, index } = loose;
    const before = text.slice(0, index);
    const keyLine = before.slice(before.lastIndexOf("\n") + 1);
    const indent = " ".repeat(/^[ -]*/.exec(keyLine)![0].length + 1);
    text = before + value.replace(/\n[ \t]*/g, `\n${indent}`) + text.slice(index + value.length);
  }
  return text;
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text) ?? undefined;
}

/** The first value that the lexer gives up on before its closing quote or bracket. */
function firstLooseValue(text: string): RegExpExecArray | undefined {
  let offset = 0;
  let lastBracket = 0;
  let isPlainText = false;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === CST.FLOW_END) return matchAt(BRACKETED, text, lastBracket);
    if (lexeme === "[") lastBracket = offset;
    const quoted = !isPlainText && /^["']/.test(lexeme) ? matchAt(QUOTED, text, offset) : undefined;
    if (quoted && quoted[0].length > lexeme.length) return quoted;
    // These are signals of the lexer's, which take up no room in the text.
    if (lexeme !== CST.SCALAR && lexeme !== CST.DOCUMENT) offset += lexeme.length;
    isPlainText = lexeme === CST.SCALAR;
  }
}
