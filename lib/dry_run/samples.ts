/** Templates filled with sample values, for the page and for `ozma templates`. */

import { exampleOf, type PlaceholderName, type TemplateId, type Wording } from "../templates.ts";
import { sourceOf, trusted } from "../markdown/parts.ts";
import { placeholdersOf, render } from "../wording.ts";

/** Placeholders whose value is what another template says. */
const BLOCKS: Partial<Record<PlaceholderName, TemplateId>> = {
  spec_preview_markdown: "shared.spec_preview",
  next_steps_markdown: "shared.next_steps_section",
};

export function sampleValues(id: TemplateId, wording: Wording): Record<string, string> {
  return Object.fromEntries(
    placeholdersOf(id).map((name) => {
      const block = BLOCKS[name];
      return [name, block && block !== id ? preview(block, wording) : exampleOf(id, name)];
    }),
  );
}

/** The template's markdown, with samples for the values that are not given. */
export function preview(id: TemplateId, wording: Wording, given: Record<string, string> = {}): string {
  const texts = Object.entries({ ...sampleValues(id, wording), ...given });
  const values = Object.fromEntries(texts.map(([name, text]) => [name, trusted(text)]));
  return sourceOf(render(wording, { id, values }));
}
