import assert from "node:assert/strict";
import { excerptOf } from "../../../lib/workflows/pr-comment/log_excerpt.ts";

const noise = (count, word = "fine") => Array.from({ length: count }, (_, index) => `${word} ${index}`);

Deno.test("a short log is shown whole, without timestamps and colours", () => {
  const log = "\uFEFF2026-01-01T00:00:00.1Z \x1b[31mred\x1b[0m\r\n2026-01-01T00:00:01.1Z   indented\r\n";
  assert.equal(excerptOf(log, 1000), "red\n  indented");
});

for (
  const failure of [
    "not ok 4312 - adds",
    "--- FAIL: TestAdd (0.00s)",
    "E   assert 1 == 2",
    "AssertionError: 1 is not 2",
    "error[E0308]: mismatched types",
    "src/a.ts(1,2): error TS2322: no",
    "thread 'main' panicked at src/a.rs",
    "  ● adds numbers",
    "the build failed in module a",
  ]
) {
  Deno.test(`"${failure}" is found far from the end of its step`, () => {
    const log = [
      ...noise(500, "ERROR in an earlier step that passed"),
      "##[group]Run npm test",
      ...noise(5000),
      failure,
      "ITS DETAIL",
      ...noise(5000),
      "##[error]Process completed with exit code 1.",
      ...noise(5000, "cleaning up"),
    ];
    const excerpt = excerptOf(log.join("\n"), 4000);
    assert.ok(excerpt.includes(`${failure}\nITS DETAIL`), excerpt);
    assert.match(excerpt, /^\[500 lines left out\]\n##\[group\]Run npm test[^]*##\[error\]/);
    assert.ok(excerpt.length <= 4000);
  });
}

Deno.test("a log that names no failure gives its end", () => {
  assert.match(excerptOf(noise(5000).join("\n"), 1000), /fine 4998\nfine 4999$/);
});

Deno.test("other services' credentials are redacted, and a long line is never cut inside a word", () => {
  const secret = "s3cr3t".repeat(6);
  const lines = [
    `ghp_${secret}`,
    `Authorization: Bearer ${secret}`,
    `https://me:${secret}@host.example/`,
    `-----BEGIN RSA PRIVATE KEY-----\n${secret}\n-----END RSA PRIVATE KEY-----`,
    `${"a ".repeat(490)}${secret}`,
  ];
  assert.doesNotMatch(excerptOf(lines.join("\n"), 10_000), /s3cr3t/);
});
