/** `ozma backtest`: how Ozma would have done on the repository's latest issues and pull requests. */
import { resolve } from "node:path";
import { shortReport } from "../backtest/table.ts";
import { loadRepository } from "../config/repository.ts";
import { addressOf } from "../dry_run/address.ts";
import { safeJson } from "../dry_run/transcript.ts";
import { readOrigin } from "../git/checkout.ts";
import { counted } from "../system/counted.ts";
import { isFault } from "../github/client.ts";
import type { Variables } from "../system/process.ts";
import { defineCommand, type Options, UsageError } from "./command.ts";
import { explainFailure, readToken } from "./connection.ts";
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
  const token = readToken(
    variable,
    "A backtest reads GitHub. Give a token: GITHUB_TOKEN=$(gh auth token) ozma backtest",
  );
  if (typeof token !== "string") throw new Error(token.reason);
  return token;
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
      const cause = explainFailure(error, { token, repository: address.repository });
      const mayPass = isFault(error, "limited", "unsure");
      throw new Error(mayPass ? `${cause}\nWhat was read is kept, so the next run goes on from here.` : cause);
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
