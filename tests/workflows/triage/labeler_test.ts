import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  CONFIDENT,
  guessLabels,
  type LabelGuess,
  trainLabeler,
} from "../../../lib/workflows/triage/labeler/labeler.ts";

const PARTS = [
  "editor",
  "sidebar",
  "toolbar",
  "importer",
  "preview",
  "search",
  "printer",
  "updater",
  "palette",
  "ruler",
];
const examples = (count: number, labels: string[], title: (part: string) => string) =>
  Array.from({ length: count }, (_, i) => ({ title: title(PARTS[i % PARTS.length]), labels }));
const bugs = (count: number, labels = ["bug"]) =>
  examples(count, labels, (part) => `The ${part} crashes with an error`);
const wishes = (count: number, labels = ["enhancement"]) =>
  examples(count, labels, (part) => `Add an option for the ${part}`);
const confident = (guesses: LabelGuess[]) =>
  guesses.filter(({ probability }) => probability >= CONFIDENT).map(({ label }) => label).sort();

for (const each of [7, 10, 20]) {
  Deno.test(`a clean history of ${3 * each} issues gives confident labels, whatever their names`, () => {
    for (const names of [["bug", "enhancement", "question"], ["red", "green", "blue"]]) {
      const questions = examples(each, [names[2]], (part) => `How do I configure the ${part}?`);
      const labeler = trainLabeler([...bugs(each, [names[0]]), ...wishes(each, [names[1]]), ...questions]);
      const titles = [
        "Calendar crashes with a blank window",
        "Add an option to hide clocks",
        "How do I move my calendar?",
      ];
      assert.deepEqual(titles.map((title) => confident(labeler({ title }))), names.map((name) => [name]));
      assert.deepEqual(confident(labeler({ title: "Zebra quartz" })), []);
    }
  });
}

Deno.test("an issue gets every label that fits", () => {
  const labeler = trainLabeler(["windows", "linux"].flatMap((system) => [
    ...examples(10, ["bug", system], (part) => `The ${part} crashes on ${system}`),
    ...examples(10, ["enhancement", system], (part) => `Add a ${part} for ${system}`),
  ]));
  assert.deepEqual(confident(labeler({ title: "The clock crashes on linux" })), ["bug", "linux"]);
  assert.deepEqual(confident(labeler({ title: "Add a clock for windows" })), ["enhancement", "windows"]);
});

Deno.test("a label with two examples comes first where it fits, but is never confident", () => {
  const rare = examples(2, ["security"], (part) => `XSS vulnerability in the ${part}`);
  const labeler = trainLabeler([...bugs(40), ...wishes(40), ...rare]);
  const guesses = labeler({ title: "XSS vulnerability in the preview" });
  assert.equal(guesses[0].label, "security");
  assert.deepEqual(confident(guesses), []);
  assert.equal(labeler({ title: "The editor crashes" }).at(0)?.label, "bug");
});

Deno.test("sixty labels are told apart", () => {
  const name = (i: number) => `zone${String.fromCharCode(97 + i % 26, 97 + i / 26)}q`;
  const labeler = trainLabeler(
    Array.from({ length: 60 }, (_, i) => examples(5, [`area ${i}`], (part) => `${name(i)} ${part}`)).flat(),
  );
  for (let i = 0; i < 60; i++) assert.equal(labeler({ title: `${name(i)} clock` })[0].label, `area ${i}`);
});

Deno.test("labels that have nothing to do with the text are not confident", () => {
  const labeler = trainLabeler([
    ...bugs(30, ["red"]),
    ...wishes(30, ["red"]),
    ...bugs(30, ["blue"]),
    ...wishes(30, ["blue"]),
  ]);
  for (const issue of [...bugs(10), ...wishes(10)]) assert.deepEqual(confident(labeler(issue)), []);
});

Deno.test("a label that every issue carries is not confident, for nothing shows where it does not fit", () => {
  assert.deepEqual(confident(trainLabeler(bugs(30))({ title: "Add a dark theme" })), []);
});

Deno.test("a language without spaces is learned", () => {
  const parts = ["编辑器", "侧边栏", "工具栏", "预览", "搜索", "打印", "导入", "更新"];
  const labeler = trainLabeler(parts.flatMap((part) => [
    { title: `打开${part}时程序崩溃`, labels: ["缺陷"] },
    { title: `希望为${part}增加新选项`, labels: ["建议"] },
  ]));
  assert.deepEqual(confident(labeler({ title: "打开日历时崩溃" })), ["缺陷"]);
  assert.deepEqual(confident(labeler({ title: "希望增加日历" })), ["建议"]);
});

Deno.test("the answer to a form's question decides between reports that are otherwise alike", () => {
  const form = (answer: string) => `### Surface\n\n${answer}\n\n### Details\n\nSeen on desktop and on mobile.`;
  const labeler = trainLabeler(
    PARTS.flatMap((title) => ["desktop", "mobile"].map((a) => ({ title, body: form(a), labels: [a] }))),
  );
  assert.deepEqual(confident(labeler({ title: "clock", body: form("mobile") })), ["mobile"]);
});

Deno.test("labels compare without regard to case, and workflow labels are never proposed", () => {
  const workflow = ["Ready-To-Spec", "ready-to-implement", "plan-approved", "oz-review", "TRIAGED", "needs-info"];
  const labeler = trainLabeler([...bugs(5, ["Bug", ...workflow]), ...bugs(5, ["bug", "BUG"]), ...wishes(5)]);
  assert.deepEqual(labeler(bugs(1)[0]).map(({ label }) => label.toLowerCase()), ["bug", "enhancement"]);
  assert.deepEqual(trainLabeler(bugs(5, workflow))(bugs(1)[0]), []);
});

