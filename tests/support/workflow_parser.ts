// GitHub's own parser of workflow files and actions.

import { JSONObjectReader } from "@actions/workflow-parser/templates/json-object-reader";
import { TemplateSchema } from "@actions/workflow-parser/templates/schema/index";
import { TemplateContext, TemplateValidationErrors } from "@actions/workflow-parser/templates/template-context";
import { readTemplate } from "@actions/workflow-parser/templates/template-reader";
import { NoOperationTraceWriter } from "@actions/workflow-parser/templates/trace-writer";
import { YamlObjectReader } from "@actions/workflow-parser/workflows/yaml-object-reader";

/** What `parseWorkflow` and `parseAction` do. Deno cannot import those two: they import their JSON with no attribute. */
export function errorsOf(kind, content, name = "file.yml") {
  const json = Deno.readTextFileSync(
    new URL(`../${kind}-v1.0.min.json`, import.meta.resolve("@actions/workflow-parser/templates/trace-writer")),
  );
  const context = new TemplateContext(
    new TemplateValidationErrors(),
    TemplateSchema.load(new JSONObjectReader(undefined, json)),
    new NoOperationTraceWriter(),
  );
  const id = context.getFileId(name);
  const reader = new YamlObjectReader(id, content);
  readTemplate(context, `${kind}-root-strict`, reader, id);
  return [...reader.errors, ...context.errors.getErrors()].map(({ message }) => message);
}
