/** The files of the default branch that an issue is likely about: for prompts, and for people. */

import { agentFor } from "../config/config.ts";
import type { Context, PromptContent, Section } from "../engine/workflow.ts";
import { type CheckoutFiles, readCheckoutFiles } from "../likely_files/checkout_files.ts";
import { excerptsOf } from "../likely_files/excerpts.ts";
import { PERCENT_RIGHT_WHEN_CONFIDENT, rankingOf } from "../likely_files/rank_files.ts";
import { code, join, type Markdown, NOTHING, trusted } from "../markdown/parts.ts";
import type { Report } from "../words/report.ts";

const SHORT_LIST = 8;
/** A file less likely than this would bring its folder's instructions into the prompt for nothing. */
const LEAST_SCORE = 0.004;
const EXCERPTED = 5;
const MOST_EXCERPT_CHARACTERS = 40_000;
/** A token is about four characters, so this gives excerpts a quarter of a prompt at most. */
const EXCERPT_CHARACTERS_PER_TOKEN = 1;

export interface LikelyFiles {
  readonly issue: Report;
  /** The likeliest first. */
  readonly shortList: readonly string[];
  /** Those that are likely enough to name to a person; often none. */
  readonly confident: readonly string[];
}

function checkoutFiles({ github, repository }: Context): Promise<CheckoutFiles> {
  return github.cached("tree files", () => Promise.resolve(readCheckoutFiles(repository.root)));
}

export async function findLikelyFiles(context: Context, issue: Report): Promise<LikelyFiles> {
  const { files, whole } = await checkoutFiles(context);
  const ranking = rankingOf(issue, files);
  const likeliest = ranking.files.slice(0, SHORT_LIST).filter(({ score }) => score >= LEAST_SCORE);
  return { issue, shortList: likeliest.map(({ path }) => path), confident: whole ? ranking.confident : [] };
}

/** Only what is committed is quoted: an earlier step of the job may have left credentials in the checkout. */
async function excerptSection(context: Context, likely: LikelyFiles, characters: number): Promise<Section> {
  const { store } = await context.git();
  const committed = await Promise.all(
    likely.shortList.slice(0, EXCERPTED).map(async (path) => {
      const text = await store.ask(["cat-file", "blob", `${store.head}:${path}`]);
      return text === undefined ? [] : [{ path, text }];
    }),
  );
  const items = excerptsOf(likely.issue, committed.flat(), characters).map(({ path, text, firstLine, lastLine }) => ({
    name: `${path}, lines ${firstLine} to ${lastLine}`,
    text,
  }));
  return { title: "Excerpts from those files", verbatim: true, items };
}

/** Adds the short list, and with it the instructions of those folders. A back end with no tools gets excerpts too. */
export async function withLikelyFiles(
  context: Context,
  workflow: string,
  likely: LikelyFiles,
  prompt: PromptContent,
): Promise<PromptContent> {
  if (!likely.shortList.length) return prompt;
  const { backend, max_prompt_tokens = Infinity } = agentFor(context.config, workflow);
  const hasNoTools = backend === "openai";
  const room = Math.min(MOST_EXCERPT_CHARACTERS, max_prompt_tokens * EXCERPT_CHARACTERS_PER_TOKEN);
  const list: Section = {
    title: "Files that may be involved",
    verbatim: true,
    items: [{ name: "a search for the issue's words, the likeliest first", text: likely.shortList.join("\n") }],
  };
  return {
    ...prompt,
    paths: [...new Set([...prompt.paths ?? [], ...likely.shortList])],
    sections: [...prompt.sections, list, ...hasNoTools ? [await excerptSection(context, likely, room)] : []],
  };
}

/** The values for a text that names the files, each linked, and says how often such a guess is right. */
export function describeGuess(
  { serverUrl, repositoryName }: Pick<Context, "serverUrl" | "repositoryName">,
  paths: readonly string[],
): { paths: Markdown; percent: number } {
  const links = paths.map((path) => {
    const address = encodeURI(path.toWellFormed()).replace(
      /[()#?@$&*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16)}`,
    );
    return join([trusted("["), code(path), trusted(`](${serverUrl}/${repositoryName}/blob/HEAD/${address})`)]);
  });
  return { paths: join(links, ", "), percent: PERCENT_RIGHT_WHEN_CONFIDENT };
}

/** For a ready issue's invitation. Blank unless the guess is a confident one. */
export async function whereToStart(context: Context, issue: Report): Promise<Markdown> {
  const { confident } = await findLikelyFiles(context, issue);
  return confident.length
    ? context.say("announce-ready-issue.where_to_start", describeGuess(context, confident))
    : NOTHING;
}
