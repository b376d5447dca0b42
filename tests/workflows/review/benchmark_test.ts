// The benchmark of review quality, with recorded answers and a scripted model.

import assert from "node:assert/strict";
import { join } from "node:path";
import { countMatches, readCases, score } from "../../bench/review_cases.ts";
import { scriptedModel } from "../../support/scripted_model.ts";
import { DENO_ENV, ROOT } from "../../support/world.ts";

const SAMPLE = join(ROOT, "tests/bench/review_sample");

async function bench(args, env = {}) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--config", "tests/deno.json", "tests/bench/review_quality.ts", ...args],
    cwd: ROOT,
    env: { ...DENO_ENV, ...env },
    clearEnv: true,
  }).output();
  return { code, text: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

Deno.test("recorded answers are scored with and without the second look, and called recorded", async () => {
  const { code, text } = await bench([SAMPLE, "--recorded"]);
  assert.match(text, /recorded, so this measures no model/);
  assert.match(text, /Without the second look: precision 50% \(1 of 2\), recall 50% \(1 of 2\), tokens not reported/);
  assert.match(text, /With the second look: precision 100% \(1 of 1\), recall 50% \(1 of 2\)/);
  assert.equal(code, 0);
});

Deno.test("the configured back end gets the key, and its tokens are added up", async () => {
  const { recorded } = readCases(SAMPLE)[0];
  await using model = scriptedModel(({ text }) => {
    if (text.includes("refute each")) return { answer: recorded["review-check"] };
    return { answer: text.includes("Add the average") ? recorded.review : { summary: "Fine." } };
  });
  const config = await Deno.makeTempFile({ suffix: ".yml" });
  await Deno.writeTextFile(
    config,
    `version: 1\nagent: { backend: openai, model: small, base_url: "${model.baseUrl}" }\n`,
  );
  const { text } = await bench([SAMPLE, config], { OZMA_AGENT_API_KEY: "dummy-key" }).finally(() =>
    Deno.remove(config)
  );
  assert.match(text, /Without .* 200 tokens in, 40 out\nWith the second look: precision 100% .* 300 tokens in, 60 out/);
  assert.equal(model.requests[0].headers.get("authorization"), "Bearer dummy-key");
});

Deno.test("a case that fails is named, and its findings count as missed", async () => {
  const [first] = readCases(SAMPLE);
  const { recall, failures } = await score([{ ...first, recorded: undefined }], { verify: false });
  assert.equal(recall, 0);
  assert.match(failures[0], /^average: [^]*no recorded answer/);
});

Deno.test("one comment matches one known finding, in its own file", () => {
  const at = (...lines) => lines.map((line) => ({ path: "a.js", line }));
  assert.equal(countMatches(at(10, 11), at(10)), 1);
  assert.equal(countMatches(at(10, 14), at(13, 7)), 2);
  assert.equal(countMatches(at(10), [...at(14), { path: "b.js", line: 10 }]), 0);
});

Deno.test("a folder that is not one of cases is refused, with what is expected", () => {
  assert.throws(() => readCases(join(SAMPLE, "missing")), /is no folder/);
  assert.throws(() => readCases(join(SAMPLE, "average")), /case\.yml[^]*A case is a folder with/);
  assert.throws(() => readCases(join(SAMPLE, "average/base")), /has no cases/);
});
