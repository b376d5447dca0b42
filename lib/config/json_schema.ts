import * as z from "zod";
import { PLACEHOLDERS, TEMPLATE_IDS, type TemplateId, TEMPLATES } from "../templates.ts";
import { agentOverrides, configSchema } from "./schema.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The JSON Schema that gives editors completion and a description of every key; docs/config.schema.json holds it. */
export function configJsonSchema(): Record<string, unknown> {
  const generate = (schema: z.ZodType): JsonSchema => z.toJSONSchema(schema, { io: "input", target: "draft-7" });
  const { $schema, ...schema } = generate(configSchema);
  const { $schema: _dialect, ...overrides } = generate(agentOverrides);
  const sections = propertiesOf(schema);

  const namespaces = [...Map.groupBy(TEMPLATE_IDS, (id) => id.split(".")[0])].map(([namespace, ids]) => [namespace, {
    description: `The texts whose ids start with ${namespace}.`,
    ...mappingOf(ids.map((id) => [id.split(".")[1], { type: "string", pattern: "\\S", description: describe(id) }])),
  }]);
  Object.assign(sections.workflow_comments, mappingOf(namespaces));
  sections.silenced_comments.items = { enum: [...TEMPLATE_IDS, ...namespaces.map(([namespace]) => `${namespace}.*`)] };

  const workflows = propertiesOf(propertiesOf(sections.agent).workflows);
  for (const [name, { description }] of Object.entries(workflows)) {
    workflows[name] = { description, allOf: [{ $ref: "#/definitions/agent_settings" }] };
  }
  propertiesOf(sections.agent).workflows.additionalProperties = { $ref: "#/definitions/agent_settings" };
  // A section with only comments under it is null.
  for (const section of Object.values(sections)) {
    if (section.type === "object" || section.type === "array") Object.assign(section, { type: [section.type, "null"] });
  }
  return { $schema, title: "Ozma's .github/oz/config.yml", ...schema, definitions: { agent_settings: overrides } };
}

function propertiesOf(schema: JsonSchema): Record<string, JsonSchema> {
  return schema.properties as Record<string, JsonSchema>;
}

function mappingOf(entries: unknown[][]): Record<string, unknown> {
  return { type: ["object", "null"], properties: Object.fromEntries(entries), additionalProperties: false };
}

function describe(id: TemplateId): string {
  const { purpose, placeholders } = TEMPLATES[id];
  return [purpose, ...placeholders.map((name) => `\${${name}}: ${PLACEHOLDERS[name].meaning}`)].join("\n");
}
