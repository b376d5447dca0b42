/** Text to a YAML document, within limits, with syntax errors put in plain words. */
import { Composer, CST, type Document, isScalar, Lexer, Parser, type YAMLError } from "yaml";
import { ConfigError, type Finding, type Locate, type Problem } from "../problems.ts";

const MAX_DEPTH = 64;
const MAX_TOKENS = 100_000;

export const QUOTE_IT = "If the value is text, put it in quotes.";

/** Throws the first syntax error alone: those after it are mostly its echoes. */
export function parseDocument(text: string, locate: Locate): Document.Parsed {
  // The library's own search for duplicate keys takes quadratic time; yaml_tree.ts finds them instead.
  const composer = new Composer({ uniqueKeys: false, keepSourceTokens: true, schema: "core", resolveKnownTags: false });
  const documents: Document.Parsed[] = [];
  for (const document of composer.compose(boundedTokens(text, locate), true, text.length)) {
    const faults = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
    // People write logins with their `@`. YAML reserves that character, but gives it no other meaning.
    const [fault] = faults.filter(({ code, pos }) => code !== "BAD_SCALAR_START" || text[pos[0]] !== "@")
      .sort((a, b) => a.pos[0] - b.pos[0]);
    if (fault) throw new ConfigError([problemOf(fault, text, locate)]);
    if (documents.length && isEmpty(document)) continue;
    if (documents.length && !isEmpty(documents[0])) {
      const finding = {
        message: "a second YAML document starts here",
        fix: "Remove the --- or ... line between the two.",
      };
      throw new ConfigError([locate(document.range[0], finding)]);
    }
    documents[0] = document;
  }
  return documents[0];
}

function isEmpty({ contents }: Document.Parsed): boolean {
  return contents === null || (isScalar(contents) && contents.source === "" && contents.value === null);
}

/** Feeds the parser by hand, so that a runaway file is stopped before its tree is built. */
function* boundedTokens(text: string, locate: Locate): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    const type = CST.tokenType(lexeme);
    if (type !== "space" && type !== "newline" && type !== "comment") count++;
    if (parser.stack.length > MAX_DEPTH) {
      const message = `the nesting is too deep: over the limit of ${MAX_DEPTH} levels`;
      throw new ConfigError([locate(parser.offset - 1, { message, fix: "Look for brackets that are never closed." })]);
    }
    if (count > MAX_TOKENS) {
      const message = `the file has too many entries: over the limit of ${MAX_TOKENS} YAML tokens`;
      throw new ConfigError([locate(parser.offset - 1, { message, fix: "Shorten it." })]);
    }
  }
  yield* parser.end();
}

const ODD_SPACE = {
  message: "this line has a no-break or wide space, which YAML takes for a letter",
  fix: "Use ordinary spaces.",
};

function problemOf(fault: YAMLError, text: string, locate: Locate): Problem {
  const offset = Math.min(fault.pos[0], text.trimEnd().length);
  // With such a space after its colon a key is plain text, and the parser stumbles only on a later line.
  const brokenKey = /^[ -]*[\w-]+:(?=[\u00a0\u3000\u202f])/m.exec(text.slice(0, offset));
  return brokenKey ? locate(brokenKey.index + brokenKey[0].length, ODD_SPACE) : locate(offset, explain(fault, text));
}

function explain({ code, message, pos }: YAMLError, text: string): Finding {
  const line = text.slice(text.lastIndexOf("\n", pos[0] - 1) + 1).split("\n", 1)[0];
  if (/^(<{7}|={7}|>{7})/.test(line)) {
    return { message: "a merge conflict was left in the file", fix: "Keep one side, and delete the marker lines." };
  }
  if (line.startsWith("```")) {
    return { message: "a markdown code fence was copied along with the text", fix: "Delete both ``` lines." };
  }
  if (/[\u00a0\u3000\u202f]/.test(line)) return ODD_SPACE;
  const isJson = /^\s*[{[]/.test(text);
  if (code === "TAB_AS_INDENT" || (/^ *\t/.test(line) && !isJson)) {
    return { message: "this line is indented with a tab, which YAML does not allow", fix: "Indent with spaces." };
  }
  if (code === "TAG_RESOLVE_FAILED") {
    return { message: "a value that starts with ! is read as a YAML tag", fix: QUOTE_IT };
  }
  if (code === "MULTILINE_IMPLICIT_KEY") {
    const fix = "Put a colon and a space after the key. Text over several lines goes, indented, after a |.";
    return { message: 'invalid syntax: expected "key: value" on this line', fix };
  }
  if (/\w\[bot\]/.test(line) && /\[.*\[bot\]/.test(line)) {
    return { message: "the brackets of a bot's name are read as a list", fix: 'Put the name in quotes: "name[bot]".' };
  }
  // The library quotes the text that it did not expect, which may be a secret.
  const said = `invalid syntax: ${message.replace(/(?<! ): .*/s, "")}`;
  if (code === "BLOCK_AS_IMPLICIT_KEY") {
    return { message: said, fix: 'Put text that holds ": " in quotes, and line the next key up with its neighbours.' };
  }
  if (code === "BAD_DQ_ESCAPE") return { message: said, fix: "Between double quotes, write a backslash twice." };
  return {
    message: said,
    fix: "Check the indentation, commas, brackets and quotes here and just above. Text with YAML's signs needs quotes.",
  };
}
