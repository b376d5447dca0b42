import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { preview } from "../../lib/dry_run/samples.ts";
import { loadConfig } from "../../lib/config/load.ts";
import { COMMON_PLACEHOLDERS, TEMPLATE_IDS, TEMPLATES } from "../../lib/templates.ts";
import { DEFAULT_WORDING } from "../../lib/wording.ts";
import { CONFIG, project } from "./project.ts";

const ID = "create-spec-from-issue.complete_created";
const WORDED = `workflow_comments:
  create-spec-from-issue:
    complete_created: See \${pr_url}!
  shared:
    next_steps_section: "Then: \${next_steps_markdown}"
silenced_comments: [triage-new-issues.disclaimer]
`;
const editor = (script: string) => ({ env: { EDITOR: `sh -c '${script}' editor` } });
const replacing = (from: string, to: string) => editor(`sed "s/${from}/${to}/" "$1" > "$1.new"; mv "$1.new" "$1"`);
const UNTOUCHED = { env: { EDITOR: "true" } };

Deno.test("list gives every template with its status and the text in force", async () => {
  await using repo = await project({ [CONFIG]: WORDED });
  const items: Record<string, unknown>[] = JSON.parse((await repo.ozma("templates list --json", { cwd: "src" })).out);
  assert.deepEqual(items.map(({ id }) => id), TEMPLATE_IDS);
  assert.deepEqual(items.find(({ id }) => id === ID), {
    ...TEMPLATES[ID],
    ...{ id: ID, status: "overridden", source: CONFIG, text: "See ${pr_url}!", default_text: TEMPLATES[ID].text },
  });
  const rows = (await repo.ozma("templates list")).out.trimEnd().split("\n").map((row) => row.split(/ +/));
  assert.deepEqual(rows.map(([id, status]) => [id, status]), items.map(({ id, status }) => [id, status]));
  assert.deepEqual(rows.filter(([, status]) => status === "silenced").map(([id]) => id), [
    "triage-new-issues.disclaimer",
  ]);
  const narrow = (await repo.ozma("templates list", { columns: 100 })).out;
  assert.ok(narrow.split("\n").every((row) => row.length <= 100));
});

Deno.test("the bundled config rewords nothing, which list relies on", async () => {
  await using repo = await project();
  assert.deepEqual((await loadConfig(repo.root)).config.wording, DEFAULT_WORDING);
  assert.doesNotMatch((await repo.ozma("templates list")).out, /^\S+ +(overridden|silenced)/m);
});

Deno.test("list, show and render refuse an invalid config, and warn of a misspelt section", async () => {
  await using repo = await project({ [CONFIG]: WORDED.replace("pr_url", "pr_ur") });
  for (const line of ["list --json", `show ${ID}`, `render ${ID}`]) {
    const { code, out, err } = await repo.ozma(`templates ${line}`);
    assert.deepEqual([code, out], [1, ""]);
    assert.match(err, /config\.yml:3:27: error/);
  }
  await repo.write(CONFIG, WORDED.replace("workflow_comments", "workflow_coments"));
  assert.match((await repo.ozma(`templates render ${ID}`)).err, /Did you mean "workflow_comments"/);
});

Deno.test("show gives the text, its source, when it is posted, and each placeholder with an example", async () => {
  await using repo = await project({ [CONFIG]: WORDED });
  const { out } = await repo.ozma(`templates show ${ID}`);
  for (const part of ["See ${pr_url}!", CONFIG, TEMPLATES[ID].purpose, TEMPLATES[ID].text, "lantern/pull/13"]) {
    assert.ok(out.includes(part), part);
  }
  const { examples } = JSON.parse((await repo.ozma(`templates show ${ID} --json`)).out);
  assert.deepEqual(Object.keys(examples), [...TEMPLATES[ID].placeholders, ...COMMON_PLACEHOLDERS]);
});

Deno.test("render fills values once, and words the blocks as the repository does", async () => {
  await using repo = await project({ [CONFIG]: WORDED });
  const { out } = await repo.ozma(`templates render ${ID} --set pr_url=a=\${pr_url} --set spec_preview_markdown=`);
  assert.match(out, /^See a=\$\{pr_url\}!\n\nThen: When the specs/);
  const silenced = await repo.ozma("templates render triage-new-issues.disclaimer");
  assert.deepEqual([silenced.code, silenced.out], [0, ""]);
  assert.match(silenced.err, /silenced_comments/);
  for (const [pair, expected] of [["pr_ul=x", /Did you mean "pr_url"/], ["pr_url", /NAME=VALUE/]] as const) {
    const { code, err } = await repo.ozma(`templates render ${ID} --set ${pair}`);
    assert.equal(code, 2);
    assert.match(err, expected);
  }
});

Deno.test("every template renders with its samples", () => {
  for (const id of TEMPLATE_IDS) assert.match(preview(id, DEFAULT_WORDING), /\S/, id);
});

