import assert from "node:assert/strict";
import { SIGNING_COMMITTER } from "../support/github/git_data_routes.ts";
import { BOT, DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";
const SIGNATURES = "required_signatures";
const EVERY_KIND_OF_CHANGE = `
  printf '#!/bin/sh\\n' > run.sh && chmod +x run.sh src/app.js
  printf '\\000\\377\\r\\n\\200' > 'pic é.bin' && : > empty && ln -s run.sh link
  rm README.md && mkdir README.md && echo inside > README.md/file
  rm -r folder && echo file > folder`;

async function start({ signed, rules = [], settings } = {}) {
  const world = await startWorld({ config: { commits: { signed } }, files: { "folder/a.txt": "a\n" }, settings });
  world.github.state.rules.push(...rules.map(([type, branches]) => ({ type, branches })));
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  world.agent("implementation", DEFAULT_SCRIPT.implementation());
  return world;
}
const ask = ({ github }, body = "/oz-implement", number = 1) => github.comment({ number, by: "maya", body });
const tip = async ({ github }, format, branch = BRANCH) =>
  new TextDecoder().decode(await github.origin.git(["log", "-1", `--format=${format}`, branch])).trim();

for (const method of ["run", "runInPhases"]) {
  Deno.test(`a signed commit has the very tree of a pushed one: modes, links, deletions, binaries (${method})`, async () => {
    await using pushed = await start({ signed: "never" });
    await using signed = await start({ signed: "always" });
    for (const world of [pushed, signed]) {
      world.agent("implementation", { answer: DEFAULT_SCRIPT.implementation().answer, shell: EVERY_KIND_OF_CHANGE });
      const { outcome, notes } = await world[method](ask(world));
      assert.equal(outcome, "done", notes);
    }
    const listing = async ({ github }) =>
      new TextDecoder().decode(await github.origin.git(["ls-tree", "-r", BRANCH])).replace(/.*config.yml\n/, "");
    assert.equal(await listing(signed), await listing(pushed));
    assert.match(await listing(signed), /120000 .*link\n[^]*100755 .*run.sh\n100755 .*app.js/);
    assert.equal(await tip(signed, "%cn"), SIGNING_COMMITTER);
    assert.match(await tip(signed, "%B"), /^Fix the crash\n\nCo-authored-by: maya .*\nOzma-Request: \S+$/);
  });

  Deno.test(`a signed merge keeps both parents (${method})`, async () => {
    await using world = await start({ rules: [[SIGNATURES, "main"]] });
    await world.run(ask(world));
    const head = world.github.origin.tip(BRANCH);
    const base = await world.github.commit({ by: "maya", files: { "src/fix.js": "theirs\n", "README.md": null } });
    world.agent("pr-comment", { answer: { summary: "Both." }, files: { "src/fix.js": "both\n" } });
    await world[method](ask(world, "/oz-fix", 2));
    assert.equal(await tip(world, "%cn %P"), `${SIGNING_COMMITTER} ${head} ${base}`);
    assert.match(await world.github.origin.diff(BRANCH), /^diff --git a\/src\/fix.js[^]*-theirs\n\+both\n$/);
  });
}

const COMMITTERS = [
  ["auto", [], BOT],
  ["auto", [[SIGNATURES, "release"]], BOT],
  ["auto", [[SIGNATURES, "main"]], SIGNING_COMMITTER],
  ["auto", [[SIGNATURES, "oz-agent/"]], SIGNING_COMMITTER],
  ["never", [[SIGNATURES, "main"]], BOT],
];
for (const [signed, rules, committer] of COMMITTERS) {
  Deno.test(`with ${signed} and the rules [${rules}], the committer is ${committer}`, async () => {
    await using world = await start({ signed, rules });
    await world.run(ask(world));
    assert.equal(await tip(world, "%cn"), committer);
  });
}

Deno.test("a commit on a pull request is signed if the rules of its own base demand it", async () => {
  await using world = await start({ rules: [[SIGNATURES, "release"]] });
  await world.github.commit({ by: "maya", branch: "release", files: { "v.txt": "1\n" } });
  await world.github.openPullRequest({ by: "noor", title: "t", base: "release", branch: "work", files: { a: "a" } });
  world.agent("pr-comment", { answer: { summary: "s" }, files: { a: "b" } });
  await world.run(ask(world, "@oz-agent change it", 2));
  assert.equal(await tip(world, "%cn", "work"), SIGNING_COMMITTER);
});

Deno.test("a push that is refused for its signature is made again, signed", async () => {
  await using world = await start();
  world.github.origin.refusePushes("GH006: Commits must have verified signatures.");
  assert.equal((await world.run(ask(world))).outcome, "done");
  assert.equal(await tip(world, "%cn"), SIGNING_COMMITTER);
});

Deno.test("a signed commit never replaces a push that came meanwhile", async () => {
  await using world = await start({ signed: "always" });
  await world.run(ask(world));
  world.agent("pr-comment", { answer: { summary: "s" }, files: { a: "b" } });
  const between = () => world.github.push({ number: 2, by: "noor", files: { mine: "mine" } });
  assert.equal((await world.runInPhases(ask(world, "@oz-agent change it", 2), { between })).outcome, "failed");
  assert.equal(await tip(world, "%an"), "noor");
});

Deno.test("with a personal token, always pushes nothing and auto says that the commit is unsigned", async () => {
  const settings = { personalToken: true };
  await using always = await start({ signed: "always", settings });
  assert.match((await always.run(ask(always))).notes, /did not sign my commit/);
  assert.equal(always.github.origin.tip(BRANCH), undefined);
  await using auto = await start({ rules: [[SIGNATURES, "main"]], settings });
  const { outcome, notes } = await auto.run(ask(auto));
  assert.equal(outcome, "done");
  assert.match(notes, /left this one unsigned/);
});

for (const [signed, type] of [["never", SIGNATURES], ["auto", "creation"]]) {
  Deno.test(`a rule that is sure to refuse the push stops the run before the agent: ${type}`, async () => {
    await using world = await start({ signed, rules: [[type, "oz-agent/"]] });
    assert.match((await world.run(ask(world))).notes, new RegExp(`ruleset that has \`${type}\``));
    assert.deepEqual(world.calls(), []);
  });
}
