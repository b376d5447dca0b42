import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { holdsSecret, redact } from "../../lib/system/secrets.ts";
import { runs } from "../support/fuzzing.ts";

const SECRET = "sk-Ab/cd+ef_01?é23456";

Deno.test("a secret is redacted however it is spelled, and the text around it stays", () => {
  const hex = Buffer.from(SECRET).toString("hex");
  for (
    const spelling of [
      SECRET,
      encodeURIComponent(SECRET),
      encodeURI(SECRET),
      hex,
      hex.toUpperCase(),
      hex.replace(/..(?!$)/g, "$& "),
      SECRET.replace("_", "\\_"),
      SECRET.replace("s", "&#115;").replace(/6$/, "%36"),
      [...SECRET].join("\u200b"),
    ]
  ) assert.equal(redact(`100% a: ${spelling} b`, [SECRET]), "100% a: [redacted] b");
});

Deno.test("short secrets and other text are left alone", () => {
  assert.equal(redact("a token here", ["token", "", " ".repeat(9), SECRET]), "a token here");
  assert.equal(holdsSecret(SECRET.slice(0, -1), [SECRET]), false);
});

Deno.test("secrets that overlap are removed together", () => {
  assert.equal(redact("<abcdefghijkl>", ["abcdefgh", "efghijkl"]), "<[redacted]>");
});

Deno.test("a secret is found in wrapped base64 at any alignment, and is gone afterwards", async () =>
  await fc.assert(
    fc.property(
      fc.string(),
      fc.stringMatching(/^[!-~]{12,40}$/),
      fc.string(),
      fc.constantFrom("base64", "base64url", "hex", "latin1"),
      (before, secret, after, encoding) => {
        const text = Buffer.from(before + secret + after).toString(encoding).replace(/.{20}/g, "$&\n");
        assert(holdsSecret(text, [secret]));
        assert(!holdsSecret(redact(text, [secret]), [secret]));
      },
    ),
    runs(500),
  ));
