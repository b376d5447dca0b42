/** Reads markdown issue templates and issue forms. They are GitHub's files, so a broken one is only a warning. */
import * as z from "zod";
import { splitFrontMatter } from "../yaml/front_matter.ts";
import { indentLooseLines } from "../yaml/loose_indents.ts";
import { type IssueTemplate, markdownSections } from "./issue_templates.ts";
import { collect, type Problem } from "../problems.ts";
import { listFolder, readTextFile } from "./text_file.ts";
import { parseYaml } from "../yaml/yaml_file.ts";

const HEADER_KEY = /^ *["']?(name|about|title|labels|assignees)["']? *:/m;

const header = z.object({
  name: z.string().optional(),
  title: z.string().default(""),
  labels: z.union([z.string(), z.array(z.string())]).default([]),
});

const form = header.extend({
  body: z.array(z.object({
    type: z.string(),
    attributes: z.object({ label: z.string().optional(), value: z.string().default("") }).prefault({}),
    validations: z.object({ required: z.boolean().default(false) }).prefault({}),
  })),
});

/** @param files the paths of the entries in the folders where GitHub looks for community files */
export async function readIssueTemplates(
  root: string,
  files: readonly string[],
  problems: Problem[],
): Promise<IssueTemplate[]> {
  const paths = files.filter((path) => /(^|\/)issue_template\.md$/i.test(path));
  for (const folder of files.filter((path) => /^\.github\/issue_template$/i.test(path))) {
    const entries = await collect(problems, () => listFolder(root, folder), "warning") ?? [];
    const names = entries.map(({ name }) => name).filter((name) => /^(?!config\.ya?ml$).*\.(md|ya?ml)$/i.test(name));
    paths.push(...names.map((name) => `${folder}/${name}`));
  }
  const templates: IssueTemplate[] = [];
  for (const path of paths) {
    await collect(problems, async () => {
      const text = await readTextFile(root, path);
      if (text?.trim()) templates.push(parseIssueTemplate(text, path));
    }, "warning");
  }
  return templates;
}

export function parseIssueTemplate(text: string, path: string): IssueTemplate {
  const about = ({ name, title, labels }: z.output<typeof header>): Omit<IssueTemplate, "text" | "sections"> => ({
    path,
    title,
    name: name || path.slice(path.lastIndexOf("/") + 1, path.lastIndexOf(".")),
    labels: (Array.isArray(labels) ? labels : labels.split(",")).map((label) => label.trim()).filter(Boolean),
  });
  if (/\.md$/i.test(path)) {
    const split = splitFrontMatter(text);
    // A sentence between two rules is part of the template.
    const { frontMatter = "", body } = HEADER_KEY.test(split.frontMatter ?? "") ? split : { body: text.trim() };
    const values = parseYaml(indentLooseLines(frontMatter), path, header);
    return { ...about(values), text: body, sections: markdownSections(body) };
  }
  const values = parseYaml(indentLooseLines(text), path, form);
  const sections = values.body.flatMap(({ type, attributes: { label, value }, validations: { required } }) =>
    type === "markdown" || !label ? [] : [{ heading: label.trim(), hint: value.trim(), required }]
  );
  return { ...about(values), text: text.trim(), sections };
}
