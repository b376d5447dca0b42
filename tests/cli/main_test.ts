import assert from "node:assert/strict";
import manifest from "../../deno.json" with { type: "json" };
import { optionsOf, readArguments } from "../../lib/cli/arguments.ts";
import { COMMANDS, loadCommands } from "../../lib/cli/commands.ts";
import { findRoot } from "../../lib/cli/root.ts";
import { CLI, CONFIG, project, spawn } from "./project.ts";

Deno.test("wrong usage exits 2 with the nearest valid spelling, and prints no data", async () => {
  await using repo = await project();
  const cases = {
    "chekc": 'Did you mean "check"?',
    "template list": 'Did you mean "templates"?',
    "templates lsit": 'Did you mean "templates list"?',
    "render": 'Did you mean "templates render"?',
    "--verison": 'Did you mean "--version"?',
    "check --jsno": 'Did you mean "--json"?',
    "check -json": 'Did you mean "--json"?',
    "check --constructor": "Choose from: --config",
    "check --json=yes": "--json takes no value",
    "check --config": "--config needs a value",
    "check --config --json": "--config needs a value",
    "check draft.yml": 'Did you mean "--config draft.yml"?',
    "init yes": 'Did you mean "--yes"?',
    "init --yes --backend codx": 'Did you mean "codex"?',
    "init --yes --action acme/ozma": "OWNER/REPO@REF",
    "templates show": "ID is missing",
    "templates show disclaimer": '"triage-new-issues.disclaimer"',
    "templates edit triage-new-issue.disclamer": '"triage-new-issues.disclaimer"',
    "templates show triage.disclaimer": '"triage-new-issues.disclaimer"',
    "templates reset __proto__": "Unknown template",
    "templates render zzzzzzzzzzzzzzzz": "`ozma templates list`",
    "completion bsh": 'Did you mean "bash"?',
    "templates": "templates render ID",
    "": "Usage: ozma <command>",
  };
  for (const [line, expected] of Object.entries(cases)) {
    const { code, out, err } = await repo.ozma(line);
    assert.deepEqual({ line, code, out }, { line, code: 2, out: "" });
    assert.ok(err.includes(expected), `${line}: ${err}`);
  }
  assert.deepEqual(await repo.snapshot(), { "src/": "" });
});

Deno.test("each command has help, with examples that it accepts", async () => {
  await using repo = await project();
  const commands = await loadCommands();
  assert.deepEqual(commands.map(({ name }) => name), [...COMMANDS.keys()]);
  const overview = await repo.ozma("--help");
  for (const command of commands) {
    const help = await repo.ozma(`${command.name} --help`);
    assert.deepEqual([help.code, help.err], [0, ""]);
    assert.deepEqual(await repo.ozma(`help ${command.name}`), help);
    assert.ok(overview.out.includes(command.summary));
    for (const name of Object.keys(optionsOf(command))) assert.ok(help.out.includes(`--${name}`));
    assert.ok(command.examples.length);
    for (const [example] of command.examples) {
      assert.ok(help.out.includes(example));
      const rest = example.split(`ozma ${command.name}`)[1].split(/ [|>] |\)"/)[0];
      readArguments(
        command,
        (rest.match(/'[^']*'|"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^['"]|['"]$/g, "")),
      );
    }
  }
});

Deno.test("the version is the package's", async () => {
  await using repo = await project();
  assert.deepEqual(await repo.ozma("--version"), { code: 0, out: `ozma ${manifest.version}\n`, err: "" });
});

Deno.test("a stack trace is shown only with --debug", async () => {
  await using repo = await project();
  const options = { env: { EDITOR: "false" } };
  const plain = await repo.ozma("templates edit notify.button", options);
  assert.equal(plain.code, 1);
  assert.doesNotMatch(plain.err, /\bat .*\.ts/);
  assert.match((await repo.ozma("--debug templates edit notify.button", options)).err, /\bat .*edit\.ts/);
});

Deno.test("the root is the nearest work tree, whose .git may be a file", async () => {
  await using repo = await project({
    "linked/.git": "gitdir: elsewhere",
    "linked/a/.github/x": "",
    "src/.github/x": "",
  });
  assert.equal(findRoot(`${repo.root}/linked/a`), `${repo.root}/linked`);
  assert.equal(findRoot(`${repo.root}/src`), repo.root);
});

Deno.test("as a process it writes all of a long output, no colour, and nothing when the reader leaves", async () => {
  await using repo = await project({ [CONFIG]: "version: 1\n" });
  const inShell = (tail: string) =>
    spawn(["bash", "-c", `set -o pipefail; "$0" run -A "$1" ${tail}`, Deno.execPath(), CLI], `${repo.root}/src`);
  const [whole, cut, wrong] = await Promise.all([
    inShell("templates list --json | cat"),
    inShell("templates list --json | true"),
    inShell("chekc"),
  ]);
  assert.deepEqual(whole, await repo.ozma("templates list --json"));
  assert.deepEqual(cut, { code: 0, out: "", err: "" });
  assert.deepEqual(wrong, await repo.ozma("chekc"));
});
