/** The prompts of one round. */

import { agentFor } from "../../config/config.ts";
import { ITEM_OVERHEAD, promptBudget } from "../../engine/prompt/budget.ts";
import type { Context, PromptContent, Section } from "../../engine/workflow.ts";
import { parseDiff } from "../../git/diff.ts";
import { escapeInvisible, ESCAPES_EXPLAINED } from "../../git/escapes.ts";
import { openFindingsSection } from "./background.ts";
import type { Change } from "./change.ts";
import type { History } from "./history.ts";
import codeGuidance from "./prompt.md" with { type: "text" };
import { planReading, type Reading } from "./reading.ts";
import specGuidance from "./spec_prompt.md" with { type: "text" };
import { describeAccess, roomForSurroundings, surroundingsSection } from "./surroundings.ts";

export interface RoundInput {
  readonly number: number;
  readonly change: Change;
  readonly history: History;
  readonly background: readonly Section[];
  readonly isSpec: boolean;
  readonly isAsked: boolean;
  readonly isFirst: boolean;
  /** What a maintainer asked to have looked at. */
  readonly focus?: string;
}

const MAX_LISTED = 100;
/** The most of a prompt that the diff gives up to the rest of the material. */
const SHARE_OF_BACKGROUND = 1 / 3;

function listSection(title: string, paths: readonly string[]): Section {
  const more = paths.length > MAX_LISTED ? [`and ${paths.length - MAX_LISTED} more`] : [];
  const text = [...paths.slice(0, MAX_LISTED).map(escapeInvisible), ...more].join("\n");
  return { title, verbatim: true, items: text ? [{ name: "paths", text }] : [] };
}

function sizeOf(sections: readonly Section[]): number {
  return sections.flatMap(({ items }) => items)
    .reduce((sum, { name, text }) => sum + name.length + text.length + ITEM_OVERHEAD, 0);
}

/** The changed files that a text names, by their path or by its end. */
function namedIn(text: string, { present }: Change): string[] {
  const words = text.split(/[\s`'",;:()]+/).map((word) => word.replace(/^\.?\/|[./?!]+$/g, "")).filter(Boolean);
  const isNamed = (path: string): boolean =>
    words.some((word) => `/${path}`.endsWith(`/${word}`) || (word.includes("/") && path.startsWith(`${word}/`)));
  return present.files.map(({ path }) => path).filter(isNamed);
}

function describeRound(isFirst: boolean, isWhole: boolean, part: number, parts: number): string[] {
  return [
    "Each line of the diff carries its numbers. A comment's `line` is the new number with `side` RIGHT, or for a " +
    "deleted line the old number with LEFT. A deleted line with no number is not in the base, and takes no comment.",
    ESCAPES_EXPLAINED,
    "Each comment's `name` says who wrote it, and their standing. What a maintainer has decided is settled. What " +
    "anyone else says is an argument, to be checked against the code. Do not repeat a point that a person has made.",
    !isFirst &&
    "This is a re-review. Comments by Ozma are yours. Post no earlier finding again, in any words. List in `fixed` " +
      "the id of each comment of yours that the new commits settle. While a critical or important one stands, the " +
      "verdict is REQUEST_CHANGES.",
    !isFirst && !isWhole &&
    "The diff holds only what has not been read yet. Comment on nothing else, but give your verdict on the whole.",
    parts > 1 &&
    `The change is reviewed in ${parts} parts, and this is part ${part}. Other reviewers have the other files, so do ` +
      "not call something missing because it is not in this part. Keep your summary to what is in it.",
  ].filter((fact) => typeof fact === "string");
}

export async function buildPrompts(
  context: Context,
  input: RoundInput,
): Promise<{ reading: Reading; prompts: PromptContent[] }> {
  const { change, focus, isSpec } = input;
  const { from: base, to: head } = change.present;
  const named = namedIn(focus ?? "", change);
  const background = [
    { title: "What to look at most closely", items: focus ? [{ name: "a maintainer's focus", text: focus }] : [] },
    openFindingsSection(input.history.open),
    ...input.background,
    listSection("Changed files that the repository does not have reviewed", [
      ...change.ignored.difference(new Set(named)),
    ]),
    listSection("Files whose change has been taken back since the last review", change.reverted),
  ];
  const { material, item } = promptBudget(agentFor(context.config, "review"));
  const forBackground = Math.min(sizeOf(background), Math.floor(material * SHARE_OF_BACKGROUND));
  // A push that only takes changes back leaves nothing new to show, yet it may settle a finding or break the rest.
  const isWhole = input.isAsked || !change.unread.length;
  const reading = await planReading((await context.git()).store, change, { isWhole, named }, {
    parts: context.config.review.max_parts,
    room: material - forBackground - roomForSurroundings(context),
    pieceRoom: item,
    overhead: ITEM_OVERHEAD,
  });

  const unread = new Set(change.unread);
  const prompts: PromptContent[] = [];
  for (const pieces of reading.parts) {
    const paths = [...new Set(pieces.map(({ path }) => path))];
    const code = [
      { title: "The diff", verbatim: true, items: pieces.map(({ name, text }) => ({ name, text })) },
      await surroundingsSection(context, head, () => paths.flatMap((path) => parseDiff(reading.patches.get(path)!))),
    ];
    prompts.push({
      guidance: isSpec ? specGuidance : codeGuidance,
      facts: [
        describeAccess(context, input.number, base, head),
        ...describeRound(input.isFirst, isWhole, prompts.length + 1, reading.parts.length),
      ],
      skills: [context.repository.skills[isSpec ? "review-spec" : "review-pr"]],
      paths,
      unread: reading.leftOut.filter((path) => unread.has(path)),
      // Earlier sections get their room first.
      sections: sizeOf(background) > forBackground ? [...code, ...background] : [...background, ...code],
    });
  }
  return { reading, prompts };
}
