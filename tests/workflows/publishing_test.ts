import assert from "node:assert/strict";
import { join } from "node:path";
import { DEFAULT_SCRIPT, startWorld } from "../support/world.ts";

const BRANCH = "oz-agent/implement-issue-1";
const KEY = "sk-model-0123456789abcdef";

async function start(options) {
  const world = await startWorld(options);
  world.github.openIssue({ by: "rey", title: "Work", labels: ["ready-to-implement"] });
  return world;
}
const ask = (world) => world.github.comment({ number: 1, by: "maya", body: "/oz-implement" });
const does = (step) => ({ ...DEFAULT_SCRIPT.implementation(), ...step });
const kept = ({ stateDir }) =>
  [...Deno.readDirSync(join(stateDir, "results"))].filter(({ name }) => name.endsWith(".patch")).map(({ name }) =>
    Deno.readTextFileSync(join(stateDir, "results", name))
  ).join("");

Deno.test("a protected path fails the run by name, pushes nothing, and keeps the patch", async (t) => {
  await using world = await start({ files: { "CODEOWNERS": "* @maya\n" } });
  const cases = {
    ".github/workflows/ci.yml": { files: { ".github/workflows/ci.yml": "x" } },
    ".github/oz/config.yml": { files: { ".github/oz/config.yml": null } },
    "CODEOWNERS": { shell: "mv CODEOWNERS owners.txt" },
    "pkg/.claude/settings.json": { files: { "pkg/.claude/settings.json": "{}" } },
    "out": { shell: "ln -s ../outside out" },
    "hop": { shell: "ln -s . here && ln -s here/.. hop" },
  };
  for (const [path, step] of Object.entries(cases)) {
    await t.step(path, async () => {
      world.agent("implementation", does(step));
      const run = await world.run(ask(world));
      assert.equal(run.outcome, "failed");
      assert.ok(world.comments(1).at(-1).body.includes(`: \`${path}\`. Please make this change by hand.`), run.notes);
      assert.ok(kept(run).includes(path));
    });
  }
  assert.deepEqual(await world.github.origin.branches(), ["main"]);
});

Deno.test("a secret is never pushed, posted or stored", async () => {
  await using world = await start();
  const { token } = world.github;
  world.agent("implementation", {
    answer: { pr_title: KEY, pr_summary: token },
    files: { "a.txt": `key=${KEY}\nwork`, "b.bin": `\0${btoa(token)}` },
  });
  const run = await world.run(ask(world), { env: { OZMA_AGENT_API_KEY: KEY } });
  assert.match(world.comments(1)[0].body, /secrets into `a\.txt`, `b\.bin`/);
  assert.match(kept(run), /\+work/);
  const { stdout } = await new Deno.Command("grep", { args: ["-rlF", "-e", KEY, "-e", token, run.stateDir] }).output();
  assert.equal(stdout.length, 0, "bytes of output");
  assert.deepEqual(await world.github.origin.branches(), ["main"]);
});

Deno.test("a change over 300 files or 5 MiB is refused", async () => {
  await using world = await start();
  for (const shell of ["for i in $(seq 301); do echo $i > f$i; done", "seq 900000 > big.txt"]) {
    world.agent("implementation", does({ shell }));
    assert.match((await world.run(ask(world))).notes, /over the limit of 5 MiB or 300 files/);
  }
});

Deno.test("nothing that the agent leaves in its tree or git directory runs in Ozma's git", async () => {
  await using world = await start({ files: { "sub": { mode: "160000", sha: "1".repeat(40) } } });
  const ran = join(world.folder, "ran");
  const arm = (git) =>
    `mkdir -p ${git}/hooks; for h in pre-commit pre-push post-index-change reference-transaction; do printf '#!/bin/sh\\ntouch ${ran}' > ${git}/hooks/$h; chmod +x ${git}/hooks/$h; done
    printf '[core]\\nfsmonitor = touch ${ran}\\n[filter "x"]\\nclean = touch ${ran}\\n' >> ${git}/config`;
  const shell =
    `git init -q sub; git -C sub -c user.name=a -c user.email=a@b.c commit -q --allow-empty -m x; echo '* filter=x' > .gitattributes
    ${arm(".git")}; ${arm("sub/.git")}; ${arm('"$(cat .git/objects/info/alternates)"/..')}`;
  world.agent("implementation", does({ shell }));
  assert.equal((await world.run(ask(world))).outcome, "done");
  assert.throws(() => Deno.statSync(ran), Deno.errors.NotFound);
});

