import assert from "node:assert/strict";
import { Client } from "../../lib/github/client.ts";
import { ThreadReader } from "../../lib/github/thread_reader.ts";

const threadWith = (comment) => {
  const nodes = [{ id: "T", isResolved: false, comments: { nodes: [comment] } }];
  return { data: { repository: { pullRequest: { reviewThreads: { pageInfo: { hasNextPage: false }, nodes } } } } };
};
const UNKNOWN = { errors: [{ message: "Field 'fullDatabaseId' doesn't exist on type 'PullRequestReviewComment'" }] };

for (
  const [server, full, id] of [
    ["ids of 64 bits", threadWith({ fullDatabaseId: "5000000000" }), 5_000_000_000],
    ["no such field", UNKNOWN, 7],
    ["no value for it", threadWith({ fullDatabaseId: null }), 7],
  ]
) {
  Deno.test(`a review thread's first comment is found on a server with ${server}`, async () => {
    await using graphql = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      async (request) =>
        Response.json((await request.text()).includes("fullDatabaseId") ? full : threadWith({ databaseId: 7 })),
    );
    const url = `http://127.0.0.1:${graphql.addr.port}`;
    const client = new Client({ token: "t", repository: "a/b", apiUrl: url, graphqlUrl: url, timeoutMs: 5000 });
    assert.deepEqual(await new ThreadReader(client, 1).reviewThreads(), [{
      id: "T",
      resolved: false,
      firstComment: id,
    }]);
  });
}
