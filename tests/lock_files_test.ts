import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "./support/root.ts";

const packagesOf = (lockFile) => Object.keys(JSON.parse(Deno.readTextFileSync(join(ROOT, lockFile))).npm);

Deno.test("the tests run with the versions that the product has locked", () => {
  const tested = packagesOf("tests/deno.lock");
  const untested = packagesOf("deno.lock").filter((id) => !tested.includes(id));
  assert.deepEqual(untested, [], "These are in deno.lock but not in tests/deno.lock.");
});
