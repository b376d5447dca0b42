/** GitHub reads a quoted string whose later lines are indented less than the YAML standard asks. */
import { CST, Lexer } from "yaml";

const QUOTED = /"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'/y;
/** Each repair reads the text again from its start. */
const MAX_REPAIRS = 50;

/** The text with those lines indented. Inside quotes, white space at the start of a line means nothing. */
export function indentLooseQuotes(text: string): string {
  for (let repairs = 0; repairs < MAX_REPAIRS; repairs++) {
    const loose = firstLooseQuote(text);
    if (!loose) break;
    const { 0: quoted, index } = loose;
    const before = text.slice(0, index);
    const keyLine = before.slice(before.lastIndexOf("\n") + 1);
    const indent = " ".repeat(/^[ -]*/.exec(keyLine)![0].length + 1);
    text = before + quoted.replace(/\n[ \t]*/g, `\n${indent}`) + text.slice(index + quoted.length);
  }
  return text;
}

/** The first quoted string that the lexer gives up on before its closing quote. */
function firstLooseQuote(text: string): RegExpExecArray | undefined {
  let offset = 0;
  let isPlainText = false;
  for (const lexeme of new Lexer().lex(text)) {
    if (!isPlainText && /^["']/.test(lexeme)) {
      QUOTED.lastIndex = offset;
      const whole = QUOTED.exec(text);
      if (whole && whole[0].length > lexeme.length) return whole;
    }
    // These three are signals of the lexer's, which take up no room in the text.
    if (lexeme !== CST.SCALAR && lexeme !== CST.DOCUMENT && lexeme !== CST.FLOW_END) offset += lexeme.length;
    isPlainText = lexeme === CST.SCALAR;
  }
}
