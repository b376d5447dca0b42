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
  ["backtest"],
  ["dry_run"],
  ["action"],
  ["own_workflows"],
  ["workflows"],
  ["lifecycle"],
  ["likely_files"],
  ["words"],
  ["engine"],
  ["hooks", "notices"],
  ["agents", "github", "git"],
  ["config"],
  ["stops.ts"],
  ["wording.ts"],
  ["templates.ts"],
  ["markdown"],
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
  // Types may refer to each other, and a module that is loaded on demand may refer back.
  const loads = new Map(
    FILES.map((
      { path, text },
    ) => [
      path,
      [...text.matchAll(/^import (?!type )[^;]*from "(\.[^"]+\.ts)"/gm)].map(([, name]) => join(dirname(path), name)),
    ]),
  );
  const clear = new Set();
  const visit = (path, trail) => {
    assert.ok(!trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (clear.has(path)) return;
    for (const next of loads.get(path) ?? []) visit(next, [...trail, path]);
    clear.add(path);
  };
  for (const path of IMPORTS.keys()) visit(path, []);
  assert.ok(loads.get("lib/action/main.ts").includes("lib/engine/routing.ts"));
});

Deno.test("the environment is read in one module, and the YAML of a run is parsed in one folder", () => {
  assert.deepEqual(
    FILES.filter(({ path, text }) => path.endsWith(".ts") && /(Deno|process)\.env\b/.test(text)).map(({ path }) =>
      path
    ),
    [
      "lib/action/environment.ts",
    ],
  );
  assert.deepEqual(
    new Set(
      FILES.filter(({ text }) => /^import (?!type |\{ stringify \}).*"yaml"/m.test(text)).map(({ path }) =>
        dirname(path)
      ),
    ),
    // The last two edit the files that they write, comments and all.
    new Set(["lib/config/yaml", "lib/cli/init", "lib/cli/install"]),
  );
});

Deno.test("the engine names no workflow", () => {
  // `answer` and `review` are also the plain words for what an agent gives and for one kind of write.
  const names = WORKFLOW_NAMES.map((name) => name.replace(/^(answer|review)$/, "(?<=workflow\\W+)$1")).join("|");
  const quoted = new RegExp(`["'\`](${names})["'\`]`);
  const engine = FILES.filter(({ path }) => path.startsWith("lib/engine/"));
  assert.ok(engine.length > 0);
  assert.deepEqual(
    engine.filter(({ text }) => quoted.test(text.replace(/^\s*(\/\/|\/?\*).*/gm, ""))).map(({ path }) => path),
    [],
  );
});

Deno.test("no workflow imports another", () => {
  const folderOf = (path) => /^lib\/workflows\/([^/]+)\//.exec(path)?.[1];
  const crossing = [...IMPORTS].flatMap(([from, imports]) =>
    imports.filter((to) => folderOf(from) && folderOf(to) && folderOf(to) !== folderOf(from)).map((to) =>
      `${from} → ${to}`
    )
  );
  assert.deepEqual(crossing, []);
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
