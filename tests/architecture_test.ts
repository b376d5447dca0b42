import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { WORKFLOW_NAMES } from "../lib/config/workflow_names.ts";
import { ROOT } from "./support/root.ts";
import { sourceFiles } from "./support/snapshot.ts";

const FILES = [...sourceFiles("lib"), ...sourceFiles("scripts")].filter(({ path }) =>
  !path.startsWith("scripts/generate/")
);
const specifiers = (text) =>
  [...text.matchAll(/(?:^(?:import|export|\})[^"\n]*from |^import |import\()"([^"]+)"/gm)].map(([, specifier]) =>
    specifier
  );
const IMPORTS = new Map(
  FILES.map(({ path, text }) => [
    path,
    specifiers(text).filter((name) => /^\..*\.ts$/.test(name)).map((name) => join(dirname(path), name)),
  ]),
);

const LAYERS = [
  ["scripts"],
  ["cli"],
  ["dry_run"],
  ["run"],
  ["workflows"],
  ["agents", "github", "git"],
  ["config"],
  ["endings.ts"],
  ["wording.ts"],
  ["templates.ts"],
  ["text"],
  ["system"],
];
const partOf = (path) => path.replace(/^lib\//, "").split("/")[0];
const depthOf = (path) => LAYERS.findIndex((layer) => layer.includes(partOf(path)));

Deno.test("imports point one way", () => {
  const wrong = [...IMPORTS].flatMap(([from, imports]) =>
    imports.filter((to) => depthOf(from) < 0 || (partOf(to) !== partOf(from) && depthOf(to) <= depthOf(from))).map((
      to,
    ) => `${from} → ${to}`)
  );
  assert.deepEqual(wrong, []);
});

Deno.test("there is no import cycle", () => {
  const clear = new Set();
  const visit = (path, trail) => {
    assert.ok(!trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (clear.has(path)) return;
    for (const next of IMPORTS.get(path) ?? []) visit(next, [...trail, path]);
    clear.add(path);
  };
  for (const path of IMPORTS.keys()) visit(path, []);
  assert.ok(IMPORTS.get("lib/action/main.ts").includes("lib/engine/pipeline.ts"));
});

Deno.test("the environment is read in one module, and YAML is parsed in one folder", () => {
  assert.deepEqual(FILES.filter(({ text }) => /(Deno|process)\.env\b/.test(text)).map(({ path }) => path), [
    "lib/action/environment.ts",
  ]);
  assert.deepEqual(
    new Set(FILES.filter(({ text }) => specifiers(text).includes("yaml")).map(({ path }) => dirname(path))),
    new Set(["lib/config"]),
  );
});

Deno.test("each workflow has an entrypoint that runs it", () => {
  for (const name of ["auto", ...WORKFLOW_NAMES]) {
    assert.ok(Deno.readTextFileSync(join(ROOT, `scripts/${name}.ts`)).includes(`main("${name}")`));
  }
});

Deno.test("the docs' links lead somewhere, and the README lists every page", () => {
  const pages = [
    "README.md",
    ...[...Deno.readDirSync(join(ROOT, "docs"))].filter(({ name }) => name.endsWith(".md")).map(({ name }) =>
      `docs/${name}`
    ),
  ];
  const linksOf = (page) =>
    [...Deno.readTextFileSync(join(ROOT, page)).matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g)].map(([, link]) =>
      join(dirname(page), link)
    );
  for (const link of pages.flatMap(linksOf)) Deno.statSync(join(ROOT, link));
  assert.deepEqual(pages.slice(1).filter((page) => !linksOf("README.md").includes(page)), []);
});
