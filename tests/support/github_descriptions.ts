/** The parts of GitHub's own descriptions that the fixture serves. The whole takes long to parse, so they are cached. */

import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { IntrospectionQuery } from "graphql";
import { testRoutes } from "./github/routes.ts";
import { DEFAULT_SETTINGS } from "./github/settings.ts";

export type Schema = { [keyword: string]: unknown };

export interface Operation {
  method: string;
  template: string;
  parameters: { name: string; in: string; required?: boolean; schema: Schema }[];
  body?: { required: boolean; schema: Schema };
  /** By status; null where the answer has no body. */
  responses: Record<string, Schema | null>;
}

export interface RestDescription {
  operations: Operation[];
  schemas: Record<string, Schema>;
}

function readJson(url: string | URL) {
  return JSON.parse(Deno.readTextFileSync(url));
}

/** The key covers this file, and whatever else shapes the extract. */
function cached<T>(read: () => string, inputs: string[], extract: (whole: ReturnType<typeof readJson>) => T): T {
  const key = createHash("sha256").update([Deno.readTextFileSync(new URL(import.meta.url)), ...inputs].join());
  const file = join(tmpdir(), `ozma-github-description-${key.digest("hex").slice(0, 16)}.json`);
  // Test files run side by side: the first one extracts, and the others wait for it.
  using lock = Deno.openSync(`${file}.lock`, { create: true, write: true });
  lock.lockSync(true);
  try {
    return readJson(file);
  } catch {
    Deno.writeTextFileSync(file, JSON.stringify(extract(JSON.parse(read()))));
    return readJson(file);
  }
}

const OPENAPI = {
  id: "@octokit/openapi@24.0.0",
  integrity: "sha512-KIpEIm6oND1tyTT3m/xyJZVJuduifs9BKLevaIjm+MBheg4ossTzLrx2leNgJoXccoIx5SjGGH/Esu/yecjirg==",
  file: "package/generated/api.github.com.json",
};

