import assert from "node:assert/strict";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const TEMPLATE = "## Why\n<!-- Say why -->\n\n- [ ] Bug fix\n- [ ] I have signed the CLA\n";

for (const [task, label] of [["spec", "ready-to-spec"], ["implementation", "ready-to-implement"]]) {
  Deno.test(`the ${task} prompt holds the whole discussion as it stood at the go-ahead`, async () => {
    await using world = await startWorld();
    const { github } = world;
    const say = (by, body) => github.comment({ number: 1, by, body });
    const title = "<!-- in a title --> is dropped by Row::at[](int)";
    github.openIssue({ by: "rey", title, body: "See <!-- HIDDEN -->it.", labels: ["triaged"] });
    world.agent("answer", { answer: { analysis_comment: "Option A: cache. Option B: stream." } });
    await world.run(say("maya", "@oz-agent what can we do?"));
    say("sam", "REPRODUCTION");
    say("kim", "FIRST WORDS");
    const edited = github.thread(1).comments.at(-1);
    github.label({ number: 1, by: "maya", label });
    const go = say("maya", "@oz-agent go with option B");
    say("sam", "TOO LATE");
    Object.assign(edited, { body: "REWRITTEN", updatedAt: github.thread(1).comments.at(-1).updatedAt });

    world.agent(task, DEFAULT_SCRIPT[task](1));
    await world.run(go);
    const [{ prompt }] = world.calls(task);
    assert.ok(prompt.includes(`Title: ${title}`), "the title is whole");
    assert.match(prompt, /\(Ozma\)">[^]*Option B: stream[^]*sam \(unverified\)">\nREPRODUCTION/);
    assert.match(prompt, /kim \(unverified\)">\n\(Not shown/);
    assert.doesNotMatch(prompt, /TOO LATE|REWRITTEN|HIDDEN|oz-agent-metadata/);
  });

  Deno.test(`the ${task} gets the repository's guidance, and ticks no box for a person`, async () => {
    await using world = await startWorld({
      files: {
        ".github/PULL_REQUEST_TEMPLATE.md": TEMPLATE,
        "docs/CONTRIBUTING.md": "GUIDE",
        "CLAUDE.md": "@docs/style.md",
        "docs/style.md": "STYLE",
      },
    });
    const { github } = world;
    github.openIssue({ by: "rey", title: "A crash", labels: [label] });
    const pr_summary = "## Why\n\nIt crashed.\n\n- [x] Bug fix\n- [x] I have signed the CLA";
    world.agent(task, { ...DEFAULT_SCRIPT[task](1), answer: { pr_title: "Stop the crash", pr_summary } });
    await world.run(github.comment({ number: 1, by: "maya", body: "@oz-agent" }));
    const [{ prompt }] = world.calls(task);
    assert.ok(prompt.includes(TEMPLATE), "the template is given with its comments");
    assert.match(prompt, /Other folders[^]*`AGENTS.md`[^]*STYLE[^]*GUIDE/);
    assert.match(github.pullRequest(2).body, /^## Why[^]*- \[x\] Bug fix\n- \[ \] I have signed the CLA/);
  });
}
