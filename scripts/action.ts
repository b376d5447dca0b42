// What action.yml runs from Ozma's source: WORKFLOW permissions|download|run.

import { runStep } from "../lib/action/steps.ts";

await runStep(Deno.args, new URL("..", import.meta.url));
