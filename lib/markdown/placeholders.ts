/** The `${name}` syntax shared by templates and prompts. */

export type Token = { readonly text: string } | { readonly name: string; readonly offset: number };

export interface SyntaxProblem {
  readonly offset: number;
  /** The offending text, as written. */
  readonly found: string;
  readonly message: string;
  readonly fix: string;
}

export interface Parsed {
  readonly tokens: readonly Token[];
  readonly problems: readonly SyntaxProblem[];
}

const DOLLAR = /\$(?:(\$)|\{([A-Za-z_]\w*)\}|(\{\{)|(\{[^\s$}]{0,40}\}?)|([A-Za-z_]\w*))/g;

export function parsePlaceholders(source: string): Parsed {
  const tokens: Token[] = [];
  const problems: SyntaxProblem[] = [];
  let done = 0;
  for (const match of source.matchAll(DOLLAR)) {
    const [found, dollar, name, expression, , bare] = match;
    const offset = match.index;
    tokens.push({ text: source.slice(done, offset) });
    done = offset + found.length;
    if (dollar) tokens.push({ text: "$" });
    else if (name) tokens.push({ name, offset });
    else problems.push({ offset, found, ...explain(found, expression, bare) });
  }
  tokens.push({ text: source.slice(done) });
  return { tokens: tokens.filter((token) => !("text" in token) || token.text), problems };
}

function explain(found: string, expression?: string, bare?: string): Pick<SyntaxProblem, "message" | "fix"> {
  if (expression) {
    return {
      message: "${{ … }} is an Actions expression, and is not evaluated here",
      fix: "Write ${name} for a placeholder, or $${{ to show the expression as text.",
    };
  }
  if (bare) {
    return {
      message: `${found} has no braces`,
      fix: `Write \${${bare}} for a placeholder, or $${found} for the text itself.`,
    };
  }
  return {
    message: `${found} is not a complete placeholder`,
    fix: "Write ${name}, with only letters, digits and underscores between the braces, or $$ for a dollar sign.",
  };
}

/** Splits the source into its own text and its values, in one pass: a value is never scanned. */
export function fillPlaceholders<Value>(
  source: string,
  values: Readonly<Record<string, Value>>,
): ({ text: string } | { name: string; value: Value })[] {
  const { tokens, problems } = parsePlaceholders(source);
  if (problems.length) throw new Error(`${problems[0].message}. ${problems[0].fix}`);
  return tokens.map((token) => {
    if ("text" in token) return token;
    const value = Object.hasOwn(values, token.name) ? values[token.name] : undefined;
    if (value === undefined || value === null) throw new Error(`No value was given for \${${token.name}}.`);
    return { name: token.name, value };
  });
}
