import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as z from "zod";
import { parseConfig } from "../../lib/config/load.ts";
import { ConfigError, formatProblem } from "../../lib/config/problems.ts";
import { parseYaml } from "../../lib/config/yaml/yaml_file.ts";
import { nearest } from "../../lib/system/nearest.ts";
import { placeOf, problemsOf, refusal } from "./scratch.ts";

Deno.test("any schema gets places and suggestions, inside unions too", async () => {
  const schema = z.strictObject({
    people: z.array(z.union([z.string(), z.strictObject({ login: z.string(), role: z.enum(["read", "write"]) })])),
    event: z.discriminatedUnion("type", [
      z.object({ type: z.literal("opened") }),
      z.object({ type: z.literal("closed") }),
    ]),
  });
  assert.deepEqual(parseYaml("people: [7, { login: 007, role: read }]\nevent: { type: closed }", "f.yml", schema), {
    people: ["7", { login: "007", role: "read" }],
    event: { type: "closed" },
  });
  const problems = await refusal(() =>
    parseYaml("people:\n- { logn: a, role: rite }\nevent: { type: opend }", "f.yml", schema)
  );
  assert.deepEqual(problems.map(formatProblem), [
    "f.yml:2:3: error: people[0].login: this key is required. Add it, with text as its value.",
    'f.yml:2:5: error: people[0].logn: unknown key. Did you mean "login"?',
    'f.yml:2:20: error: people[0].role: "rite" is not a known value. Did you mean "write"?',
    'f.yml:3:16: error: event.type: "opend" is not a known value. Did you mean "opened"?',
  ]);
});

Deno.test("runaway nesting, aliases and lists are refused by name", async () => {
  const laughs = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join("\n");
  assert.match((await problemsOf(`a0: &a0 ha\n${laughs}`))[0].message, /aliases expand too far/);
  const wide = `a: &a {${Array.from({ length: 1000 }, (_, n) => `k${n}: 1`)}}\nb:\n${"- <<: *a\n".repeat(200)}`;
  assert.match((await problemsOf(wide))[0].message, /aliases expand too far/);
  assert.match((await problemsOf("a: &a [*a]"))[0].message, /alias \*a/);
  assert.match((await problemsOf(`a: ${"[".repeat(100_000)}`))[0].message, /nesting is too deep/);
  assert.match((await problemsOf("- ".repeat(100_000)))[0].message, /nesting is too deep/);
  assert.match((await problemsOf(`a: [${"1,".repeat(100_000)}]`))[0].message, /too many entries/);
});

Deno.test("a mistake inside an anchor is shown where it is written", async () => {
  assert.deepEqual(
    (await problemsOf("agent:\n  workflows:\n    spec: &s { backend: x }\n    learn: *s")).map(placeOf),
    [
      "3:25 agent.workflows.learn.backend",
      "3:25 agent.workflows.spec.backend",
    ],
  );
});

Deno.test("whatever the text, a config loads or is refused with a place and a fix", async () => {
  const words =
    "agent hooks notify workflows workflow_comments shared spec_preview event before_tool backend command " +
    "type slack silenced_comments spec null 1 true &a *a << ${x} constructor";
  const word = fc.constantFrom(...words.split(" "));
  const signs = fc.constantFrom(": ", ":\n  ", "\n", "\n- ", ", ", "[", "]", "{", "}", "|\n ", '"', "? ", "---\n", " ");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      word,
      fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items.join(", ")}]`),
      fc.array(fc.tuple(word, tie("value")), { maxLength: 4 }).map((pairs) =>
        `{${pairs.map((pair) => pair.join(": ")).join(", ")}}`
      ),
    ),
  }));
  await fc.assert(
    fc.property(fc.oneof(fc.string({ unit: fc.oneof(word, signs), maxLength: 14 }), value), (text) => {
      try {
        assert.equal(parseConfig(String(text), "f.yml").config.agent.handle, "oz-agent");
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        for (const { line, column, message, fix } of error.problems) {
          assert.ok(line >= 1 && column >= 1 && message && fix);
        }
      }
    }),
    { seed: 2, numRuns: 1000 },
  );
});

Deno.test("the nearest name is offered only when it is near", () => {
  const names = ["pr-comment", "review", "timeout_minutes", "oz"];
  const typed = ["PR_Comment", "reveiw", "timeout", "banana", "x", ""];
  assert.deepEqual(typed.map((word) => nearest(word, names)), [
    "pr-comment",
    "review",
    "timeout_minutes",
    undefined,
    undefined,
    undefined,
  ]);
});
