import assert from "node:assert/strict";
import { Client } from "../../lib/github/client.ts";
import { Reader } from "../../lib/github/reader.ts";
import { BOT, startWorld } from "../support/world.ts";

Deno.test("the history reaches back 2,000 issues, and less far as the hour's requests run out", async () => {
  await using world = await startWorld();
  const { github } = world;
  for (let index = 0; index < 2050; index++) github.openIssue({ by: "rey", title: `Report ${index}` });
  const { url, token, repository } = github;
  const connection = { token, repository, apiUrl: url, graphqlUrl: `${url}/graphql`, serverUrl: url, botLogin: BOT };
  for (const [left, issues] of [[1000, 2000], [410, 1000], [100, 500]]) {
    github.settings.remaining.core = left;
    const { items, whole } = await new Reader(new Client({ ...connection, timeoutMs: 60_000 }, () => {})).history();
    assert.equal(items.length, issues, `with ${left} requests left`);
    assert.equal(items[0].number, 2050);
    assert.equal(whole, false);
  }
});
