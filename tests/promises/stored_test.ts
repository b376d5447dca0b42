// What users have stored opens whole in every later release.

import assert from "node:assert/strict";
import { parse } from "yaml";
import { parseConfig } from "../../lib/config/load.ts";
import { parseMarker } from "../../lib/github/marker.ts";
import { digest } from "../../lib/system/digest.ts";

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

Deno.test("stored markers, ours and oz-for-oss's, are read whole", () => {
  const lines = read("markers.txt").trim().split("\n").slice(1);
  assert.equal(lines.length, 10);
  for (const line of lines) {
    const { run_id: _run, oz_run_id: _oz, ...stored } = JSON.parse(line.slice(line.indexOf("{"), -4));
    assert.partialDeepStrictEqual(parseMarker(`Some text.\r\n\r\n${line}\r\n`), { github_run_id: "", ...stored });
  }
});

Deno.test("the digests in stored markers keep their meaning", () => {
  assert.equal(digest("Fix the crash", "Checks first.\n\nCloses #1"), "180c665f0dccb59e2ed6774b");
});
