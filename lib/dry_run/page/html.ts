/** HTML that is safe by construction: whatever is not already `Html` is escaped. */

export class Html {
  constructor(readonly source: string) {}
}

type Value = Html | string | number | false | undefined | readonly Value[];

export function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function sourceOf(value: Value): string {
  if (value instanceof Html) return value.source;
  if (Array.isArray(value)) return value.map(sourceOf).join("");
  return value === false || value === undefined ? "" : escape(String(value));
}

/** Not named `html`, whose contents `deno fmt` would rewrite, white space inside `<pre>` included. */
export function markup(strings: TemplateStringsArray, ...values: Value[]): Html {
  return new Html(strings.reduce((all, text, index) => all + sourceOf(values[index - 1]) + text));
}
