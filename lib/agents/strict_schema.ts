/** The answer's schema in the subset that OpenAI's strict structured output accepts. */

import type { Json } from "./streams.ts";

/** Servers differ on limits such as `minLength`. They are left out, since Ozma checks the answer itself. */
const PLAIN_KEYWORDS = ["type", "description", "enum", "const", "$ref"];

/** Every field is required, an optional one may be null instead, and no other field is allowed. */
export function strictSchema(schema: Json): Json {
  const strict = Object.fromEntries(Object.entries(schema).filter(([keyword]) => PLAIN_KEYWORDS.includes(keyword)));
  const choices = (schema.anyOf ?? schema.oneOf) as Json[] | undefined;
  if (choices) strict.anyOf = choices.map(strictSchema);
  if (schema.items) strict.items = strictSchema(schema.items as Json);
  if (schema.$defs) strict.$defs = mapSchemas(schema.$defs, strictSchema);
  if (schema.type !== "object") return strict;

  const required = (schema.required ?? []) as string[];
  const properties = mapSchemas(
    schema.properties ?? {},
    (field, name) => required.includes(name) ? strictSchema(field) : orNull(strictSchema(field)),
  );
  return { ...strict, properties, required: Object.keys(properties), additionalProperties: false };
}

function orNull(schema: Json): Json {
  const choices = schema.anyOf as Json[] | undefined;
  if (!choices) return { anyOf: [schema, { type: "null" }] };
  return { ...schema, anyOf: [...choices.filter(({ type }) => type !== "null"), { type: "null" }] };
}

function mapSchemas(schemas: unknown, change: (schema: Json, name: string) => Json): Json {
  return Object.fromEntries(
    Object.entries(schemas as Record<string, Json>).map(([name, s]) => [name, change(s, name)]),
  );
}