Deno.test("odd names, bytes, modes, links and the agent's own commits are pushed intact", async () => {
  await using world = await start({
    files: { ".gitattributes": "*.txt text eol=lf\n", ".gitignore": "*.log\n", "crlf.txt": "a\r\nb\r\n" },
  });
  const odd = 'na me "q" 日本.js';
  const shell = `git mv src/app.js src/moved.js && git -c user.name=a -c user.email=a@b.c commit -qm own
    printf '\\0\\377' > a.bin; echo x > run.sh; chmod +x run.sh; ln -s src/moved.js link; echo x > debug.log`;
  world.agent("implementation", does({ shell, files: { [odd]: "x ", "crlf.txt": "a\r\nc\r\n" } }));
  assert.equal((await world.run(ask(world))).outcome, "done");
  const { origin } = world.github;
  assert.deepEqual((await origin.paths(BRANCH)).filter((path) => !path.startsWith(".")), [
    "README.md",
    "a.bin",
    "crlf.txt",
    "link",
    odd,
    "run.sh",
    "src/moved.js",
  ]);
  assert.equal(await origin.read(BRANCH, "crlf.txt"), "a\nc\n");
  assert.match(
    new TextDecoder().decode(await origin.git(["ls-tree", "-l", BRANCH])),
    / 2\ta\.bin[^]*120000.*link[^]*100755.*run\.sh/,
  );
  assert.equal((await origin.log(BRANCH)).length, 2);
});

Deno.test("when Actions may not open pull requests, the branch stays, and asking again opens it", async () => {
  await using world = await start({ settings: { pullRequestsForbidden: true } });
  world.agent("implementation", does());
  assert.equal((await world.run(ask(world))).outcome, "failed");
  assert.match(
    world.comments(1)[0].body,
    /compare\/main\.\.\.oz-agent\/implement-issue-1[^]*Allow GitHub Actions to create and approve/,
  );
  world.github.settings.pullRequestsForbidden = false;
  await world.run(ask(world));
  assert.equal(world.github.pullRequest(2).pull.commits.length, 1);
});

Deno.test("a person's push while the agent works is never overwritten", async () => {
  await using world = await start();
  world.agent("implementation", does({ pause: true }));
  const running = world.run(ask(world));
  const theirs = await world.whileAgentWorks(() =>
    world.github.commit({ by: "maya", branch: BRANCH, files: { "mine.js": "m" } })
  );
  assert.equal((await running).outcome, "failed");
  assert.equal(world.github.origin.tip(BRANCH), theirs);
  assert.match(world.comments(1)[0].body, /refused my push[^]*The change is not lost/);
});

const INTERVENTIONS = {
  "takes the label off": [
    ({ github }) => github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" }),
    "skipped",
  ],
  "closes the issue": [({ github }) => github.closeThread({ number: 1, by: "maya" }), "skipped"],
  "deletes Ozma's comment": [
    (world) => world.github.deleteComment({ id: world.comments(1)[0].id, by: "maya" }),
    "done",
  ],
};
for (const [name, [act, outcome]] of Object.entries(INTERVENTIONS)) {
  Deno.test(`when a person ${name} while the agent works, the request ends as ${outcome}`, async () => {
    await using world = await start();
    world.agent("implementation", does({ pause: true }));
    const running = world.run(ask(world));
    await world.whileAgentWorks(() => act(world));
    const run = await running;
    assert.equal(run.outcome, outcome);
    assert.deepEqual(world.comments(1).map(({ marker }) => marker.status), [outcome]);
    assert.equal(world.pulls().length, outcome === "done" ? 1 : 0, "pull requests");
    assert.match(kept(run), /fixed\(\)/);
  });
}
