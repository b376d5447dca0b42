import assert from "node:assert/strict";
import { ROOT } from "./support/root.ts";

Deno.test("the generated files are current", async () => {
  const args = ["run", "-A", "scripts/generate/main.ts", "--check"];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
});