Deno.test("an empty history gives no labels", () => {
  assert.deepEqual(trainLabeler([])({ title: "Crash" }), []);
});

Deno.test("only the start of an enormous body is read", () => {
  const units = ["a", "aB", "<!--", "`", "*", "\n", "1.", "漢", "type "];
  const labeler = trainLabeler([
    ...bugs(9).map((example, i) => ({ ...example, body: units[i].repeat(1_000_000) })),
    ...wishes(9),
  ]);
  const body = "word ".repeat(100_000);
  assert.deepEqual(labeler({ title: "Crash", body: `${body} add an option` }), labeler({ title: "Crash", body }));
});

Deno.test("any history gives sorted probabilities, and the same ones each time", async () => {
  const text = fc.oneof(fc.constantFrom("", "crash", "### a\nb", "how?"), fc.string({ unit: "binary" }));
  const labels = fc.subarray(["bug", "docs", "__proto__"]);
  const example = fc.record({ title: text, body: fc.option(text), labels });
  await fc.assert(
    fc.property(fc.array(example), example, (history, issue) => {
      const guesses = trainLabeler(history)(issue);
      assert.equal(guesses.length, new Set(history.flatMap(({ labels }) => labels)).size);
      guesses.forEach(({ probability: p }, i) => assert.ok(p >= 0 && p <= (guesses[i - 1]?.probability ?? 1)));
      assert.deepEqual(trainLabeler(history)(issue), guesses);
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("with no history, cue words choose among the labels whose names mean a kind of issue", () => {
  const titles = ["Crash on start", "Add support for tabs", "How do I reset it?", "Typo in the README"];
  for (
    const names of [
      ["bug", "enhancement", "question", "documentation"],
      ["Type: Bug", "kind/feature", "T-question", ":books: docs"],
      ["🐛 bug", "feature-request", "support", "type/docs"],
    ]
  ) {
    const offered = ["not a bug", "debugger", "needs-info", ...names];
    assert.deepEqual(titles.map((title) => guessLabels({ title }, offered)[0].label), names);
    assert.equal(guessLabels({ title: "Crash" }, offered).length, 4);
  }
});

Deno.test("with no history, a guess is confident only when several cues agree", () => {
  const wish = { title: "Add support for tabs", body: "It would be nice to have them." };
  assert.deepEqual(confident(guessLabels(wish, ["bug", "enhancement"])), ["enhancement"]);
  assert.deepEqual(confident(guessLabels(wish, ["bug"])), []);
  assert.deepEqual(confident(guessLabels({ title: "Tabs" }, ["bug", "enhancement"])), []);
});

Deno.test("a label that comes when an issue ends is never proposed, whatever its name", () => {
  for (const name of ["locked", "Resolution: Duplicate", "won't fix", "insiders-released", "gesperrt"]) {
    const closed = bugs(36, ["bug", name]).map((issue) => ({ ...issue, open: false }));
    const open = [...bugs(2), ...wishes(2)].map((issue) => ({ ...issue, open: true }));
    const guesses = trainLabeler([...closed, ...open])(bugs(1)[0]);
    assert.deepEqual(guesses.map(({ label }) => label).sort(), ["bug", "enhancement"], name);
  }
});

Deno.test("bugs are still recognized where every bug has been fixed", () => {
  const labeler = trainLabeler([
    ...bugs(20).map((issue) => ({ ...issue, open: false })),
    ...wishes(20).map((issue) => ({ ...issue, open: true })),
  ]);
  assert.deepEqual(confident(labeler({ title: "The clock crashes with an error" })), ["bug"]);
});

Deno.test("a label that nine issues in ten carry, whatever they say, is not even likely", () => {
  const labeler = trainLabeler([
    ...bugs(90, ["bug", "ours"]),
    ...bugs(10),
    ...wishes(90, ["enhancement", "ours"]),
    ...wishes(10),
  ]);
  for (const issue of [...bugs(10), ...wishes(10), { title: "Zebra quartz" }]) {
    assert.ok(labeler(issue).find(({ label }) => label === "ours").probability < 0.5, issue.title);
  }
});

Deno.test("a label that nine issues in ten carry is confident where the text speaks for it", () => {
  const labeler = trainLabeler([...bugs(90), ...wishes(10)]);
  assert.deepEqual(confident(labeler({ title: "The clock crashes with an error" })), ["bug"]);
});

Deno.test("the rival of a label that is there is not proposed", () => {
  const crash = (...present) => ({
    title: "The clock crashes with an error",
    body: "It fails, a regression.",
    present,
  });
  const learned = trainLabeler([...bugs(20, ["red", "P1"]), ...wishes(20, ["blue", "P2"])]);
  assert.deepEqual(confident(learned(crash("linux"))), ["P1", "red"]);
  assert.deepEqual(confident(learned(crash("Blue"))), []);
  assert.deepEqual(confident(learned(crash("P3"))), ["red"]);

  const names = ["kind/bug", "type: enhancement", "docs"];
  assert.deepEqual(guessLabels(crash("docs", "area/clock"), names)[0].label, "kind/bug");
  assert.deepEqual(guessLabels(crash("type: enhancement"), names).map(({ label }) => label), [
    "type: enhancement",
    "docs",
  ]);
});
