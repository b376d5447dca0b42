import assert from "node:assert/strict";
import { scriptedModel } from "../support/scripted_model.ts";
import { BOT, startWorld } from "../support/world.ts";

const open = ({ github }, more = {}) =>
  github.openIssue({ by: "rey", title: "Export crashes on an empty sheet", body: "It throws a TypeError.", ...more });
const answer = (more = {}) => ({ answer: { summary: "A crash.", labels: ["bug"], ...more } });
const QUESTION = { follow_up_questions: [{ question: "Which version?" }] };
const CODE = {
  "src/sheets/export.js":
    "export function exportSheet(sheet) {\n  if (empty(sheet)) return sheet.rows[0].FIRST_CELL;\n}\n",
  "src/sheets/AGENTS.md": "RULES FOR THIS FOLDER",
  "src/theme/colors.js": "export const dark = false;\n",
  "src/theme/AGENTS.md": "RULES FOR ANOTHER",
  ".github/STAKEHOLDERS": "/src/sheets/ @noor\n",
};

/** The labels and comments that one issue ends with. */
async function triage(world, more) {
  const event = open(world, more);
  assert.equal((await world.run(event)).outcome, "done");
  const { labels } = world.github.thread(event.number);
  return { labels, said: world.comments(event.number).map(({ body }) => body).join("\n") };
}

Deno.test("labels and a summary are no reason for a comment, but notes for maintainers are", async () => {
  await using world = await startWorld();
  world.agent("triage", answer(), answer({ issue_body: "THE CAUSE" }));
  assert.deepEqual(await triage(world), { labels: ["bug", "triaged"], said: "" });
  const { said } = await triage(world);
  assert.match(said, /<details>[^]*THE CAUSE/);
  assert.doesNotMatch(said, /@rey/);
});

Deno.test("a repository's own words for having no questions are always posted", async () => {
  const workflow_comments = {
    "triage-new-issues": { complete_without_user_facing_content_without_session: "WELCOME" },
  };
  await using world = await startWorld({ config: { agent: { backend: "builtin" }, workflow_comments } });
  assert.match((await triage(world)).said, /^WELCOME/);
});

Deno.test("triage.comment: never is labels only, so nobody waits for an answer", async () => {
  await using world = await startWorld({ config: { triage: { comment: "never" } }, files: CODE });
  world.agent("triage", answer({ ...QUESTION, statements: "A finding." }));
  assert.deepEqual(await triage(world), { labels: ["bug", "triaged"], said: "" });
});

Deno.test("triage.labels bounds what is offered and what is applied", async () => {
  const labels = ["bug", "debug", "security", "area/ui", "Area/UI (old)", "area/secret/keys"];
  const bounds = { allow: ["BUG", "area/*"], deny: ["*(old)", "*/secret/*"] };
  await using world = await startWorld({ config: { triage: { labels: bounds } }, labels });
  world.agent("triage", answer({ labels }));
  assert.deepEqual((await triage(world)).labels, ["area/ui", "bug", "triaged"]);
  assert.doesNotMatch(world.calls()[0].prompt, /- security/);
});

Deno.test("the repository's own labels mark the wait and the end, when needs_triage comes off", async () => {
  const labels = { triaged: ["accepted", "seen"], needs_triage: ["new", "inbox"], needs_info: "waiting" };
  await using world = await startWorld({ config: { labels } });
  world.agent("triage", answer(QUESTION), answer());
  assert.deepEqual((await triage(world, { labels: ["inbox"] })).labels, ["inbox", "bug", "waiting"]);
  await world.run(world.github.comment({ number: 1, by: "rey", body: "Two." }));
  assert.deepEqual(world.github.thread(1).labels, ["bug", "accepted"]);
});

Deno.test("with no triaged label, a triage that said nothing is still done once", async () => {
  await using world = await startWorld({ config: { labels: { triaged: [] } } });
  world.agent("triage", answer({ labels: [] }));
  const event = open(world);
  for (const each of [event, event, world.github.schedule()]) await world.run(each);
  assert.equal(world.calls().length, 1);
});

Deno.test("builtin asks an outsider for more only when the issue says nothing", async () => {
  await using world = await startWorld({ config: null, labels: [] });
  for (const title of ["broken", "It doesn't work, please help!!", "login broken"]) {
    const { labels, said } = await triage(world, { title, body: null });
    assert.deepEqual(labels, ["needs-info"], title);
    assert.match(said, /^@rey[^]*What were you trying to do/);
  }
  const quiet = [{ title: "Roadmap", by: "maya" }, { title: "Add a license file" }, { title: "起動時に画面が固まる" }];
  for (const more of quiet) assert.equal((await triage(world, { body: null, ...more })).said, "", more.title);
});

