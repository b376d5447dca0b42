import type * as z from "zod";
import type { YamlFile } from "./yaml_file.ts";
import type { KeyPath } from "./yaml_tree.ts";

/** The valid fields of a mapping. Checks across fields use it, so that one mistake does not hide the next. */
export function validFields<Schema extends z.ZodObject>(
  yaml: YamlFile,
  path: KeyPath,
  schema: Schema,
): Partial<z.output<Schema>> {
  const fields = Object.entries(schema.shape)
    .map(([key, field]) => [key, field.safeParse(yaml.valueAt([...path, key]), { jitless: true }).data]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}
