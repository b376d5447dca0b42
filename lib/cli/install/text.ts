/** Writing a workflow file's text from parts. */

type Part = string | false | undefined;

/** The parts that are present, one below the other. */
export function lines(...parts: Part[]): string {
  return parts.filter((part) => typeof part === "string").join("\n");
}

export function indent(text: string, columns: number): string {
  return text.replace(/^(?=.)/gm, " ".repeat(columns));
}

export function expression(text: string): string {
  return `\${{ ${text} }}`;
}

/** A value inside an expression. A brace is escaped, since `${{` would start another expression. */
export function literal(value: string | readonly string[]): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;
  if (typeof value === "string" && !/[{}\p{Cc}]/u.test(value)) return quote(value);
  const json = JSON.stringify(value).replaceAll("{", "\\u007b").replaceAll("}", "\\u007d");
  return `fromJSON(${quote(json)})`;
}
