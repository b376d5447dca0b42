// A program written against a release keeps working: the public surface may grow, and never shrinks.

import assert from "node:assert/strict";
import { parse } from "yaml";
import { loadCommands } from "../../lib/cli/commands.ts";
import { OWN_VARIABLES } from "../../lib/run/environment.ts";
import * as api from "../../mod.ts";
import { ROOT } from "../support/root.ts";
import { assertCurrent, sourceFiles } from "../support/snapshot.ts";

const PATH = "tests/promises/surface.txt";

Deno.test("nothing is removed from the public surface, and whatever is added is recorded", async () => {
  const action = parse(Deno.readTextFileSync(`${ROOT}action.yml`));
  const types = [...Deno.readTextFileSync(`${ROOT}mod.ts`).matchAll(/\btype (?:\{ )?([A-Z]\w+)/g)].map(([, name]) =>
    name
  );
  const surface = [
    ...[...Object.keys(api), ...types].map((name) => `export ${name}`),
    ...sourceFiles("scripts").map(({ path }) => `entrypoint ${path}`),
    ...Object.keys(action.inputs).map((name) => `input ${name}`),
    ...Object.keys(action.outputs).map((name) => `output ${name}`),
    ...OWN_VARIABLES.map((name) => `variable ${name}`),
    ...(await loadCommands()).flatMap(({ name, options }) =>
      ["", ...Object.keys(options).map((flag) => ` --${flag}`)].map((flag) => `command ${name}${flag}`)
    ),
    ...Object.entries(api.TEMPLATES).flatMap(([id, { placeholders }]) =>
      ["", ...placeholders.map((name) => ` ${name}`)].map((name) => `template ${id}${name}`)
    ),
  ];
  const released = Deno.readTextFileSync(ROOT + PATH).split("\n").filter(Boolean);
  assert.deepEqual(released.filter((line) => !surface.includes(line)), []);
  assertCurrent(PATH, `${surface.sort().join("\n")}\n`);
});
