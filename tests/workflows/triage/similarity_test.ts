import assert from "node:assert/strict";
import * as fc from "fast-check";
import { indexIssues, rankSimilarIssues, searchTerms } from "../../../lib/workflows/triage/similarity/similarity.ts";

const form = (text: string) =>
  `<!-- Search the tracker before filing -->\n### Summary of the defect\n${text}\n\n**Operating system**\n_No response_\n` +
  "- [x] I accept the code of conduct";
const plainForm = (text: string) =>
  `Summary of the defect: ${text}\nOperating system and browser: Ubuntu, Firefox\nInstalled from: official package\n` +
  "Remember to attach screenshots, relevant logs and your configuration file, and to read the contributing guide.";

const TOPICS = [
  ["Export crashes on an empty sheet", "Exporting a sheet with no rows to CSV throws a TypeError in writeRows."],
  ["Add a dark theme", "White backgrounds hurt at night."],
  ["Login redirect loops", "After entering a password the page reloads forever."],
  ["Printing cuts off the last column", "Wide tables lose their right edge on paper."],
  ["Slow start with many plugins", "Forty extensions take a minute to load."],
];
const repository = (wrap: (text: string) => string) =>
  TOPICS.map(([title, body], i) => ({ number: i + 1, title, body: wrap(body) }));
const verdicts = (matches: { number: number; probable: boolean }[]) => matches.map((m) => [m.number, m.probable]);

for (const [template, wrap] of [["no", String], ["a Markdown", form], ["a plain-text", plainForm]] as const) {
  for (const size of [1, 2, 5]) {
    const candidates = repository(wrap).slice(0, size);

    Deno.test(`among ${size} issues with ${template} template, a reworded report is a probable duplicate`, () => {
      for (const title of ["Crash when exporting an empty sheet", "Export dies on an empty sheet"]) {
        const body = wrap("When I export a sheet that has no rows as CSV, I get a TypeError from writeRows.");
        const matches = rankSimilarIssues({ number: 9, title, body }, candidates);
        assert.deepEqual(verdicts(matches.filter((match) => match.probable)), [[1, true]], title);
      }
    });

    Deno.test(`among ${size} issues with ${template} template, an unrelated report matches nothing`, () => {
      const issue = { number: 9, title: "Bug: the calendar is in French", body: wrap("It should be in German.") };
      const matches = rankSimilarIssues(issue, candidates);
      // From a single issue there is no telling a plain-text template from what its reporter wrote.
      assert.deepEqual(verdicts(matches), wrap === plainForm && size === 1 ? [[1, false]] : []);
    });
  }
}

Deno.test("the same task for another version or another component is related, not probable", () => {
  const body = "The build image needs a compiler, the linker and the protobuf headers.";
  const task = (number: number, target: string) => ({
    number,
    title: `Write a Dockerfile for building on ${target}`,
    body,
  });
  assert.deepEqual(verdicts(rankSimilarIssues(task(2, "CentOS 8"), [task(1, "CentOS 7")])), [[1, false]]);

  const others = [1, 2, 3, 4, 5].map((number) => ({ number, title: "Debian and Fedora mirrors time out" }));
  assert.deepEqual(verdicts(rankSimilarIssues(task(9, "Debian"), [...others, task(8, "Fedora")], 1)), [[8, false]]);
});

Deno.test("one shared word does not make a duplicate probable", () => {
  assert.deepEqual(verdicts(rankSimilarIssues({ number: 2, title: "Crash" }, [{ number: 1, title: "Crash" }])), [[
    1,
    false,
  ]]);
});

Deno.test("a shared stack trace relates reports whose titles share nothing", () => {
  const body = "```\nNullPointerException at SheetWriter.flushRows(SheetWriter.java:88)\n```";
  const candidates = [...repository(String), { number: 6, title: "Nightly job aborts", body }];
  assert.equal(rankSimilarIssues({ number: 9, title: "Cannot save", body }, candidates)[0].number, 6);
});

