import { parsePlaceholders } from "../../markdown/placeholders.ts";
import { findRegions } from "../../markdown/scan/regions.ts";
import { blankOut } from "../../system/edits.ts";
import { nearest } from "../../system/nearest.ts";
import { type Finding, MAX_PROBLEMS } from "../problems.ts";

/** The mistakes in a template or prompt, each with the offset of its dollar sign. */
export function checkPlaceholders(text: string, allowed: readonly string[]): (Finding & { offset: number })[] {
  const { tokens, problems } = parsePlaceholders(text);
  const unknown = tokens.filter((token) => "name" in token).filter(({ name }) => !allowed.includes(name));
  const choices = choicesOf(allowed);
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

/** Warnings on `{{name}}` and `{name}`, which other tools fill in. In code, only a placeholder's own name is suspect. */
export function checkLookalikes(text: string, allowed: readonly string[]): (Finding & { offset: number })[] {
  const found = [...text.matchAll(/(?<![${])\{\{? *([A-Za-z_][\w.]{0,60}) *\}\}?/g)].slice(0, MAX_PROBLEMS);
  const outsideCode = found.length ? blankOut(text, findRegions(text).code, " ") : text;
  return found.filter(({ 1: name, index }) => outsideCode[index] === "{" || allowed.includes(name))
    .map(({ 0: written, 1: name, index: offset }) => {
      const near = nearest(name, allowed);
      const fix = near ? `Write \${${near}}.` : choicesOf(allowed);
      return { offset, severity: "warning", message: `${written} is no placeholder, and is posted as it stands`, fix };
    });
}

function choicesOf(allowed: readonly string[]): string {
  return `This text can use: ${allowed.map((name) => `\${${name}}`).join(", ")}.`;
}
