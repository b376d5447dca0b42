import assert from "node:assert/strict";
import { assertConforms } from "../../support/conformance.ts";
import { startWithClient } from "./fixture_client.ts";

const issueQuery = (fields: string) =>
  `{ repository(owner: "acme", name: "widgets") { issue(number: 1) { ${fields} } } }`;

Deno.test("the conformance check catches a wrong request", async () => {
  await using fixture = await startWithClient();
  const { github, api } = fixture;
  github.openIssue({ by: "rey", title: "One" });
  const cases: [string, unknown, RegExp][] = [
    ["GET issues/1/nonsense", undefined, /not a route/],
    ["GET issues/undefined", undefined, /issue_number must be integer/],
    ["GET issues?perPage=5", undefined, /unknown query parameter "perPage"/],
    ["GET issues?sort=newest", undefined, /sort must be equal to one of/],
    ["GET issues?since=yesterday", undefined, /since must match format/],
    ["GET /search/issues", undefined, /missing query parameter "q"/],
    ["POST issues/1/comments", undefined, /body is missing/],
    ["POST issues/1/comments", { text: "Hi" }, /required property 'body'/],
    ["PATCH issues/1", { stateReason: "completed" }, /unknown field "stateReason"/],
    ["POST pulls/1/reviews", { comments: [{ path: "a", body: "b", severity: 1 }] }, /unknown field "severity"/],
    ["POST /graphql", { query: issueQuery("lastEdited") }, /Cannot query field "lastEdited"/],
    ["POST /graphql", { query: issueQuery("userContentEdits { totalCount }") }, /must provide a `first`/],
    ["POST /graphql", { query: issueQuery("number").replace("{", "query($n: Int!) {").replace("1", "$n") }, /"\$n"/],
  ];
  for (const [route, body, problem] of cases) {
    await api(route, body);
    assert.throws(() => assertConforms(github.requests.splice(0)), problem);
  }
});

Deno.test("the conformance check catches a wrong answer, unless a test injected it", async () => {
  await using fixture = await startWithClient();
  const { github, api, graphql } = fixture;
  github.openIssue({ by: "rey", title: "One" });
  const { body } = await api("GET issues/1");
  await graphql(issueQuery("number"));
  const [rest, query] = github.requests;
  const data = (issue: object) => ({ data: { repository: { issue } } });
  const cases = [
    [{ ...rest, response: { ...body, number: "1" } }, /answer\/number must be integer/],
    [{ ...rest, response: { ...body, user: { login: "rey" } } }, /answer\/user must have required property/],
    [{ ...rest, response: { ...body, title: null } }, /answer\/title must be string/],
    [{ ...rest, status: 201 }, /unexpected status 201/],
    [{ ...rest, status: 500 }, /unexpected status 500/],
    [{ ...query, response: data({}) }, /non-nullable field Issue.number/],
    [{ ...query, response: data({ number: "1" }) }, /exactly the selected fields/],
    [{ ...query, response: data({ number: 1, title: "One" }) }, /exactly the selected fields/],
  ] as const;
  for (const [request, problem] of cases) {
    assert.throws(() => assertConforms([request]), problem);
    assertConforms([{ ...request, intercepted: true }]);
  }
});
