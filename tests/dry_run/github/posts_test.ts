import assert from "node:assert/strict";
import { LINES, startWithClient } from "./fixture_client.ts";

async function startWithPosts() {
  const fixture = await startWithClient();
  const { github } = fixture;
  await github.openPullRequest({ by: "rey", title: "Pull", files: { "b.txt": "b\n" } });
  const comment = github.comment({ by: "rey", number: 1, body: "Hello" });
  const inline = await github.inlineComment({ by: "maya", number: 1, path: "b.txt", line: 1, body: "Why?" });
  return { ...fixture, comment, inline };
}

Deno.test("an account reacts once in each way, and takes back only its own reaction", async () => {
  await using fixture = await startWithPosts();
  const { github, api, status, list, comment, inline } = fixture;
  const subjects = [["issues/1"], [`issues/comments/${comment.id}`, comment.id], [
    `pulls/comments/${inline.id}`,
    inline.id,
  ]];
  for (const [path, id] of subjects) {
    const theirs = github.react({ by: "rey", number: 1, id, content: "heart" });
    const first = await api(`POST ${path}/reactions`, { content: "eyes" });
    const again = await api(`POST ${path}/reactions`, { content: "eyes" });
    assert.equal(first.status, 201);
    assert.equal(again.status, 200);
    assert.equal(again.body.id, first.body.id);
    assert.partialDeepStrictEqual((await api(`GET ${path}`)).body.reactions, { total_count: 2, eyes: 1, heart: 1 });
    assert.deepEqual(await list(`GET ${path}/reactions?content=eyes`, "id"), [first.body.id]);
    assert.equal(await status(`DELETE ${path}/reactions/${theirs.id}`), 403);
    assert.equal(await status(`DELETE ${path}/reactions/${first.body.id}`), 204);
    assert.deepEqual(await list(`GET ${path}/reactions`, "content"), ["heart"]);
  }
  github.lock({ by: "maya", number: 1 });
  assert.equal(await status("POST issues/1/reactions", { content: "eyes" }), 403);
});

Deno.test("a comment is folded by its node id, unless the token cannot write", async () => {
  await using fixture = await startWithPosts();
  const { github, graphql, comment } = fixture;
  const fold = (id) =>
    graphql(
      `mutation($id: ID!) { minimizeComment(input: { subjectId: $id, classifier: OUTDATED }) {
        minimizedComment { isMinimized minimizedReason } } }`,
      { id },
    );
  const { data } = await fold(comment.payload.comment.node_id);
  assert.deepEqual(data.minimizeComment.minimizedComment, { isMinimized: true, minimizedReason: "outdated" });
  assert.equal(github.thread(1).comments[0].minimized, "outdated");
  assert.equal((await fold(String(comment.id))).errors[0].type, "NOT_FOUND");
  github.settings.readOnlyToken = true;
  assert.equal((await fold(comment.payload.comment.node_id)).errors[0].type, "FORBIDDEN");
});

Deno.test("people edit and delete inline comments, and edit and dismiss reviews", async () => {
  await using fixture = await startWithPosts();
  const { github, api, list, inline } = fixture;
  const on = { by: "maya", number: 1 };
  github.reply({ by: "rey", number: 1, id: inline.id, body: "Because." });
  assert.equal(github.editInlineComment({ ...on, id: inline.id, body: "How?" }).payload.changes.body.from, "Why?");
  assert.deepEqual(await list("GET pulls/1/comments", "body"), ["How?", "Because."]);
  github.deleteInlineComment({ ...on, id: inline.id });
  assert.deepEqual(await list("GET pulls/1/comments", "in_reply_to_id"), [undefined], "the reply now opens the thread");

  const { id } = await github.review({ ...on, verdict: "REQUEST_CHANGES", body: "No" });
  github.editReview({ ...on, id, body: "Not yet" });
  assert.equal(github.dismissReview({ ...on, id }).payload.action, "dismissed");
  assert.partialDeepStrictEqual((await api(`GET pulls/1/reviews/${id}`)).body, { body: "Not yet", state: "DISMISSED" });
  assert.equal((await api("GET issues/1/events")).body.at(-1).dismissed_review.review_id, id);
});

Deno.test("a conflict stops the merge and the events that need a merge commit, until it is gone", async () => {
  await using fixture = await startWithClient();
  const { github, api } = fixture;
  const change = (line, text) => ({ "a.txt": LINES.replace(`line ${line}\n`, `${text}\n`) });
  const mergeable = async () => (await api("GET pulls/1")).body.mergeable;
  const on = { by: "maya", number: 1 };
  await github.openPullRequest({ by: "rey", title: "Pull", files: change(1, "mine") });
  assert.equal(await mergeable(), true);

  await github.commit({ by: "maya", files: change(1, "theirs") });
  assert.equal(await mergeable(), false);
  assert.ok((await github.review({ ...on, body: "Hm" })).withheld);
  assert.ok(github.label({ ...on, label: "a", eventName: "pull_request" }).withheld);
  assert.ok(!github.label({ ...on, label: "b" }).withheld, "pull_request_target needs no merge commit");
  await assert.rejects(github.merge(on), /conflicts/);

  await github.commit({ by: "maya", files: change(30, "theirs") });
  assert.equal(await mergeable(), true);
  await github.merge(on);
  assert.match(await github.origin.read("main", "a.txt"), /^mine\n[^]*\ntheirs\n$/);
});
