/** Templates filled with sample values, for the page and for `ozma templates`. */

import { exampleOf, isTemplateId, type PlaceholderName, type TemplateId, type Wording } from "../templates.ts";
import { sourceOf, trusted } from "../markdown/parts.ts";
import { placeholdersOf, render } from "../wording.ts";

type Given = Readonly<Record<string, string>>;

/** The template that says a placeholder's value in a run, if one does. */
function templateBehind(id: TemplateId, name: PlaceholderName): TemplateId | undefined {
  if (name === "spec_preview_markdown") return "shared.spec_preview";
  if (name !== "next_steps_markdown") return undefined;
  const own = `${id.split(".")[0]}.next_steps`;
  return isTemplateId(own) ? own : "create-implementation-from-issue.next_steps";
}

function sampleValue(id: TemplateId, name: PlaceholderName, wording: Wording, given: Given): string {
  const inner = templateBehind(id, name);
  if (!inner) return given[name] ?? String(wording.about?.[name] ?? exampleOf(id, name));
  const text = preview(inner, wording, given);
  const needsHeading = name === "next_steps_markdown" && id !== "shared.next_steps_section" && text !== "";
  return given[name] ??
    (needsHeading ? preview("shared.next_steps_section", wording, { ...given, [name]: text }) : text);
}

export function sampleValues(id: TemplateId, wording: Wording, given: Given = {}): Record<string, string> {
  return Object.fromEntries(placeholdersOf(id).map((name) => [name, sampleValue(id, name, wording, given)]));
}

/** The template's markdown, with samples for the values that are not given. */
export function preview(id: TemplateId, wording: Wording, given: Given = {}): string {
  const texts = Object.entries(sampleValues(id, wording, given));
  const values = Object.fromEntries(texts.map(([name, text]) => [name, trusted(text)]));
  return sourceOf(render(wording, { id, values }));
}