Deno.test("reports in a language without spaces are matched", () => {
  const candidates = [{ number: 1, title: "保存大文件时应用崩溃" }, { number: 2, title: "希望增加深色主题" }];
  assert.deepEqual(verdicts(rankSimilarIssues({ number: 3, title: "保存大文件时应用崩溃了" }, candidates)), [[
    1,
    true,
  ]]);
});

Deno.test("of two equal reports the nearer in order comes first, however far apart the numbers are", () => {
  const rank = (step: number) => {
    const titles = ["Export crashes", "Dark theme", "Slow start", "Export crashes", "Login loops"];
    const candidates = titles.map((title, i) => ({ number: (i + 1) * step, title }));
    return rankSimilarIssues({ number: 6 * step, title: "Export crashes" }, candidates);
  };
  assert.deepEqual(rank(1).map(({ number }) => number), [4, 1]);
  assert.deepEqual(rank(100_000).map(({ score }) => score), rank(1).map(({ score }) => score));
});

Deno.test("an index applies eligibility before the limit and keeps each candidate's own fields", () => {
  const issues = [1, 2, 3, 4].map((number) => ({ number, title: "Export crashes", state: `state ${number}` }));
  const matches = indexIssues(issues).similarTo(issues[2], 1, ({ number }) => number < 2);
  assert.deepEqual(matches.map(({ state }) => state), ["state 1"]);
});

Deno.test("a candidate listed twice is returned once", () => {
  const candidate = { number: 1, title: "Export crashes" };
  assert.equal(rankSimilarIssues({ number: 2, title: "Export crashes" }, [candidate, candidate]).length, 1);
});

Deno.test("only the start of an enormous body is read", () => {
  for (const unit of ["a", "aB", "<!--", "*", "\n", "1.", "漢", "e\u0301\u0323"]) {
    const issue = { number: 9, title: "Dark theme", body: `${unit.repeat(1_000_000)} login redirect loops` };
    assert.deepEqual(rankSimilarIssues(issue, repository(String)).map(({ number }) => number), [2]);
  }
});

Deno.test("any ranking is sorted, bounded, without the issue itself, and independent of the candidates' order", async () => {
  const word = fc.oneof(fc.constantFrom("export", "sheet", "the", "起動", "### ", "\n"), fc.string({ unit: "binary" }));
  const text = fc.array(word, { maxLength: 6 }).map((words) => words.join(" "));
  const issue = fc.record({ number: fc.nat(12), title: text, body: fc.option(text) });
  const issues = fc.uniqueArray(issue, { selector: ({ number }) => number });
  await fc.assert(
    fc.property(issue, issues, fc.nat(5), (issue, candidates, limit) => {
      const matches = rankSimilarIssues(issue, candidates, limit);
      assert.ok(matches.length <= limit);
      matches.forEach(({ number, score }, i) => {
        assert.notEqual(number, issue.number);
        assert.ok(score > 0 && score <= (matches[i - 1]?.score ?? 1));
      });
      assert.deepEqual(rankSimilarIssues(issue, candidates.toReversed(), limit), matches);
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("search terms put names first and can never be read as search syntax", () => {
  const terms = (title: string, count: number) => searchTerms({ title }, count);
  assert.deepEqual(terms("The export crashes in writeRows when it is empty", 3), ["writerows", "crashes", "export"]);
  assert.deepEqual(terms('repo:acme/x OR NOT "leak" -leak 1.2.3', 9), ["repo", "acme", "leak"]);
  assert.deepEqual(terms("It does not work!", 5), []);
});

Deno.test("a word or a way of asking in common does not make issues related", () => {
  const titles = [
    "Add a license file",
    "Crash in safe mode",
    "Add support for Windows",
    "Dark mode flickers on resize",
  ];
  const candidates = titles.map((title, i) => ({ number: i + 1, title }));
  const related = (candidates) =>
    rankSimilarIssues({ number: 9, title: "Add support for dark mode" }, candidates).filter(({ related }) => related)
      .map(({ number }) => number);
  assert.deepEqual(related(candidates.slice(0, 2)), []);
  assert.deepEqual(related(candidates), [4]);
});
