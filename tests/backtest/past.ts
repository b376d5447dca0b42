// A repository with a past on the fixture GitHub, and `ozma backtest` run against it from a scratch folder.

import assert from "node:assert/strict";
import { join } from "node:path";
import { main } from "../../lib/cli/main.ts";
import { PATH, startProject } from "../dry_run/project.ts";
import { assertConforms } from "../support/conformance.ts";
import { startFixtureGitHub } from "../support/github/fixture_github.ts";

export async function startPast(config = {}, labels = ["bug", "enhancement", "ready-to-implement"]) {
  const github = await startFixtureGitHub({ path: PATH, people: { maya: "admin" }, labels, files: { "a.js": "a\n" } });
  const project = await startProject();
  const configure = (settings) => project.write(".github/oz/config.yml", { version: 1, ...settings });
  await configure(config);
  let hours = 0;
  /** Each use is an hour after the last. */
  const later = () => ({ at: new Date(Date.UTC(2024, 0, 1, ++hours)) });

  async function ozma(args = [], { env, ask } = {}) {
    const printed = { out: "", err: "" };
    const stream = (name) => ({ print: (text = "") => printed[name] += `${text}\n`, paint: (_, text) => text });
    const variables = { PATH, XDG_CACHE_HOME: join(project.root, "cache"), ...github.env, ...env };
    const terminal = { out: stream("out"), err: stream("err"), ask };
    assertConforms(github.requests.splice(0));
    const code = await main(["backtest", ...args], {
      cwd: project.root,
      terminal,
      variable: (name) => variables[name],
    });
    assert.deepEqual(github.requests.filter(({ writes }) => writes), [], "a backtest writes nothing");
    return { code, ...printed };
  }

  return {
    github,
    project,
    configure,
    later,
    ozma,
    async backtest(...args) {
      const { code, out, err } = await ozma(["--json", ...args]);
      assert.equal(code, 0, err + out);
      return JSON.parse(out);
    },
    /** Opens an issue, to which a maintainer then adds the labels. */
    issue(title, { labels = [], body = `${title}. It has been so since the last release, on every machine.` } = {}) {
      const { number } = github.openIssue({ by: "rey", title, body, ...later() });
      for (const label of labels) github.label({ by: "maya", number, label, ...later() });
      return number;
    },
    async pull(body, { merged = true, by = "sam", path = `src/${hours}.js`, beforeMerge, ...more } = {}) {
      const opening = { by, title: "A change", body, fork: true, files: { [path]: `${hours}\n` }, ...more };
      const { number } = await github.openPullRequest({ ...opening, ...later() });
      beforeMerge?.();
      if (merged) await github.merge({ by: "maya", number, ...later() });
      return number;
    },
    async [Symbol.asyncDispose]() {
      await github.close();
      await project[Symbol.asyncDispose]();
      assertConforms(github.requests);
    },
  };
}

export const caseOf = (report, number) => [...report.issues, ...report.pulls].find((one) => one.number === number);
