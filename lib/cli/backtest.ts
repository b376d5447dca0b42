/** `ozma backtest`: how Ozma would have done on the repository's latest issues and pull requests. */
import { resolve } from "node:path";
import { counted } from "../backtest/phrases.ts";
import { shortReport } from "../backtest/table.ts";
import { loadRepository } from "../config/repository.ts";
import { addressOf } from "../dry_run/address.ts";
import { safeJson } from "../dry_run/transcript.ts";
import { readOrigin } from "../git/checkout.ts";
import { type GitHubError, isFault } from "../github/client.ts";
import type { Variables } from "../system/process.ts";
import { defineCommand, type Options, UsageError } from "./command.ts";
import { interruptible } from "./interruptible.ts";
import { showProblems } from "./show_problems.ts";
import type { Terminal } from "./terminal.ts";
import { writePage } from "./write_page.ts";

const MAX_CASES = 2000;

const OPTIONS = {
  issues: { type: "string", value: "N", description: "How many of the latest issues to triage: 100 by default." },
  pulls: { type: "string", value: "N", description: "How many of the latest pull requests to check: 50 by default." },
  repo: { type: "string", value: "OWNER/NAME", description: "The repository to read. By default, that of origin." },
  config: { type: "string", value: "FILE", description: "Use this config in place of the repository's." },
  agent: { type: "boolean", description: "Ask the configured model, after saying how many calls that is." },
  refresh: { type: "boolean", description: "Read GitHub again. Otherwise what was read is kept for a day." },
  html: { type: "string", value: "FILE", description: "Also write a page that shows each case." },
  json: { type: "boolean", description: "Print the report as JSON." },
} as const satisfies Options;

function countOf(option: string, given: string): number {
  if (/^\d+$/.test(given) && Number(given) <= MAX_CASES) return Number(given);
  throw new UsageError(`--${option} needs a whole number from 0 to ${MAX_CASES}, such as 100.`);
}

function tokenFrom(variable: Variables): string {
  const token = variable("GITHUB_TOKEN")?.trim() || variable("GH_TOKEN")?.trim();
  if (!token) throw new Error("A backtest reads GitHub. Give a token: GITHUB_TOKEN=$(gh auth token) ozma backtest");
  if (/[^!-~]/.test(token)) throw new Error("The token holds a space or another character that no token has.");
  return token;
}

function adviceOn(error: GitHubError, repository: string): string {
  if (error.fault === "token") return "GitHub does not accept the token. Give a current one.";
  if (error.fault === "limited") return "GitHub's rate limit is used up. Run it again later, and it goes on from here.";
  if (error.fault === "unsure") {
    return "GitHub gave no answer that could be used. Run it again, and it goes on from here.";
  }
  return `The token cannot read ${repository}. Check the name, and the token's access.`;
}

function announceModel({ err, ask }: Terminal, calls: number): void {
  if (!calls) return err.print("The config has no model for triage or enforcement, so none is asked.");
  err.print(`This makes up to ${counted(calls, "call")} to the model, which may cost money.`);
  if (ask && !/^y(es)?$/i.test(ask("Go on? [y/N]") ?? "")) throw new Error("No model was asked.");
}

export const command = defineCommand({
  name: "backtest",
  summary: "See how Ozma would have done on your latest issues and pull requests.",
  details: "Triages each issue and checks each pull request as things stood when it was opened, under your local " +
    "config, and compares that with what maintainers did. It needs GITHUB_TOKEN or GH_TOKEN, writes nothing to " +
    "GitHub and runs no hook.",
  options: OPTIONS,
  examples: [
    ["ozma backtest", "Try your config on the recent past"],
    ["ozma backtest --issues 200 --html backtest.html", "Go further back, and look at each case"],
    ["ozma backtest --issues 20 --pulls 0 --agent", "Try your model on a few issues"],
  ],
  async run({ values, root, cwd, variable, terminal }) {
    const { out, err } = terminal;
    const counts = { issues: countOf("issues", values.issues ?? "100"), pulls: countOf("pulls", values.pulls ?? "50") };
    const repository = await loadRepository(root, { file: values.config && resolve(cwd, values.config) });
    if (repository.warnings.length) showProblems(err, repository.warnings);
    const token = tokenFrom(variable);
    const named = values.repo || variable("GITHUB_REPOSITORY") || undefined;
    const address = addressOf(named, await readOrigin({ root, variable }), variable);

    const { runBacktest } = await import("../backtest/backtest.ts");
    const report = await interruptible(
      "The backtest was stopped. Run it again, and it goes on from here.",
      (signal) =>
        runBacktest({
          ...counts,
          repository,
          address,
          token,
          variable,
          signal,
          refresh: values.refresh ?? false,
          beforeModel: values.agent ? (calls) => announceModel(terminal, calls) : undefined,
          onProgress: (text) => err.print(err.paint("dim", text)),
        }),
    ).catch((error) => {
      if (!isFault(error, "token", "limited", "unsure", "gone", "refused")) throw error;
      throw new Error(`${adviceOn(error, address.repository)}\n${error.report.replaceAll(token, "***")}`);
    });

    out.print(values.json ? safeJson(report) : shortReport(report, out.paint));
    if (values.html) {
      const { backtestPage } = await import("../backtest/page.ts");
      await writePage(resolve(cwd, values.html), backtestPage(report));
      err.print(`Wrote ${values.html}`);
    }
    return report.summary.failed.length ? 1 : 0;
  },
});