Deno.test("edit copies the default in, and reset gives back every byte", async () => {
  const text = "# Ours, é\nversion: 1   # spaced\n\n\nenforce:\n    mode: warn\n";
  const originals = [
    {},
    { [CONFIG]: "" },
    { [CONFIG]: text },
    { [CONFIG]: text.trimEnd() },
    { [CONFIG]: `\ufeff${text.replaceAll("\n", "\r\n")}` },
    { [CONFIG]: Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le") },
    { [CONFIG]: "workflow_comments:\n  # none yet\nversion: 1\n" },
    { [CONFIG]: "workflow_comments: {}\n" },
    { ".github/oz/config.yaml": text },
    { ".github/CODEOWNERS": "* @a\n" },
  ] as Record<string, string | Uint8Array>[];
  for (const files of originals) {
    await using repo = await project(files);
    const before = await repo.snapshot();
    const { config } = await loadConfig(repo.root);
    for (const id of [ID, "notify.text"]) {
      assert.equal((await repo.ozma(`templates edit ${id}`, { ...UNTOUCHED, cwd: "src" })).code, 0);
    }
    const overrides = { [ID]: TEMPLATES[ID].text, "notify.text": TEMPLATES["notify.text"].text };
    assert.deepEqual((await loadConfig(repo.root)).config, { ...config, wording: { overrides, silenced: [] } });
    for (const id of [ID, "notify.text", ID]) assert.equal((await repo.ozma(`templates reset ${id}`)).code, 0);
    assert.deepEqual(await repo.snapshot(), before);
  }
});

Deno.test("an edit takes effect, and the next one starts from it", async () => {
  await using repo = await project();
  await repo.ozma("templates edit notify.button", replacing("Open on", "Look at"));
  await repo.ozma("templates edit notify.button", replacing("GitHub", "it"));
  assert.equal((await repo.ozma("templates render notify.button")).out, "Look at it\n");
});

Deno.test("a bad edit stays in the file, and can be mended or reset", async () => {
  await using repo = await project({ [CONFIG]: "version: 1\n" });
  const bad = await repo.ozma(`templates edit ${ID}`, replacing("pr_url", "pr_ur"));
  assert.equal(bad.code, 1);
  assert.match(bad.err, /config\.yml:5:\d+: error[^]*pr_url[^]*Your edit is kept/);
  assert.match(await repo.read(CONFIG), /\$\{pr_ur\}/);
  assert.equal((await repo.ozma(`templates edit ${ID}`, UNTOUCHED)).code, 1);
  assert.match(await repo.read(CONFIG), /\$\{pr_ur\}/);

  assert.equal((await repo.ozma(`templates edit ${ID}`, replacing("version: 1", "version: [1"))).code, 1);
  assert.equal((await repo.ozma(`templates reset ${ID}`)).code, 1);
  await repo.ozma(`templates edit ${ID}`, replacing("version: .1", "version: 1"));
  assert.equal((await repo.ozma(`templates reset ${ID}`)).code, 0);
  assert.equal(await repo.read(CONFIG), "version: 1\n");
});

Deno.test("an editor that is missing or gives up leaves nothing behind, but what it saved stays", async () => {
  await using repo = await project();
  const before = await repo.snapshot();
  assert.equal((await repo.ozma(`templates edit ${ID}`)).code, 2);
  const { code, err } = await repo.ozma(`templates edit ${ID}`, { env: { EDITOR: "exec 2>&-; no-such-editor" } });
  assert.equal(code, 1);
  assert.match(err, /no-such-editor\) exited with 127\. Nothing was changed/);
  assert.deepEqual(await repo.snapshot(), before);
  assert.equal((await repo.ozma(`templates edit ${ID}`, editor('echo "# mine" >> "$1"; exit 3'))).code, 1);
  assert.match(await repo.read(CONFIG), /complete_created[^]*# mine/);
});

Deno.test("VISUAL wins, its path may hold spaces, and an editor that takes a line gets one", async () => {
  await using repo = await project({ [CONFIG]: "version: 1\n" });
  await repo.write("vim", '#!/bin/sh\nprintf "%s\\n" "$@" > arguments\n', 0o755);
  await repo.ozma(`templates edit ${ID}`, { env: { VISUAL: `${repo.root}/vim`, EDITOR: "false" } });
  assert.equal(await repo.read("arguments"), `+5\n${repo.root}/${CONFIG}\n`);
});

Deno.test("list finds a text by its wording, also from a comment as it was posted", async () => {
  await using repo = await project({
    [CONFIG]: WORDED.replace("See ${pr_url}!", "Ahoy ${author}, your **plans** have [landed](${pr_url}) in port."),
  });
  const found = async (words: string) =>
    JSON.parse((await repo.ozma(`templates list --json ${words}`)).out).map(({ id }: { id: string }) => id);
  assert.deepEqual(await found("plans have landed in port"), [ID]);
  assert.deepEqual(await found("PORT ahoy"), [ID]);
  assert.deepEqual(await found("Ahoy octocat, your plans have landed in port."), [ID]);
  assert.ok((await found("triage")).includes("triage-new-issues.disclaimer"));
  const none = await repo.ozma("templates list xylophone");
  assert.deepEqual([none.code, none.out], [1, ""]);
  assert.match(none.err, /No template/);
});
