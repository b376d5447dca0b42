import assert from "node:assert/strict";
import definitions from "@octokit/webhooks-examples" with { type: "json" };
import { startWithClient } from "./fixture_client.ts";

type Payload = Record<string, unknown>;

/** Left out of the fixture's payloads because Ozma has no use for them. */
const OMITTED =
  /^(installation|organization|issue.draft|pull_request.rebaseable|.*\.(reactions|(original_)?position))$/;

function fieldsOf(payload: Payload): string[] {
  return Object.entries(payload).flatMap(([name, value]) => {
    const isSubject = ["issue", "pull_request", "comment", "review", "label", "sender"].includes(name);
    return [name, ...Object.keys(isSubject ? value as Payload : {}).map((inner) => `${name}.${inner}`)];
  });
}

Deno.test("each action's webhook has the fields that all of GitHub's examples of it have", async () => {
  await using fixture = await startWithClient();
  const { github } = fixture;
  const [issue, pull] = [{ by: "maya", number: 1 }, { by: "maya", number: 2 }];
  const opened = [
    github.openIssue({ by: "rey", title: "One" }),
    await github.openPullRequest({ by: "rey", title: "Two", files: { b: "b\n" }, draft: true }),
  ];
  const comment = github.comment({ ...issue, body: "Hello" });
  const inline = await github.inlineComment({ ...pull, path: "b", line: 1, body: "Why?" });
  const events = [
    ...opened,
    comment,
    inline,
    ...[issue, pull].flatMap((on) => [
      github.edit({ ...on, body: "New" }),
      github.label({ ...on, label: "bug" }),
      github.unlabel({ ...on, label: "bug" }),
      github.assign({ ...on, assignee: "rey" }),
      github.unassign({ ...on, assignee: "rey" }),
      github.closeThread(on),
      github.reopen(on),
      github.lock(on),
    ]),
    github.editComment({ by: "maya", id: comment.id, body: "Hi" }),
    github.deleteComment({ by: "maya", id: comment.id }),
    github.markReady(pull),
    github.requestReview({ ...pull, reviewer: "maya" }),
    await github.review({ ...pull, verdict: "APPROVE" }),
    github.reply({ ...pull, id: inline.id, body: "Because" }),
    github.resolveThread({ ...pull, id: inline.id }),
    await github.push({ ...pull, files: { c: "c" } }),
    await github.merge(pull),
    github.deleteIssue(issue),
    github.dispatch({ by: "maya" }),
  ];
  for (const { name, payload } of events) {
    const examples = (definitions as { name: string; examples: Payload[] }[])
      .find((definition) => definition.name === name.replace("_target", ""))!.examples;
    // A few actions have no example of their own.
    const sameAction = examples.filter((example) => example.action === payload.action);
    const alike = (sameAction.length ? sameAction : examples).map(fieldsOf);
    const missing = alike[0].filter((field) =>
      alike.every((fields) => fields.includes(field)) && !OMITTED.test(field) && !fieldsOf(payload).includes(field)
    );
    assert.deepEqual(missing, [], `${name} ${payload.action}`);
  }
});

Deno.test("a pull request's event is pull_request_target unless another is asked for", async () => {
  await using fixture = await startWithClient();
  const { github } = fixture;
  const { name, number } = await github.openPullRequest({ by: "rey", title: "One", files: { b: "b" } });
  const edited = github.edit({ by: "rey", number, title: "Two", eventName: "pull_request" });
  assert.deepEqual([name, edited.name], ["pull_request_target", "pull_request"]);
  assert.deepEqual(edited.payload.changes, { title: { from: "One" } });
});
