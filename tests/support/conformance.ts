/** Checks requests and the fixture's answers against GitHub's own descriptions, so that the two cannot share a mistake. */

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { Ajv } from "ajv";
import type { GraphQLSchema } from "graphql";
import { LOG_STORAGE } from "../../lib/dry_run/github/api/check_routes.ts";
import type { LoggedRequest } from "./github/server.ts";
import { graphqlDescription, type Operation, restDescription, type Schema } from "./github_descriptions.ts";

/** GitHub gives these on any route, and describes them on few. */
const GENERAL_STATUSES = [301, 307, 401, 403, 404, 410, 422];
const BASIC_ERROR = { $ref: "basic-error" };

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => made ??= make();
}

const rest = once(() => {
  const { operations, schemas } = restDescription();
  const ajv = new Ajv({
    strict: false,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    logger: false,
    code: { optimize: false },
    formats: { "date-time": /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/, uri: /^[a-z]+:\S+$/ },
    schemas,
  });
  const matchers = operations.toSorted((a, b) =>
    a.parameters.filter(inPath).length - b.parameters.filter(inPath).length
  )
    .map((operation) => ({
      operation,
      pattern: new RegExp(`^${operation.method} ${operation.template.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`),
    }));
  return { ajv, matchers };
});

// Loaded on first use, and synchronously, so that a forgotten `await` cannot make the check pass.
const graphql = once(() => {
  const library: typeof import("graphql") = createRequire(import.meta.url)(
    fileURLToPath(new URL("index.js", import.meta.resolve("graphql"))),
  );
  const schema: GraphQLSchema = library.buildClientSchema(graphqlDescription(), { assumeValid: true });
  return { ...library, schema };
});

function inPath(parameter: Operation["parameters"][0]): boolean {
  return parameter.in === "path";
}

function mismatches(what: string, schema: Schema, value: unknown): string[] {
  const { ajv } = rest();
  return ajv.validate(schema, value) ? [] : [ajv.errorsText(ajv.errors, { dataVar: what })];
}

/** GitHub ignores a field that it does not know, and its schemas allow any, but to send one is a mistake. */
function unknownFields(what: string, schema: Schema, value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [];
  const forms = (
    s: Schema,
  ): Schema[] => [s, ...[s.else, s.oneOf, s.anyOf].flat().flatMap((f) => f ? forms(f as Schema) : [])];
  if (Array.isArray(value)) {
    const items = forms(schema).find((form) => form.items)?.items as Schema | undefined;
    return items ? value.flatMap((item, index) => unknownFields(`${what}/${index}`, items, item)) : [];
  }
  const known = Object.assign({}, ...forms(schema).map((form) => form.properties));
  return Object.entries(value).flatMap(([name, inner]) =>
    known[name] ? unknownFields(`${what}/${name}`, known[name], inner) : [`${what} has the unknown field "${name}"`]
  );
}

function parameterProblems(operation: Operation, place: string, values: Record<string, string>): string[] {
  const described = operation.parameters.filter((parameter) => parameter.in === place);
  return [
    ...Object.keys(values).filter((name) => !described.some((parameter) => parameter.name === name))
      .map((name) => `unknown ${place} parameter "${name}"`),
    ...described.flatMap(({ name, required, schema }) => {
      const text = values[name];
      if (text === undefined) return required ? [`missing ${place} parameter "${name}"`] : [];
      const typed = ["integer", "boolean"].includes(String(schema.type)) && /^(0|[1-9]\d*|true|false)$/.test(text);
      return mismatches(name, schema, typed ? JSON.parse(text) : text);
    }),
  ];
}

function bodyProblems({ body: described }: Operation, body: unknown): string[] {
  if (body === undefined) return described?.required ? ["the body is missing"] : [];
  if (!described) return ["this route takes no body"];
  return [...mismatches("body", described.schema, body), ...unknownFields("body", described.schema, body)];
}

function answerProblems({ responses }: Operation, status: number, response: unknown): string[] {
  const schema = responses[status] ?? (GENERAL_STATUSES.includes(status) ? BASIC_ERROR : responses[status]);
  if (schema === undefined || status >= 500) return [`unexpected status ${status}: ${JSON.stringify(response)}`];
  if (schema === null) return response === undefined ? [] : [`a ${status} has no body`];
  return mismatches("answer", schema, response);
}

function restProblems({ method, path, query, body, status, response, intercepted }: LoggedRequest): string[] {
  const route = `${method} ${path.replace(/^\/repositories\/\d+/, "/repos/owner/name")}`;
  const matcher = rest().matchers.find(({ pattern }) => pattern.test(route));
  if (!matcher) return ["not a route that GitHub describes and the fixture serves"];
  const { operation, pattern } = matcher;
  return [
    ...parameterProblems(operation, "path", { ...pattern.exec(route)?.groups }),
    ...parameterProblems(operation, "query", query),
    ...bodyProblems(operation, body),
    ...(status === undefined || intercepted ? [] : answerProblems(operation, status, response)),
  ];
}

function graphqlProblems({ body, status, response, intercepted }: LoggedRequest): string[] {
  const { schema, parse, validate, executeSync } = graphql();
  const { query, variables } = Object(body);
  let document;
  try {
    document = parse(query);
  } catch (error) {
    return [String(error)];
  }
  const invalid = validate(schema, document);
  if (invalid.length) return invalid.map(({ message }) => message);

  // Running the query on GitHub's schema with the answer as its data gives the answer back only if that fits.
  const { data, errors = [] } = Object(response);
  const replay = executeSync({
    schema,
    document,
    variableValues: variables,
    rootValue: data ?? {},
    fieldResolver: (source, _args, _context, { path }) => source[path.key],
  });
  if (!("data" in replay)) return (replay.errors ?? []).map(({ message }) => message);
  if (status === undefined || intercepted || GENERAL_STATUSES.includes(status)) return [];
  const faults = [
    ...errors.filter(({ type }: { type?: string }) => type !== "NOT_FOUND" && type !== "FORBIDDEN"),
    ...replay.errors ?? [],
  ];
  if (faults.length) return faults.map(({ message }) => message);
  const fits = isDeepStrictEqual(JSON.parse(JSON.stringify(replay.data)), data);
  return fits ? [] : [`the answer does not hold exactly the selected fields: ${JSON.stringify(response)}`];
}

/** Fails with every problem. Of an intercepted request only the request is checked; git's requests are not. */
export function assertConforms(requests: readonly LoggedRequest[]): void {
  const problems = requests.flatMap((request) => {
    if (request.kind === "git" || request.path.startsWith(LOG_STORAGE)) return [];
    const found = request.kind === "graphql" ? graphqlProblems(request) : restProblems(request);
    return found.map((problem) => `${request.method} ${request.path}: ${problem}`);
  });
  if (problems.length) assert.fail(`Not as GitHub describes its API:\n${problems.join("\n")}`);
}
