import { join } from "node:path";
import { parse } from "yaml";
import { ROOT } from "./world.ts";

const page = Deno.readTextFileSync(join(ROOT, "docs/hooks.md"));

/** The hooks of docs/hooks.md, by name. */
export const RECIPES = Object.fromEntries(
  [...page.matchAll(/^```yaml\n([^]*?)^```/gm)].flatMap(([, yaml]) => parse(yaml).hooks).map((
    hook,
  ) => [hook.name, hook]),
);
