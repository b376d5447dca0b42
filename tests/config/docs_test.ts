import assert from "node:assert/strict";
import { Ajv } from "ajv";
import { configJsonSchema } from "../../lib/config/json_schema.ts";
import { parseConfig } from "../../lib/config/load.ts";
import { YamlFile } from "../../lib/config/yaml/yaml_file.ts";

const manual = await Deno.readTextFile(new URL("../../docs/config.md", import.meta.url));
const schema = configJsonSchema();

interface Described {
  description?: string;
  properties?: Record<string, Described>;
  items?: Described;
}

function optionsOf({ properties = {}, items }: Described, path = ""): [string, Described][] {
  if (items) return optionsOf(items, `${path}[]`);
  return Object.entries(properties).flatMap(([name, option]) => {
    const key = path ? `${path}.${name}` : name;
    return [[key, option], ...optionsOf(option, key)];
  });
}

Deno.test("every option is described in the JSON Schema and named in the manual", () => {
  const options = optionsOf(schema);
  assert.ok(options.some(([key]) => key === "hooks[].block"));
  assert.deepEqual(options.filter(([, { description }]) => !description), []);
  const own = options.map(([key]) => key).filter((key) => !/^(workflow_comments|agent\.workflows)\./.test(key));
  const isNamed = (key: string) => manual.includes(`\`${key}\``) || manual.includes(`\`${key}.`);
  assert.deepEqual(own.filter((key) => !isNamed(key)), []);
});

Deno.test("the manual says whose texts each namespace holds", () => {
  const namespaces = Object.keys(optionsOf(schema).find(([key]) => key === "workflow_comments")![1].properties!);
  const section = manual.slice(manual.indexOf("\n## Wording"), manual.indexOf("\n## `agent`"));
  assert.deepEqual(namespaces.filter((namespace) => !section.includes(`\`${namespace}\``)), []);
});

Deno.test("the manual's examples pass both the config check and the JSON Schema, which also catches typos", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  const examples = [...manual.matchAll(/```yaml\n([^]*?)```/g)].map(([, text]) => text);
  assert.ok(examples.length > 0);
  for (const text of examples) {
    assert.deepEqual(parseConfig(text, "example.yml").warnings, []);
    assert.ok(validate(new YamlFile(text, "example.yml").data), JSON.stringify(validate.errors));
  }
  assert.equal(validate({ workflow_comments: { shared: { spec_previw: "x" } } }), false);
  assert.equal(validate({ agent: { workflows: { spec: { modle: "x" } } } }), false);
});