Deno.test("builtin names no issue for a word in common, and links to a related one quietly", async () => {
  await using world = await startWorld({ config: null, labels: [] });
  for (const title of ["Add a license file", "Crash in safe mode", "Dockerfile for CentOS 7"]) {
    open(world, { title, body: "" });
  }
  assert.equal((await triage(world, { title: "Add support for dark mode", body: "" })).said, "");
  const { said } = await triage(world, { title: "Dockerfile for CentOS 8", body: "" });
  assert.match(said, /Possibly related\*\*\n\n- \[`#3`\]\(\S+issues\?q=3\): Dockerfile/);
  assert.doesNotMatch(said, /@rey/);
});

Deno.test("builtin adds no rival of a label that is there", async () => {
  await using world = await startWorld({ config: null, labels: ["kind/bug", "type: enhancement"] });
  const body = "Steps to reproduce: start it. Expected: no crash. It crashes with an error and a stack trace.";
  assert.ok((await triage(world, { title: "Crash on start", body })).labels.includes("kind/bug"));
  const { labels } = await triage(world, { title: "Crash on exit", body, labels: ["type: enhancement"] });
  assert.deepEqual(labels, ["type: enhancement"]);
});

Deno.test("the agent and the reporter are told how a likely duplicate was closed", async () => {
  await using world = await startWorld();
  for (const reason of ["completed", "not_planned"]) {
    world.github.closeThread({ number: open(world).number, by: "maya", reason });
  }
  open(world);
  const naming = (...numbers) => answer({ duplicate_of: numbers.map((issue_number) => ({ issue_number })) });
  world.agent("triage", naming(1), naming(2), naming(1, 3));
  assert.match((await triage(world)).said, /#1 was closed as completed[^]*regression/);
  assert.match(world.calls()[0].prompt, /"#2 \(closed as not planned\)"[^]*"#1 \(closed as completed\)"/);
  assert.match((await triage(world)).said, /see why #2 was closed/);
  assert.match((await triage(world)).said, /If #3 is the same, please add your details there/);
});

for (const [by, expected] of [["maya", ["print", "triaged"]], [BOT, []]]) {
  Deno.test(`where no comment says who triaged, builtin learns by the events (${by})`, async () => {
    await using world = await startWorld({ config: null });
    const { github } = world;
    for (let i = 0; i < 30; i++) {
      const [label, title] = i % 2 ? ["print", "Printer paper margin"] : ["sound", "Speaker volume echo"];
      const { number, payload } = open(world, { title: `${title} ${i}`, body: "" });
      for (const name of [label, "triaged"]) github.label({ number, by, label: name, at: payload.issue.created_at });
      if (i < 26) github.closeThread({ number, by: "maya" });
      if (i < 26) github.label({ number, by: "maya", label: "locked" });
    }
    assert.deepEqual((await triage(world, { title: "Printer paper margin", body: "" })).labels, expected);
  });
}

Deno.test("maintainers are told the likely files and their owners, only when the guess is confident", async () => {
  await using world = await startWorld({ config: null, files: CODE });
  const { said } = await triage(world);
  assert.match(
    said,
    /<details>[^]*\[`src\/sheets\/export.js`\]\(\S+\/blob\/HEAD\/src\/sheets\/export.js\)[^]*\d\d%[^]*`noor`/,
  );
  assert.equal((await triage(world, { title: "Publish signed release archives", body: "Or an empty one." })).said, "");
});

Deno.test("a prompt gets the short list and those folders' instructions, but no excerpt if the agent has tools", async () => {
  await using world = await startWorld({ files: CODE });
  world.agent("triage", answer());
  await triage(world);
  const [{ prompt }] = world.calls();
  assert.match(prompt, /RULES FOR THIS FOLDER[^]*Files that may be involved[^]*src\/sheets\/export.js/);
  assert.doesNotMatch(prompt, /RULES FOR ANOTHER|FIRST_CELL/);
});

Deno.test("a back end with no tools gets excerpts within its budget, and only of what is committed", async () => {
  await using model = scriptedModel([answer()]);
  const agent = { backend: "openai", base_url: model.baseUrl, model: "scripted", max_prompt_tokens: 8000 };
  const files = { ...CODE, "src/sheets/long.js": "// export an empty sheet\n".repeat(5000) };
  await using world = await startWorld({ config: { agent }, files });
  const event = open(world, { body: "See sheet_keys.js" });
  const { GITHUB_WORKSPACE } = await world.variables(event);
  await Deno.writeTextFile(`${GITHUB_WORKSPACE}/sheet_keys.js`, "export const sheet = 'LEFT_BY_A_STEP';");
  assert.equal((await world.run(event, { env: { OZMA_AGENT_API_KEY: "dummy-key-for-tests" } })).outcome, "done");
  const [{ text }] = model.requests;
  assert.match(text, /FIRST_CELL/);
  assert.doesNotMatch(text, /LEFT_BY_A_STEP|Left out or cut short/);
  assert.ok(text.length < 4 * 8000, `${text.length} characters`);
});
