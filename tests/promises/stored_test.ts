// What users have stored opens whole in every later release.

import assert from "node:assert/strict";
import { parse } from "yaml";
import { parseConfig } from "../../lib/config/load.ts";
import { parseOwnWorkflow } from "../../lib/config/own_workflows/parse.ts";
import { parseMarker } from "../../lib/github/marker.ts";
import { enforceMemory } from "../../lib/lifecycle/admission.ts";
import { approvalMemory } from "../../lib/lifecycle/approval.ts";
import { goAheadMemory } from "../../lib/lifecycle/standing_request.ts";
import { triageMemory } from "../../lib/lifecycle/triage_memory.ts";
import { digest } from "../../lib/system/digest.ts";
import { reviewMemory } from "../../lib/workflows/review/memory.ts";
import { configKeys } from "../../scripts/generate/reference.ts";

const read = (name) => Deno.readTextFileSync(new URL(name, import.meta.url));

Deno.test("a config of format 1 is read whole", () => {
  const { config, warnings } = parseConfig(read("config_v1.yml"), "config.yml");
  const { version: _, workflow_comments, silenced_comments, ...sections } = parse(read("config_v1.yml"));
  assert.deepEqual(warnings, []);
  assert.partialDeepStrictEqual(config, sections);
  assert.deepEqual(config.wording, {
    overrides: {
      "create-spec-from-issue.complete_created": workflow_comments["create-spec-from-issue"].complete_created.trimEnd(),
    },
    silenced: silenced_comments,
  });
});

Deno.test("a config with the further keys of format 1 is read whole", () => {
  const { config, warnings } = parseConfig(read("config_v1_more.yml"), "config.yml");
  const { version: _, ...sections } = parse(read("config_v1_more.yml"));
  assert.deepEqual(warnings, []);
  assert.partialDeepStrictEqual(config, sections);
});

Deno.test("every config key is in a stored config", () => {
  const configs = ["config_v1.yml", "config_v1_more.yml"].map((name) => parse(read(name)));
  const perWorkflow = configs.flatMap(({ agent }) => Object.values(agent.workflows)).map((agent) => ({ agent }));
  const stored = [...configs, ...perWorkflow];
  const valuesAt = (key) =>
    key.split(/(?:\[\])?\./).reduce((at, name) => at.flatMap((each) => each[name] ?? []), stored);
  assert.deepEqual(configKeys().filter((key) => !valuesAt(key).length), []);
});

Deno.test("a repository's own workflow is read whole", async () => {
  const text = read("own_workflow.md");
  const { workflow, problems } = await parseOwnWorkflow("changelog", text, new Map());
  assert.deepEqual(problems, []);
  assert.partialDeepStrictEqual(workflow, parse(text.split("---")[1]));
  assert.match(workflow.prompt, /Add an entry/);
});

const MARKERS = read("markers.txt").trim().split("\n").slice(1);
const fieldsOf = (line) => JSON.parse(line.slice(line.indexOf("{"), -4));

Deno.test("stored markers, ours and oz-for-oss's, are read whole", () => {
  assert.equal(MARKERS.length, 17);
  for (const line of MARKERS) {
    const { run_id: _run, oz_run_id: _oz, ...stored } = fieldsOf(line);
    assert.partialDeepStrictEqual(parseMarker(`Some text.\r\n\r\n${line}\r\n`), { github_run_id: "", ...stored });
  }
});

const ENGINE_FIELDS =
  "type workflow issue run_id oz_run_id github_run_id request status said tries paid digest branch via";
const MEMORY_READERS = {
  "triage-new-issues": triageMemory,
  "create-spec-from-issue": goAheadMemory,
  "create-implementation-from-issue": goAheadMemory,
  "plan-approved": approvalMemory,
  "enforce-pr-issue-state": enforceMemory,
  "review-pull-request": reviewMemory,
};

Deno.test("each workflow still reads every field that it has stored in a marker", () => {
  for (const line of MARKERS) {
    const own = Object.entries(fieldsOf(line)).filter(([name]) => !ENGINE_FIELDS.split(" ").includes(name));
    const marker = parseMarker(line);
    assert.partialDeepStrictEqual(MEMORY_READERS[marker.workflow](marker), Object.fromEntries(own), line);
  }
});

Deno.test("the digests in stored markers keep their meaning", () => {
  assert.equal(digest("Fix the crash", "Checks first.\n\nCloses #1"), "180c665f0dccb59e2ed6774b");
});
