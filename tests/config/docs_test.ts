import assert from "node:assert/strict";
import { Ajv } from "ajv";
import { configJsonSchema } from "../../lib/config/json_schema.ts";
import { parseConfig } from "../../lib/config/load.ts";
import { YamlFile } from "../../lib/config/yaml/yaml_file.ts";

const read = (page: string) => Deno.readTextFileSync(new URL(`../../docs/${page}.md`, import.meta.url));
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

Deno.test("every option is described in the JSON Schema", () => {
  const options = optionsOf(schema);
  assert.ok(options.some(([key]) => key === "hooks[].block"));
  assert.deepEqual(options.filter(([, { description }]) => !description), []);
});

Deno.test("the manual's examples pass both the config check and the JSON Schema, which also catches typos", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  const manual = ["config", "wording", "how-to", "life-cycle", "../README"].map(read).join("\n");
  const isWorkflowFile = (text: string) => /^(name|dry-run):/.test(text);
  const examples = [...manual.matchAll(/```yaml\n([^]*?)```/g)].map(([, text]) => text).filter((text) =>
    !isWorkflowFile(text)
  );
  assert.ok(examples.length > 0);
  for (const text of examples) {
    assert.deepEqual(parseConfig(text, "example.yml").warnings, []);
    assert.ok(validate(new YamlFile(text, "example.yml").data), JSON.stringify(validate.errors));
  }
  assert.equal(validate({ workflow_comments: { shared: { spec_previw: "x" } } }), false);
  assert.equal(validate({ agent: { workflows: { spec: { modle: "x" } } } }), false);
});
