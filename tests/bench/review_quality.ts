// Precision, recall and tokens of reviews, with and without the second look. docs/measurements.md has the method.

import { parse } from "yaml";
import { agentFor } from "../../lib/config/config.ts";
import { parseConfig } from "../../lib/config/load.ts";
import { keyVariablesOf } from "../../lib/config/services.ts";
import { BadInput, readCases, score } from "./review_cases.ts";

const USAGE =
  "Usage: deno run -A --config tests/deno.json tests/bench/review_quality.ts CASES (CONFIG.yml | --recorded)";

/** The file's `agent` section, and the variables that it needs from this process. */
function readAgent(file) {
  let text, settings;
  try {
    text = Deno.readTextFileSync(file);
    settings = agentFor(parseConfig(text, file).config, "review");
  } catch (error) {
    throw new BadInput(`${file}: ${error.message}`);
  }
  if (settings.backend === "builtin") throw new BadInput(`${file} names no model. Set agent.backend in it.`);
  const names = [...keyVariablesOf(settings), ...settings.env].filter((name) => Deno.env.has(name));
  const { agent } = parse(text);
  return {
    settings: { backend: "builtin", ...agent },
    env: Object.fromEntries(names.map((name) => [name, Deno.env.get(name)])),
  };
}

const share = (value, part, whole) =>
  value === undefined ? "n/a" : `${(100 * value).toFixed(0)}% (${part} of ${whole})`;

try {
  const [folder, source, ...extra] = Deno.args;
  if (!source || extra.length) throw new BadInput(USAGE);
  const cases = readCases(folder);
  const isRecorded = source === "--recorded";
  const agent = isRecorded ? {} : readAgent(source);
  console.log(
    `Pull requests: ${cases.length}${isRecorded ? ". The answers are recorded, so this measures no model." : ""}`,
  );
  for (const verify of [false, true]) {
    const { precision, recall, matched, posted, known, inputTokens, outputTokens, failures } = await score(cases, {
      ...agent,
      verify,
    });
    const tokens = inputTokens === undefined ? "tokens not reported" : `${inputTokens} tokens in, ${outputTokens} out`;
    console.log(
      `${verify ? "With" : "Without"} the second look: precision ${share(precision, matched, posted)}, ` +
        `recall ${share(recall, matched, known)}, ${tokens}`,
    );
    for (const failure of failures) console.error(`Failed: ${failure}`);
    if (failures.length) Deno.exitCode = 1;
  }
} catch (error) {
  if (!(error instanceof BadInput)) throw error;
  console.error(error.message);
  Deno.exitCode = 2;
}
