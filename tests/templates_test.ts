import assert from "node:assert/strict";
import { PLACEHOLDERS, TEMPLATE_IDS } from "../lib/templates.ts";
import { sourceOf } from "../lib/markdown/parts.ts";
import { message, placeholdersOf, render } from "../lib/wording.ts";
import { sourceFiles } from "./support/snapshot.ts";

const say = (id, values, overrides = {}, silenced = []) =>
  sourceOf(render({ overrides, silenced }, message(id, values)));

Deno.test("every template and every placeholder is used", () => {
  const code = sourceFiles("lib").filter(({ path }) => !/^lib\/(templates\.ts|cli|config|dry_run)/.test(path))
    .map(({ text }) => text.replaceAll("${ID}", /const ID = "(.*)"/.exec(text)?.[1])).join("\n");
  // An id may be put together from a value, which the compiler holds to the registry's ids.
  const built = [...code.matchAll(/`([a-z-]+\.(?:\w|\$\{[^}`]+\})+)`/g)]
    .map(([, id]) => new RegExp(`^${id.replace(".", "\\.").replace(/\$\{[^}]+\}/g, "\\w+")}$`));
  const isUsed = (id) => code.includes(`"${id}"`) || built.some((pattern) => pattern.test(id));
  assert.deepEqual(TEMPLATE_IDS.filter((id) => !isUsed(id)), []);
  assert.deepEqual(
    new Set(TEMPLATE_IDS.flatMap(placeholdersOf)),
    new Set(Object.keys(PLACEHOLDERS)),
  );
});

Deno.test("a block goes where a complete_* template places it, or else after the text, and never twice", () => {
  const id = "create-spec-from-issue.complete_created";
  const values = { pr_url: "URL ${pr_url}", spec_preview_markdown: "PREVIEW", next_steps_markdown: "STEPS" };
  assert.equal(say(id, values, { [id]: "${pr_url}" }), "URL ${pr_url}\n\nPREVIEW\n\nSTEPS");
  assert.equal(say(id, values, { [id]: "${next_steps_markdown}|${next_steps_markdown}|" }), "STEPS||\n\nPREVIEW");
  assert.equal(say(id, values, {}, [id]), "");
  assert.throws(() => say(id, {}), /No value was given for \$\{pr_url\}/);
});

Deno.test("a wrong id or a missing value is a compile error", async () => {
  const file = await Deno.makeTempFile({ suffix: ".ts" });
  const calls = [
    '"plan-approved.complete", { pr_url: "u" }',
    '"plan-approved.compleet", { pr_url: "u" }',
    '"plan-approved.complete", {}',
    '"plan-approved.complete"',
  ];
  await Deno.writeTextFile(
    file,
    [
      `import { message } from "${import.meta.resolve("../lib/wording.ts")}";`,
      ...calls.map((call) => `message(${call});`),
    ].join("\n"),
  );
  const { stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["check", "--no-config", file],
    env: { NO_COLOR: "1" },
  }).output();
  await Deno.remove(file);
  assert.deepEqual(
    [...new TextDecoder().decode(stderr).matchAll(new RegExp(`${file}:(\\d)`, "g"))].map(([, line]) => line),
    ["3", "4", "5"],
  );
});
