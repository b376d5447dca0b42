/** Every way to install, each outside the checkout and with an empty Deno cache. */
import assert from "node:assert/strict";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { ofArchive, publishedAction } from "../../lib/cli/install/source.ts";
import { COPY, JOBS, project, SOURCE, spawn } from "./project.ts";
import { startRegistry } from "./registry.ts";

const DENO = Deno.execPath();
const TEST_ONLY =
  /(^|\/)(@openai|@anthropic-ai|@actions|openapi|graphql-schema|webhooks-examples|playwright-core|fast-check|ajv)$/;

async function succeed(command: string[], cwd: string, env: Record<string, string> = {}) {
  const result = await spawn(command, cwd, env);
  assert.equal(result.code, 0, `${command.join(" ")}\n${result.err}`);
  return result;
}

/** A clone, by git URL, of the work tree as it is now, committed or not. */
async function clone(outer: string, { forLoopback = true } = {}) {
  const origin = join(outer, "origin");
  await cp(SOURCE, origin, { recursive: true, filter: (path) => !/[\\/](\.git|node_modules)$/.test(path) });
  // The registry packs each package anew, so its hash is not the lock file's.
  const lock = JSON.parse(await Deno.readTextFile(join(origin, "deno.lock")));
  for (const locked of forLoopback ? Object.values(lock.npm) : []) delete locked.integrity;
  await Deno.writeTextFile(join(origin, "deno.lock"), JSON.stringify(lock));
  const git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "All"]]) await succeed([...git, ...args], origin);
  await succeed(["git", "clone", `file://${origin}`, "ozma"], outer);
  await Deno.remove(origin, { recursive: true });
  return join(outer, "ozma");
}

function assertRuntimeOnly(packages: string[]) {
  assert.ok(packages.includes("@octokit/rest"));
  assert.deepEqual(packages.filter((name) => TEST_ONLY.test(name)), []);
}

async function assertDemoRuns(ozma: string[], cwd: string, env: Record<string, string>) {
  const { out, err } = await succeed([...ozma, "dry-run", "--demo", "--html", "page.html"], cwd, env);
  assert.match(out + err, /\b0 failed/);
  assert.match(await Deno.readTextFile(join(cwd, "page.html")), /triage-new-issues\.disclaimer/);
}

Deno.test("installed from a clone, ozma runs the demo and init elsewhere, and downloads no test package", async () => {
  await using repo = await project({ "package.json": '{"dependencies": {"yaml": "1.0.0"}}' });
  await using registry = await startRegistry();
  const env = { ...registry.env, DENO_DIR: join(repo.outer, "cache"), DENO_INSTALL_ROOT: join(repo.outer, "tools") };
  const install = [DENO, "install", "-g", "-A", "-n", "ozma", "--config", "deno.json", "scripts/cli.ts"];
  const source = await clone(repo.outer);
  await succeed(install, source, env);
  const ozma = join(env.DENO_INSTALL_ROOT, "bin/ozma");
  await assertDemoRuns([ozma], repo.root, env);
  await succeed(["git", "remote", "set-url", "origin", "git@github.com:acme/ozma.git"], source);
  await succeed([ozma, "init", "--yes"], repo.root, env);
  const commit = (await succeed(["git", "rev-parse", "HEAD"], source)).out.trim();
  assert.ok((await repo.read(JOBS)).includes(`uses: acme/ozma@${commit}\n`));
  assert.ok(!(`${COPY}/` in await repo.snapshot()));
  assertRuntimeOnly([...registry.asked]);
});

Deno.test("the tarball from `deno pack` runs the demo elsewhere, and its init asks for --action", async () => {
  await using repo = await project();
  const [source, folder, tarball] = [await clone(repo.outer), join(repo.outer, "empty"), join(repo.outer, "ozma.tgz")];
  // The flag leaves out only the type declarations, which would take most of this test's time.
  await succeed([DENO, "pack", "--allow-slow-types", "--output", tarball], source);
  await Deno.remove(source, { recursive: true });
  await Deno.mkdir(folder);
  await using registry = await startRegistry();
  const env = { ...registry.env, DENO_DIR: join(repo.outer, "cache"), NPM_CONFIG_CACHE: join(repo.outer, "npm") };
  await succeed(
    ["npm", "install", "--prefix", ".", "--no-audit", "--no-fund", "--no-update-notifier", tarball],
    folder,
    env,
  );
  assertRuntimeOnly([...registry.asked]);

  const ozma = [DENO, "run", "-A", join(folder, "node_modules/@ozma/ozma/scripts/cli.js")];
  await assertDemoRuns(ozma, repo.root, env);
  const refused = await spawn([...ozma, "init", "--yes"], repo.root, env);
  assert.equal(refused.code, 2);
  assert.match(refused.err, /Add --action OWNER\/REPO@REF/);
  await succeed([...ozma, "init", "--yes", "--action", "acme/bot@v1"], repo.root, env);
  assert.match(await repo.read(JOBS), /uses: acme\/bot@v1/);
});

