// What reaches the branch is what the agent meant, as `git commit` would store it, in one job and in three.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { join } from "node:path";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";
const GIT = "git -c user.name=a -c user.email=a@b.c";
const sh = (command, cwd) => execSync(command, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
const ask = ({ github }, body = "/oz-implement", number = 1) => github.comment({ number, by: "maya", body });
const does = (world, shell, more) =>
  world.agent("implementation", { answer: DEFAULT_SCRIPT.implementation().answer, shell, ...more });
const said = (world, number = 1) => world.comments(number).at(-1).body;
const inOrigin = ({ github }, command) => sh(`git -c core.quotePath=true ${command}`, github.origin.directory);
const changed = (world) => inOrigin(world, `diff --no-renames --name-status main...${BRANCH}`).split("\n");
const kept = ({ stateDir }) => sh("cat results/*.patch", stateDir);

async function start(options) {
  const world = await startWorld(options);
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  return world;
}

for (const [form, method] of [["one job", "run"], ["three jobs", "runInPhases"]]) {
  const test = (name, body) => Deno.test(`${name} (${form})`, body);
  const run = async (world, event, outcome = "done", options = {}) => {
    const result = await world[method](event, options);
    assert.equal(result.outcome, outcome, result.notes);
    return result;
  };

  test("attributes convert the files that were touched, and no others", async () => {
    await using world = await start({
      files: {
        ".gitattributes": "* text=auto\n*.cmd text eol=crlf\n*.c ident\n*.rc working-tree-encoding=UTF-16LE\n" +
          "*.ini working-tree-encoding=UTF-16\n*.sh text eol=lf\n*.ipynb filter=strip\n",
        "a.cmd": "one\ntwo\n",
        "untouched.cmd": "one\r\ntwo\n",
        "untouched.sh": "one\r\n",
        "old.txt": "one\r\n",
        "a.c": "$Id$\n",
        "a.rc": "a\n",
      },
    });
    does(
      world,
      String.raw`cat a.cmd a.c; printf 'one\r\n2\r\n' > a.cmd; printf 'two\r\n' | tee -a old.txt > new.txt
      echo more >> a.c; printf 'b\0\n\0' >> a.rc; echo plain > a.ini; echo {} > a.ipynb; touch untouched.*`,
    );
    await run(world, ask(world));
    assert.match(world.calls()[0].seen, /^one\r\ntwo\r\n\$Id: \w{40} \$/);
    const stored = {
      "a.c": "$Id$\nmore\n",
      "a.cmd": "one\n2\n",
      "a.ini": "plain\n",
      "a.ipynb": "{}\n",
      "a.rc": "a\nb\n",
      "new.txt": "two\n",
      "old.txt": "one\r\ntwo\r\n",
    };
    assert.deepEqual(changed(world).map((line) => line.slice(2)), Object.keys(stored));
    for (const [path, text] of Object.entries(stored)) {
      assert.equal(await world.github.origin.read(BRANCH, path), text, path);
    }
    assert.match(said(world), /without the filter or encoding.*`a\.ini`, `a\.ipynb`/);
  });

  test("a file for Git LFS is refused by name and kept, and a pointer may be moved", async () => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"1".repeat(64)}\nsize 9\n`;
    await using world = await start({ files: { ".gitattributes": "*.tsv filter=lfs -text\n", "b.tsv": pointer } });
    does(world, "mkdir tables; echo rows > tables/a.tsv");
    assert.match(kept(await run(world, ask(world), "failed")), /\+rows/);
    assert.match(said(world), /Git LFS.*`tables\/a\.tsv`/);
    assert.match(world.calls()[0].prompt, /filter=lfs.*Do not write/);
    assert.equal(world.github.origin.tip(BRANCH), undefined);
    does(world, "mv b.tsv c.tsv");
    await run(world, ask(world));
    assert.deepEqual(changed(world), ["D\tb.tsv", "A\tc.tsv"]);
  });

  test("what cannot be published is named, and the rest is", async () => {
    await using world = await start({
      files: { ".gitignore": "*.log\n__pycache__\n", "old.log": "x\n", "dir/a": "a\n", "file": "f\n" },
    });
    does(
      world,
      String.raw`echo stashed >> README.md; ${GIT} stash -q; git init -q scratch; echo x > scratch/x
      git init -q nested; ${GIT} -C nested commit -q --allow-empty -m x; git init -q src; echo x > src/a.js
      echo x > hidden.log; echo x > forced.log; git add -f forced.log; git rm -q --cached old.log
      mkdir __pycache__ .GIT; touch __pycache__/a .GIT/a "$(printf 'caf\351')" "$(printf 'a\nb')" ':(x)*' ./-n
      rm -r dir file; ln -s src dir; mkdir file; touch file/a`,
    );
    await run(world, ask(world));
    assert.deepEqual(changed(world), [
      "A\t-n",
      "A\t:(x)*",
      'A\t"a\\nb"',
      'A\t"caf\\351"',
      "A\tdir",
      "D\tdir/a",
      "D\tfile",
      "A\tfile/a",
      "A\tforced.log",
      "D\told.log",
      "A\tsrc/a.js",
    ]);
    for (const text of [said(world), world.pulls()[0].body]) {
      assert.match(text, /covers them: `hidden\.log`\.[^]*`nested\/`, `scratch\/`[^]*`\.GIT\/a`[^]*`stash`/);
    }
  });

  test("work that the agent committed on a branch and switched away from is published", async () => {
    await using world = await start({ files: { ".gitignore": "*.log\n" } });
    does(world, `git checkout -qb fix; touch a.js a.log; git add -f a.*; ${GIT} commit -qm x; git checkout -q main`);
    await run(world, ask(world));
    assert.deepEqual(changed(world), ["A\ta.js", "A\ta.log"]);

    does(world, "git checkout -q main; touch b.js");
    await run(world, ask(world), "failed");
    assert.match(said(world), /switched to the base branch[^]*not lost/);
    assert.deepEqual(changed(world), ["A\ta.js", "A\ta.log"]);
  });

  test("what setup left is no part of the change, even in a file that the agent edits too", async () => {
    const command = "sed -i 1s/1/setup/ src/app.js; mkdir node_modules; touch node_modules/a made.lock made.log";
    await using world = await start({
      files: { ".gitignore": "*.log\n" },
      config: { hooks: [{ event: "setup", command }] },
    });
    does(world, "sed -i 3s/3/agent/ src/app.js; touch node_modules/b; echo x > made.lock; git add -A");
    await run(world, ask(world));
    assert.deepEqual(changed(world), ["M\tsrc/app.js"]);
    assert.match(await world.github.origin.read(BRANCH, "src/app.js"), /one = 1;[^]*three = agent;/);
    assert.deepEqual(said(world).match(/Left out.*/g).map((line) => line.split(": ")[1]), ["`made.lock`."]);
  });

  test("a sparse, blobless workspace works", async () => {
    await using world = await start();
    const workspace = join(world.folder, "sparse");
    const url = sh("git remote get-url origin", await world.github.checkout());
    sh(`git clone -q --depth=1 --filter=blob:none --sparse ${world.github.origin.fileUrl} ${workspace}`);
    sh(`git sparse-checkout set .github && git remote set-url origin ${url}`, workspace);
    does(world, "cat src/app.js; echo more >> src/app.js");
    await run(world, ask(world), "done", { env: { GITHUB_WORKSPACE: workspace } });
    assert.match(world.calls()[0].seen, /one = 1/);
    assert.deepEqual(changed(world), ["M\tsrc/app.js"]);
  });

  test("on a pull request, the base has refs, and an edit to its AGENTS.md lands", async () => {
    await using world = await start({ files: { "AGENTS.md": "- old\n" } });
    const { github } = world;
    await github.openPullRequest({
      by: "noor",
      title: "t",
      branch: "topic",
      files: { "AGENTS.md": "- old\n- theirs\n" },
    });
    await github.commit({ by: "noor", branch: "topic", files: { "second.js": "x\n" } });
    await github.commit({ by: "maya", branch: "main", files: { "later.js": "x\n" } });
    const shell =
      `cat AGENTS.md; git diff --name-only origin/main...HEAD; git log --oneline ozma/merge-base..HEAD | wc -l
      git diff --name-only ozma/merge-base main; echo '- added' >> AGENTS.md`;
    world.agent("pr-comment", { answer: { summary: "Add a rule." }, shell });
    await run(world, ask(world, "@oz-agent add a rule", 2));
    assert.equal(world.calls()[0].seen, "- old\nAGENTS.md\nsecond.js\n2\nlater.js\n");
    assert.match(world.calls()[0].prompt, /`origin\/main`.*`ozma\/merge-base`/);
    assert.equal(await github.origin.read("topic", "AGENTS.md"), "- old\n- theirs\n- added\n");

    const reword = "git checkout HEAD -- AGENTS.md; sed -i '/added/d; s/theirs/reworded/' AGENTS.md";
    world.agent("pr-comment", { answer: { summary: "Reword." }, shell: reword });
    await run(world, ask(world, "@oz-agent reword it", 2));
    assert.equal(await github.origin.read("topic", "AGENTS.md"), "- old\n- reworded\n");
  });

  test("work that was turned down does not come back", async () => {
    await using world = await start();
    does(world, "echo REJECTED > first.js");
    await run(world, ask(world));
    world.github.comment({ number: 2, by: "maya", body: "Too slow." });
    world.github.comment({ number: 2, by: "sam", body: "A STRANGER" });
    world.github.closeThread({ number: 2, by: "maya" });
    does(world, "touch second.js");
    await run(world, ask(world, "/oz-implement another way"));
    assert.deepEqual(changed(world), ["A\tsecond.js"]);
    const { prompt } = world.calls()[1];
    assert.match(prompt, /#2, an earlier attempt, was turned down[^]*Too slow\.[^]*REJECTED/);
    assert.doesNotMatch(prompt, /A STRANGER/);
  });

  test("a push refused for older workflow files goes onto the base's new tip", async () => {
    const path = ".github/workflows/ci.yml";
    await using world = await start({ files: { [path]: "0\n" } });
    const { github } = world;
    const hook = `#!/bin/sh\nread old new ref\ngit diff --quiet main $new -- .github/workflows && exit
      echo 'refusing to allow a GitHub App to create or update workflow ${path} without workflows permission'; exit 1`;
    github.origin.refusePushes(null);
    Deno.writeTextFileSync(join(github.origin.directory, "hooks/pre-receive"), hook);
    const meanwhile = async (shell, files, outcome) => {
      does(world, shell, { pause: true });
      const running = run(world, ask(world), outcome);
      const tip = await world.whileAgentWorks(() => github.commit({ by: "maya", branch: "main", files }));
      return { tip, ...await running };
    };
    const { tip, applyAgain } = await meanwhile("touch a.js", { [path]: "1\n" });
    await applyAgain?.();
    assert.equal(inOrigin(world, `log -1 --format=%P ${BRANCH}`), tip);
    await meanwhile("touch b.js", { [path]: "2\n" });
    assert.deepEqual(changed(world), ["A\ta.js", "A\tb.js"]);
    await meanwhile("echo ours > c.js", { [path]: "3\n", "c.js": "theirs\n" }, "failed");
    assert.match(said(world), /newer workflow files[^]*not lost/);
  });

  test("submodules are checked out where they can be, and an edit in one is named", async () => {
    await using world = await start();
    const library = join(world.folder, "library");
    sh(`git init -q ${library}; cd ${library}; echo LIBRARY > lib.js; git add .; ${GIT} commit -qm x`);
    const link = { mode: "160000", sha: sh("git rev-parse HEAD", library) };
    const declare = (name, url) => `[submodule "${name}"]\npath = ${name}\nurl = ${url}\n`;
    const modules = declare("vendor/a", `file://${library}`) + declare("private", `file://${library}-absent`);
    await world.github.commit({
      by: "maya",
      branch: "main",
      files: { ".gitmodules": modules, "vendor/a": link, "private": link },
    });
    does(world, "cat vendor/a/lib.js; git status --short; echo x >> vendor/a/lib.js; touch private/new a.js");
    await run(world, ask(world));
    assert.equal(world.calls()[0].seen, "LIBRARY\n");
    assert.match(world.calls()[0].prompt, /could not be fetched, and are empty: `private`\./);
    assert.deepEqual(changed(world), ["A\ta.js"]);
    assert.match(said(world), /submodule.*`private\/new`, `vendor\/a\/lib\.js`/);
  });

  test("a branch name that cannot be had is found before the agent starts", async () => {
    await using world = await start();
    world.github.origin.setBranch("oz-agent", world.github.origin.tip("main"));
    await run(world, ask(world), "failed");
    assert.match(said(world), /beside `oz-agent`\. Please rename/);
    assert.equal(world.calls().length, 0);
  });
}

