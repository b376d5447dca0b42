import { parsePlaceholders } from "../../markdown/placeholders.ts";
import { nearest } from "../../system/nearest.ts";
import { type Finding, MAX_PROBLEMS } from "../problems.ts";

/** The mistakes in a template or prompt, each with the offset of its dollar sign. */
export function checkPlaceholders(text: string, allowed: readonly string[]): (Finding & { offset: number })[] {
  const { tokens, problems } = parsePlaceholders(text);
  const unknown = tokens.filter((token) => "name" in token).filter(({ name }) => !allowed.includes(name));
  const choices = allowed.length
    ? `This text can use: ${allowed.map((name) => `\${${name}}`).join(", ")}.`
    : "Remove it: this text takes no placeholders. Write $$ for a dollar sign.";
  return [
    ...problems.slice(0, MAX_PROBLEMS).map(({ offset, found, message, fix }) => ({
      offset,
      message,
      fix: /^\$\w+$/.test(found) && !nearest(found.slice(1), allowed)
        ? `Write $${found} for the text itself: there is no such placeholder here.`
        : fix,
    })),
    ...unknown.slice(0, MAX_PROBLEMS).map(({ name, offset }) => {
      const near = nearest(name, allowed);
      return { offset, message: `unknown placeholder \${${name}}`, fix: near ? `Did you mean \${${near}}?` : choices };
    }),
  ];
}
