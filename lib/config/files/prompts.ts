/** A repository's own guidance for a task, in place of Ozma's. */
import { checkPlaceholders } from "../checks/placeholders.ts";
import type { AgentSettings } from "../config.ts";
import { collect, locator, type Problem } from "../problems.ts";
import { suggestion } from "../checks/suggestion.ts";
import { listFolder, readTextFile } from "./text_file.ts";
import { AGENT_WORKFLOWS } from "../workflow_names.ts";

const PROMPTS_FOLDER = ".github/oz/prompts";
const FILE_NAMES = AGENT_WORKFLOWS.map((task) => `${task}.md`);

const PROMPT_PLACEHOLDERS = ["repository", "number", "handle", "default_branch"] as const;

/** Each text by its path in the prompts folder, as in `triage.md` or `openai/gpt-5/triage.md`. */
export type PromptOverrides = Readonly<Record<string, string>>;

/** The profile's text for the task, else the model's, else the plain one, with its placeholders still unfilled. */
export function promptOverride(
  prompts: PromptOverrides,
  task: (typeof AGENT_WORKFLOWS)[number],
  { profile, model }: Pick<AgentSettings, "profile" | "model">,
): string | undefined {
  const variants = [profile, model].filter(Boolean).map((folder) => `${folder}/${task}.md`);
  return [...variants, `${task}.md`].map((path) => prompts[path]).find(Boolean);
}

export async function readPrompts(
  root: string,
  problems: Problem[],
  folder = PROMPTS_FOLDER,
): Promise<PromptOverrides> {
  const prompts: Record<string, string> = {};
  for (const { name, isDirectory } of await collect(problems, () => listFolder(root, folder)) ?? []) {
    const file = `${folder}/${name}`;
    if (/^\.|^readme\.md$/i.test(name)) continue;
    if (isDirectory) {
      Object.assign(prompts, await readPrompts(root, problems, file));
    } else if (!FILE_NAMES.includes(name)) {
      const severity = /\.md$/i.test(name) ? "error" : "warning";
      const message = "no task has this name, so the file would never be used";
      const fix = suggestion(name, FILE_NAMES);
      problems.push({ severity, file, line: 1, column: 1, message, fix });
    } else {
      const text = await collect(problems, () => readTextFile(root, file));
      if (text === undefined) continue;
      problems.push(...checkPrompt(text, file));
      prompts[file.slice(PROMPTS_FOLDER.length + 1)] = text.trim();
    }
  }
  return prompts;
}

function checkPrompt(text: string, file: string): Problem[] {
  const locate = locator(file, text);
  if (!text.trim()) {
    return [locate(0, { message: "the prompt is blank", fix: "Write it, or delete the file to use Ozma's." })];
  }
  return checkPlaceholders(text, PROMPT_PLACEHOLDERS).map(({ offset, ...finding }) => locate(offset, finding));
}
