/** CONTRIBUTING and the pull request template, as parts of a prompt. */

import type { Access } from "../manifest.ts";
import { type ContributionFile, readContributionFiles } from "../../config/files/contribution_files.ts";
import type { Context } from "../workflow.ts";

const MAX_GUIDE_LENGTH = 40_000;
/** For all the templates together. */
const MAX_TEMPLATE_LENGTH = 20_000;

const GUIDE_USE = "Follow what this says about code, tests and descriptions. Its steps for people, such as forking, " +
  "signing and pushing, are not yours to take.";

const TEMPLATE_USE = "Give any `pr_summary` the form of this template, or of the one that fits best if there are " +
  "several. Keep its headings and checklists, in its order, fill in each part, and leave out its HTML comments. Tick " +
  "a box only for a fact about the change that you have checked. Leave unticked each box that speaks for a person, " +
  "such as having read, agreed to, signed or reviewed something. Write no line that closes an issue: that is added " +
  "for you where it applies.";

/** The passages for the prompt, and the paths of the files that they do not hold whole. */
export async function contributionGuidance(
  { repository }: Context,
  access: Access,
  guideRoom: number,
): Promise<{ passages: string[]; cut: string[] }> {
  const passages: string[] = [];
  const cut: string[] = [];
  if (access !== "edit") return { passages, cut };

  const add = (heading: string, use: string, files: readonly ContributionFile[], room: number): void => {
    const quoted = files.flatMap(({ path, text }) => {
      if (text === undefined || text.length > room) cut.push(path);
      const kept = text?.slice(0, room).trim().toWellFormed();
      room -= kept?.length ?? 0;
      return kept ? `<file path=${JSON.stringify(path)}>\n${kept}\n</file>` : [];
    });
    if (quoted.length) passages.push([`## ${heading}`, use, ...quoted].join("\n\n"));
  };
  const { guide, templates } = await readContributionFiles(repository.root);
  add("The guide for contributors", GUIDE_USE, guide ? [guide] : [], Math.min(MAX_GUIDE_LENGTH, guideRoom));
  add("The pull request template", TEMPLATE_USE, templates, MAX_TEMPLATE_LENGTH);
  return { passages, cut };
}
