/** The skills under `.agents/skills` that Ozma reads. The rest belong to other tools. */
import * as z from "zod";
import { splitFrontMatter } from "../yaml/front_matter.ts";
import { collect, fileError, type Problem } from "../problems.ts";
import { listFolder, readTextFile } from "./text_file.ts";
import { parseYaml } from "../yaml/yaml_file.ts";

const SKILLS_FOLDER = ".agents/skills";
const GUIDED = ["triage-issue", "dedupe-issue", "review-pr", "review-spec"] as const;

/** The text of each `<name>-local` skill, without its front matter. */
export type LocalSkills = Partial<Record<(typeof GUIDED)[number], string>>;

export interface VerificationSkill {
  name: string;
  path: string;
  /** The whole file. */
  text: string;
}

const frontMatterSchema = z.object({
  name: z.string().trim().optional(),
  metadata: z.object({ verification: z.boolean().optional() }).optional(),
});

export async function readSkills(
  root: string,
  problems: Problem[],
): Promise<{ skills: LocalSkills; verificationSkills: VerificationSkill[] }> {
  const skills: LocalSkills = {};
  const verificationSkills: VerificationSkill[] = [];
  for (const folder of await collect(problems, () => listFolder(root, SKILLS_FOLDER), "warning") ?? []) {
    const path = `${SKILLS_FOLDER}/${folder.name}/SKILL.md`;
    const guided = GUIDED.find((name) => folder.name === `${name}-local`);
    const text = await collect(problems, () => readTextFile(root, path), guided ? "error" : "warning");
    if (text === undefined) continue;
    const { frontMatter, body } = splitFrontMatter(text);
    if (guided && body) skills[guided] = body;
    await collect(problems, () => {
      if (frontMatter === undefined && /^---[ \t]*\n/.test(body)) {
        throw fileError(path, "the front matter is never closed", "End it with a line of three hyphens.");
      }
      // Other tools accept front matter that is not quite YAML, so it is parsed only where it may concern us.
      if (!frontMatter?.includes("verification")) return;
      const { name, metadata } = parseYaml(frontMatter, path, frontMatterSchema);
      if (metadata?.verification) verificationSkills.push({ name: name || folder.name, path, text: text.trim() });
    }, "warning");
  }
  return { skills, verificationSkills };
}