/** A PATH with Node, npm, git and the shell's tools, and no Deno. */
async function withoutDeno(outer: string) {
  const bin = join(outer, "bin");
  await Deno.mkdir(bin);
  for (const name of ["node", "npm", "npx", "git", "sh", "bash", "env", "sed", "uname", "basename", "dirname"]) {
    await Deno.symlink((await succeed(["sh", "-c", `command -v ${name}`], outer)).out.trim(), join(bin, name));
  }
  return bin;
}

const QUIET = ["--no-audit", "--no-fund", "--no-update-notifier", "--prefer-offline"];

/** These reach the npm registry that the machine is set up for, since fetching Deno from it is what they test. */
const NPM_WAYS = {
  async "npm install -g of a git URL"(source, prefix, env) {
    await succeed(["npm", "install", "-g", "--prefix", prefix, ...QUIET, `git+file://${source}`], prefix, env);
    await Deno.remove(source, { recursive: true });
    return [join(prefix, "bin/ozma")];
  },
  async "npm install -g of the tarball from `npm pack`"(source, prefix, env) {
    const { out } = await succeed(["npm", "pack", "--silent", "--pack-destination", prefix], source, env);
    await Deno.remove(source, { recursive: true });
    await succeed(["npm", "install", "-g", "--prefix", prefix, ...QUIET, join(prefix, out.trim())], prefix, env);
    return [join(prefix, "bin/ozma")];
  },
  "npx of a git URL": (source) => ["npx", "--yes", ...QUIET, `git+file://${source}`],
};

for (const [way, install] of Object.entries(NPM_WAYS)) {
  Deno.test(`${way} gives an ozma that sets another repository up, with only Node and git`, async () => {
    await using repo = await project({ "package.json": '{"type": "commonjs", "dependencies": {"yaml": "1.0.0"}}' });
    const [source, prefix] = [await clone(repo.outer, { forLoopback: false }), join(repo.outer, "prefix")];
    await Deno.mkdir(prefix);
    const env = { PATH: await withoutDeno(repo.outer), DENO_DIR: join(repo.outer, "cache") };
    const ozma = await install(source, prefix, env);
    await succeed([...ozma, "init", "--yes"], repo.root, env);
    assert.match(await repo.read(`${COPY}/ozma-bundle`), /^\/\/ @generated/);
    const { out, err } = await succeed([...ozma, "dry-run"], repo.root, env);
    assert.match(out + err, /\b0 failed/);
    assert.equal((await spawn([...ozma, "nonsense"], repo.root, env)).code, 2);
  });
}

Deno.test("Ozma is named by its commit only where GitHub has that commit", async () => {
  await using repo = await project({ "a.txt": "a" });
  const variable = (name) => ({ PATH: Deno.env.get("PATH") })[name];
  const git = async (...args) =>
    (await succeed(["git", "-c", "user.name=T", "-c", "user.email=t@example.com", ...args], repo.root)).out.trim();
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "-m", "One");
  await git("update-ref", "refs/remotes/origin/main", "HEAD");
  const commit = await git("rev-parse", "HEAD");
  const named = `acme/ozma@${commit}`;
  await git("remote", "add", "origin", "https://git.invalid/acme/ozma");
  assert.equal(await publishedAction(repo.root, variable), undefined, "another host");
  await git("remote", "set-url", "origin", "https://github.com/acme/ozma");
  assert.equal(await publishedAction(repo.root, variable), named);
  await repo.write("a.txt", "b");
  assert.equal(await publishedAction(repo.root, variable), undefined, "an edit");
  await git("commit", "--no-gpg-sign", "-am", "Two");
  assert.equal(await publishedAction(repo.root, variable), undefined, "a commit that was not pushed");

  const url = "git+ssh://git@github.com/acme/ozma.git";
  await repo.write("release/package.json", JSON.stringify({ repository: { url }, gitHead: commit }));
  assert.equal(await publishedAction(`${repo.root}/release`, variable), named, "a release's tarball");
  const packages = { "node_modules/@ozma/ozma": { resolved: `${url}#${commit}` } };
  await repo.write("node_modules/.package-lock.json", JSON.stringify({ packages }));
  assert.equal(await publishedAction(`${repo.root}/node_modules/@ozma/ozma`, variable), named, "npx");

  const key = `make-fetch-happen:request-cache:https://codeload.github.com/acme/ozma/tar.gz/${commit}`;
  await repo.write("bin/npm", `#!/bin/sh\necho ${key}\n`, 0o755);
  const withCache = (name) => ({ PATH: `${repo.root}/bin:${Deno.env.get("PATH")}` })[name];
  assert.equal(await ofArchive(commit, withCache), named, "a global install");
  assert.equal(await ofArchive("0".repeat(40), withCache), undefined);
});

Deno.test("package.json has deno.json's name and version, and no script that would break a global install", async () => {
  const [npm, deno] = ["package.json", "deno.json"].map((file) =>
    JSON.parse(Deno.readTextFileSync(join(SOURCE, file)))
  );
  assert.equal(`${npm.name}@${npm.version}`, `${deno.name}@${deno.version}`);
  assert.equal(npm.scripts, undefined);
  assert.ok(
    (await Deno.readTextFile(join(SOURCE, "action.yml"))).includes(`deno-version: ${npm.optionalDependencies.deno}`),
  );
});