Deno.test("a token that may not push is found before the agent starts", async () => {
  await using world = await start({ gitOverHttp: true, settings: { readOnlyToken: true } });
  const { notes } = await world.run(ask(world));
  assert.match(notes, /I did not start.*contents: write/);
  assert.equal(world.calls().length, 0);
});

Deno.test("the bytecode that Python's tests leave is not published, even if nothing ignores it", async () => {
  await using world = await start();
  does(world, "mkdir -p src/__pycache__; touch src/a.py src/__pycache__/a.cpython-311.pyc; git add -A");
  await world.run(ask(world));
  assert.deepEqual(changed(world), ["A\tsrc/a.py"]);
});

Deno.test("a patch too large to push is kept, and specs count even where git ignores them", async () => {
  await using world = await start({ files: { ".gitignore": "specs/\n" } });
  does(world, "seq 900000 > big.txt");
  const { stateDir } = await world.run(ask(world));
  assert.equal(sh("tail -n1 results/*.patch", stateDir), "+900000");
  world.github.openIssue({ by: "rey", title: "Plan", labels: ["ready-to-spec"] });
  world.agent("spec", DEFAULT_SCRIPT.spec(2));
  await world.run(ask(world, "/oz-spec", 2));
  assert.equal(await world.github.origin.read("oz-agent/spec-issue-2", "specs/GH2/tech.md"), "TECH SPEC\n");
});

Deno.test("an executable bit counts if the agent set it in git alone, and not if setup set it", async () => {
  await using world = await start({ config: { hooks: [{ event: "setup", command: "chmod +x README.md" }] } });
  does(world, "echo run > run.sh; git add --chmod=+x run.sh src/app.js; echo more >> README.md");
  await world.run(ask(world));
  const modes = inOrigin(world, `ls-tree --format='%(path) %(objectmode)' ${BRANCH} README.md run.sh src/app.js`);
  assert.equal(modes, "README.md 100644\nrun.sh 100755\nsrc/app.js 100755");
});

Deno.test("a file that the agent's own clone excludes is left out, and named", async () => {
  await using world = await start();
  does(world, "echo notes.txt >> .git/info/exclude; echo notes > notes.txt; echo more >> README.md");
  await world.run(ask(world));
  assert.deepEqual(changed(world), ["M\tREADME.md"]);
  assert.match(said(world), /Left out.*`notes\.txt`/);
});
