/** Turning a template and its values into markdown, in a repository's own words. */

import {
  COMMON_PLACEHOLDERS,
  type PlaceholderName,
  PLACEHOLDERS,
  type Template,
  type TemplateId,
  TEMPLATES,
  THREAD_PLACEHOLDERS,
  type Wording,
} from "./templates.ts";
import { codeBlock, join, type Markdown, NOTHING, paragraphs, type Part, prose, trusted } from "./markdown/parts.ts";
import { fillPlaceholders } from "./markdown/placeholders.ts";

/** A plain string counts as untrusted text. */
export type Value = string | number | Markdown;

type Optional<Id extends TemplateId> = (typeof TEMPLATES)[Id] extends { fallbacks: infer Given } ? keyof Given : never;
type Names<Id extends TemplateId> = Exclude<(typeof TEMPLATES)[Id]["placeholders"][number], Optional<Id>>;
type Given<Id extends TemplateId> = Record<Names<Id>, Value> & Partial<Record<Optional<Id>, Value>>;

/** The arguments after an id: nothing, or a value for each of its placeholders. */
export type Values<Id extends TemplateId> = [Names<Id>] extends [never] ? [values?: Given<Id>] : [values: Given<Id>];

/** Something to say, before the repository's wording is known. */
export interface Message {
  readonly id: TemplateId;
  readonly values: Readonly<Record<string, Value>>;
}

/** Pairs a template with its values. A wrong id or a missing value is a compile error. */
export function message<Id extends TemplateId>(id: Id, ...[values]: Values<Id>): Message {
  return { id, values: values as Message["values"] ?? {} };
}

export function statusOf(id: TemplateId, { silenced, overrides }: Wording): "silenced" | "overridden" | "default" {
  return silenced.includes(id) ? "silenced" : overrides[id] === undefined ? "default" : "overridden";
}

/** Nothing reworded, and nothing silenced. */
export const DEFAULT_WORDING: Wording = { overrides: {}, silenced: [] };

/** In a `complete_*` template these go where the text places them, or else after it; either way once. */
const BLOCKS = ["spec_preview_markdown", "next_steps_markdown"];

/** The message in the given wording: blank if it is silenced. Throws if a value is missing. */
export function render(wording: Wording, { id, values }: Message): Markdown {
  if (wording.silenced.includes(id)) return NOTHING;
  const filled = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, toMarkdown(name, value)]));
  const { fallbacks = {} }: Template = TEMPLATES[id];
  for (const [name, text] of Object.entries(fallbacks)) {
    filled[name] ??= join(
      fillPlaceholders(text, filled).map((piece) => "text" in piece ? trusted(piece.text) : piece.value),
    );
  }
  const blocks = id.includes(".complete_") ? BLOCKS.filter((name) => name in filled) : [];
  const placed = new Set<string>();
  const parts = fillPlaceholders(wording.overrides[id] ?? TEMPLATES[id].text, { ...commonValues(wording), ...filled })
    .flatMap(
      (piece): readonly Part[] => {
        if ("text" in piece) return trusted(piece.text).parts;
        if (blocks.includes(piece.name) && placed.has(piece.name)) return [];
        placed.add(piece.name);
        return piece.value.parts;
      },
    );
  const whole = paragraphs(
    { parts: trimEnd(parts) },
    ...blocks.filter((name) => !placed.has(name)).map((name) => filled[name]),
  );
  return { parts: whole.parts.map((part) => ({ ...part, template: part.template ?? id })) };
}

/** Every placeholder that an override of this text may use, its own first. */
export function placeholdersOf(id: TemplateId): PlaceholderName[] {
  return [...new Set([...TEMPLATES[id].placeholders, ...COMMON_PLACEHOLDERS])];
}

/** These come from GitHub and the config, so that `@${author}` mentions and `${repository}` can stand in a link. */
function commonValues({ about }: Wording): Record<string, Markdown> {
  return Object.fromEntries(COMMON_PLACEHOLDERS.map((name) => {
    const text = String(about?.[name] ?? (THREAD_PLACEHOLDERS.includes(name) ? "" : PLACEHOLDERS[name].example));
    return [name, name !== "author" || /^[\w-]*$/.test(text) ? trusted(text) : prose(text)];
  }));
}

/** Ozma's code chooses these, so they link even to what the agent was not shown. */
const OWN_LINKS = ["pr_url", "pr_refs", "issue_refs"];

function toMarkdown(name: string, value: Value): Markdown {
  if (typeof value === "object") return value;
  const isOwnLink = OWN_LINKS.includes(name) && /^(https?:\/\/[\w./:-]+|#\d+(, #\d+)*)$/.test(String(value));
  return typeof value === "number" || isOwnLink ? trusted(String(value)) : prose(value);
}

/** An empty value at the end would leave its separator dangling. */
function trimEnd(parts: readonly Part[]): Part[] {
  const last = parts.findLastIndex((part) => part.text.trim());
  return last < 0 ? [] : [...parts.slice(0, last), { ...parts[last], text: parts[last].text.trimEnd() }];
}

/** Renders a template by id; the compiler checks the id and the values. */
export type Say = <Id extends TemplateId>(id: Id, ...values: Values<Id>) => Markdown;

export function voice(wording: Wording): Say {
  return (id, ...values) => render(wording, message(id, ...values));
}

const MAX_DETAIL = 3000;

/** The value of `${detail_markdown}`: the end of a report, which is where the cause usually stands. */
export function detail(text: string): Markdown {
  const report = text.trim();
  if (!report) return NOTHING;
  // The cut falls on white space, so that it cannot halve a secret and hide it from redaction.
  return codeBlock(report.length > MAX_DETAIL ? report.slice(-MAX_DETAIL).replace(/^\S*/, "…") : report, "text");
}
