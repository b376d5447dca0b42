/** Building a prompt: the task's guidance inside a frame that no repository can replace. */

import type { TaskName } from "../agents/agent.ts";
import { agentFor, type WorkflowName } from "../config/config.ts";
import { gatherInstructions } from "../config/instructions.ts";
import { promptOverride } from "../config/prompts.ts";
import { removeHidden, removeInvisible } from "../text/hidden_text.ts";
import { fillPlaceholders } from "../text/placeholders.ts";
import frame from "./prompt.md" with { type: "text" };
import type { Brief, Context, Section } from "./workflow.ts";

/** Characters of untrusted material in one prompt: about 75,000 tokens. */
const BUDGET = 300_000;
const ITEM_BUDGET = 100_000;
/** What fencing one item costs. */
const ITEM_OVERHEAD = 120;
const MAX_NAMED = 200;

export interface Prompt {
  readonly text: string;
  /** The names of what was left out or cut short. */
  readonly leftOut: readonly string[];
}

function fill(source: string, values: Record<string, string>): string {
  return fillPlaceholders(source, values).map((piece) => "text" in piece ? piece.text : piece.value).join("");
}

function fit(sections: readonly Section[]): { sections: Section[]; leftOut: string[] } {
  const leftOut: string[] = [];
  let room = BUDGET;
  const fitted = sections.map((section) => {
    const inOrder = <T>(items: readonly T[]): readonly T[] => section.keepLast ? items.toReversed() : items;
    const items = inOrder(section.items).flatMap(({ name, text }) => {
      const cost = Math.min(text.length, ITEM_BUDGET) + name.length + ITEM_OVERHEAD;
      if (cost > room || text.length > ITEM_BUDGET) leftOut.push(name);
      if (cost > room) return [];
      room -= cost;
      return [{ name, text: (section.verbatim ? removeInvisible : removeHidden)(text).slice(0, ITEM_BUDGET) }];
    });
    return { ...section, items: inOrder(items) };
  });
  return { sections: fitted.filter((section) => section.items.length), leftOut };
}

export async function buildPrompt(
  context: Context,
  { workflow, number, task, schema }: { workflow: WorkflowName; number: number; task: TaskName; schema: unknown },
  brief: Brief,
): Promise<Prompt> {
  const { repository, config } = context;
  const override = promptOverride(repository.prompts, task, agentFor(config, workflow));
  const guidance = override === undefined ? brief.guidance : fill(override, {
    repository: context.repositoryName,
    number: String(number),
    handle: config.agent.handle,
    default_branch: await context.github.defaultBranch(),
  });
  const instructions = await gatherInstructions(repository.root, brief.paths ?? [], config.instructions);
  const fitted = fit(brief.sections);
  const leftOut = [...new Set([...fitted.leftOut, ...brief.unread ?? [], ...instructions.cut])];

  // Nobody who wrote the material could know this tag, so nothing in it can end its fence.
  const tag = `untrusted-${crypto.randomUUID().slice(0, 13)}`;
  const fence = (name: string, text: string): string =>
    `<${tag} name=${JSON.stringify(removeInvisible(name))}>\n${text}\n</${tag}>`;
  const material = fitted.sections.map(({ title, items }) =>
    `## ${title}\n\n${items.map(({ name, text }) => fence(name, text)).join("\n\n")}`
  );
  if (leftOut.length) {
    const names = fence("names", removeInvisible(leftOut.slice(0, MAX_NAMED).join("\n")));
    material.push(
      `## Left out or cut short for lack of room (${leftOut.length})\n\nClaim nothing about what you have not read.\n\n${names}`,
    );
  }
  const ownWords = [
    ...instructions.files.map(({ path, text }) => `## ${path}\n\n${text.trim()}`),
    ...(brief.skills ?? []).flatMap((skill) => skill ? [`## Guidance for this task\n\n${skill.trim()}`] : []),
  ];
  const text = fill(frame, {
    repository: context.repositoryName,
    tag,
    guidance: guidance.trim(),
    facts: brief.facts.map((fact) => `- ${fact}`).join("\n"),
    instructions: ownWords.join("\n\n") || "There are none.",
    material: material.join("\n\n"),
    schema: JSON.stringify(schema),
  });
  return { text, leftOut };
}