/** As an import, the package would unpack to 400 MB. So npm fetches its tarball, and only the one file is taken out. */
function readOpenApi(): string {
  const cwd = Deno.makeTempDirSync();
  const run = (program: string, ...args: string[]) => {
    const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
    if (!success) throw new Error(`${program} could not get ${OPENAPI.id}:\n${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  };
  try {
    const tarball = join(cwd, run("npm", "pack", "--prefer-offline", "--loglevel=error", OPENAPI.id).trim());
    const integrity = `sha512-${createHash("sha512").update(Deno.readFileSync(tarball)).digest("base64")}`;
    if (integrity !== OPENAPI.integrity) throw new Error(`${OPENAPI.id} has the unexpected checksum ${integrity}.`);
    return run("tar", "-xzOf", tarball, OPENAPI.file);
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}

const KEYWORDS = "type enum required format pattern minimum maximum minLength maxLength minItems maxItems".split(" ");

/** OpenAPI 3.0 to JSON Schema, without the prose. `onReference` hears of each schema that this one needs. */
function convert(source: Schema, onReference: (name: string) => void): Schema {
  const inner = (schema: unknown) => convert(schema as Schema, onReference);
  const schema = Object.fromEntries(Object.entries(source).filter(([keyword]) => KEYWORDS.includes(keyword)));
  if (typeof source.$ref === "string") {
    schema.$ref = source.$ref.split("/").at(-1);
    onReference(schema.$ref as string);
  }
  if (source.items) schema.items = inner(source.items);
  if (source.additionalProperties === false) schema.additionalProperties = false;
  if (source.properties) {
    schema.properties = Object.fromEntries(Object.entries(source.properties).map(([name, s]) => [name, inner(s)]));
  }
  for (const keyword of ["allOf", "anyOf", "oneOf"]) {
    const parts = source[keyword];
    if (Array.isArray(parts)) schema[keyword] = parts.map(inner);
  }
  return source.nullable ? { if: { type: "null" }, else: schema } : schema;
}

export function restDescription(): RestDescription {
  // `/repositories/{id}` is where redirects lead: another name for `/repos/{owner}/{repo}`, which is not described.
  const routes = Object.keys(testRoutes(DEFAULT_SETTINGS, {})).filter((route) => !route.includes(" /repositories/"));
  return cached(readOpenApi, routes, ({ paths, components }) => {
    // Two corrections: GitHub sends null for a deleted fork and for an empty body, though it does not say so here.
    components.schemas["issue-search-result-item"].properties.body.nullable = true;
    for (const name of ["pull-request", "pull-request-simple"]) {
      components.schemas[name].properties.head.properties.repo.nullable = true;
    }
    const needed = new Set(["basic-error"]);
    const toSchema = (schema: Schema) => convert(schema, (name) => needed.add(name));
    const follow = (part: Schema) => {
      const [, , section, name] = String(part.$ref).split("/");
      return part.$ref ? components[section][name] : part;
    };
    const bodyOf = (part: Schema) => {
      const schema = follow(part).content?.["application/json"]?.schema;
      return schema ? toSchema(schema) : null;
    };
    const operations = routes.map((route): Operation => {
      const [method, template] = route.split(" ");
      const operation = paths[template]?.[method.toLowerCase()];
      if (!operation) throw new Error(`The fixture serves ${route}, which GitHub does not describe.`);
      const { parameters = [], requestBody, responses } = operation;
      return {
        method,
        template,
        parameters: parameters.map(follow).map(({ name, in: place, required, schema }: Operation["parameters"][0]) => (
          { name, in: place, required, schema: toSchema(schema) }
        )),
        body: requestBody && { required: requestBody.required ?? false, schema: bodyOf(requestBody) },
        responses: Object.fromEntries(Object.keys(responses).map((status) => [status, bodyOf(responses[status])])),
      };
    });
    const schemas: Record<string, Schema> = {};
    for (const name of needed) schemas[name] = toSchema(components.schemas[name]);
    return { operations, schemas };
  });
}

const OBJECTS = new RegExp(
  "^(Query|Mutation|User|Repository|PageInfo|ResolveReviewThreadPayload|MinimizeCommentPayload|Minimizable|" +
    "(Issue|PullRequest|PullRequestReview|PullRequestReviewThread|PullRequestReviewComment|UserContentEdit)(Connection)?)$",
);

interface TypeReference {
  kind: string;
  name: string;
  ofType?: TypeReference;
}

interface Field {
  type: TypeReference;
  args?: Field[];
}

/** GitHub's schema with only the object types above, each with all of its fields that lead nowhere else. */
export function graphqlDescription(): IntrospectionQuery {
  const source = new URL("schema.json", import.meta.resolve("@octokit/graphql-schema"));
  return cached(() => Deno.readTextFileSync(source), [source.href], (whole) => {
    const schema = (whole.data ?? whole).__schema;
    const named = (type: TypeReference): TypeReference => type.ofType ? named(type.ofType) : type;
    const needed = new Set(["Query", "Mutation"]);
    const types = [];
    for (const name of needed) {
      const type = schema.types.find((type: TypeReference) => type.name === name);
      const fields = type.fields?.filter((field: Field) => {
        const { kind, name } = named(field.type);
        return kind === "SCALAR" || kind === "ENUM" || OBJECTS.test(name);
      });
      for (const field of fields ?? type.inputFields ?? []) {
        for (const part of [field, ...field.args ?? []]) needed.add(named(part.type).name);
      }
      // The types that implement an interface are left out, so it stands in for them.
      types.push({ ...type, kind: type.kind === "INTERFACE" ? "OBJECT" : type.kind, fields, interfaces: [] });
    }
    const extract = { __schema: { ...schema, types, directives: undefined } };
    return JSON.parse(JSON.stringify(extract, (key, value) => key === "description" ? undefined : value));
  });
}
