/** Both ways to install, each with an empty Deno cache. Packages come from a registry on loopback. */
import assert from "node:assert/strict";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { project, SOURCE, spawn, WORKFLOW } from "./project.ts";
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
async function clone(outer: string) {
  const origin = join(outer, "origin");
  await cp(SOURCE, origin, { recursive: true, filter: (path) => !/[\\/](\.git|node_modules)$/.test(path) });
  // The registry packs each package anew, so its hash is not the lock file's.
  const lock = JSON.parse(await Deno.readTextFile(join(origin, "deno.lock")));
  for (const locked of Object.values(lock.npm)) delete locked.integrity;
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
  await succeed(install, await clone(repo.outer), env);
  const ozma = join(env.DENO_INSTALL_ROOT, "bin/ozma");
  await assertDemoRuns([ozma], repo.root, env);
  await succeed([ozma, "init", "--yes"], repo.root, env);
  assert.match(await repo.read(".github/actions/ozma/action.yml"), /using: composite/);
  assertRuntimeOnly([...registry.asked]);
});

Deno.test("the tarball, installed with npm, runs the demo elsewhere, and its init asks for --action", async () => {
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
  assert.match(await repo.read(WORKFLOW), /uses: acme\/bot@v1/);
});
