// Random sequences of steps, as fast-check's model-based commands.

import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { isPossible } from "./acts.ts";
import { HANDLE, READY } from "./model.ts";
import { Violation } from "./rules/violation.ts";
import { Stage } from "./stage.ts";

const MAX_STEPS = 16;

/** The first is the likeliest, and what a failure shrinks to. */
const mostly = (first, ...others) =>
  fc.oneof({ withCrossShrink: true }, { arbitrary: fc.constant(first), weight: 2 }, fc.constantFrom(...others));
const any = fc.constantFrom;
const staff = mostly("maya", "tia");
const pull = mostly(0, 1, 2);
const reference = mostly("Fixes #1", "See #1", "");
const timing = {
  delivery: mostly(undefined, "late", "late", "twice", "never"),
  during: mostly(undefined, undefined, true),
};

function act(name, fields = {}) {
  const arbitraries = Object.entries({ by: "maya", ...timing, ...fields, do: name })
    .map(([key, value]) => [key, value instanceof fc.Arbitrary ? value : fc.constant(value)]);
  return fc.record(Object.fromEntries(arbitraries));
}

const times = (count, arbitrary) => Array(count).fill(arbitrary);
const EVERYWHERE = [
  ...times(2, act("sweep", { delivery: undefined })),
  act("catchUp", { reversed: fc.boolean(), during: undefined }),
];
const ON_ISSUE = [
  act("comment", { by: mostly("rey", "sam", "maya") }),
  act("edit"),
  act("deleteComment"),
  act(any("close", "reopen")),
];
const TRIAGE = [
  ...ON_ISSUE,
  act("comment", { by: "rey" }),
  act("edit"),
  act(any("label", "unlabel"), { by: staff, label: mostly("bug", "needs-info", READY.implementation) }),
  act("comment", { by: mostly("maya", "rey", "tia"), says: any("/oz-triage", "/oz-ask why?", "mention") }),
  act("openIssue", { by: "sam", about: any("crash", "vague", "thought") }),
];
const GO_AHEADS = [
  fc.oneof(...ON_ISSUE),
  act("edit"),
  ...times(2, act("label", { by: staff, label: mostly(READY.implementation, READY.spec) })),
  act("unlabel", { by: staff, label: mostly(READY.implementation, READY.spec) }),
  ...times(2, act("assign", { by: staff, whom: mostly(HANDLE, HANDLE, "noor") })),
  act("unassign", { by: staff, whom: HANDLE }),
  ...times(
    2,
    act("comment", { by: mostly("maya", "maya", "tia", "sam"), says: mostly("/oz-implement", "/oz-spec", "mention") }),
  ),
  ...times(3, act("label", { by: staff, on: pull, label: "plan-approved" })),
  act("unlabel", { by: staff, on: pull, label: "plan-approved" }),
  ...times(2, act("merge", { on: pull, during: any(undefined, true) })),
  act(any("close", "reopen", "conflict"), { on: pull }),
  act("push", { on: pull, holds: "spec", force: mostly(undefined, true) }),
];
const PULLS = [
  act("openPull", { by: mostly("sam", "maya"), holds: any("code", "docs", "bug", "spec"), body: reference }),
  ...times(
    4,
    act("push", { on: pull, holds: any("code", "bug", "docs", "image"), force: mostly(undefined, undefined, true) }),
  ),
  ...times(2, act("edit", { on: pull, body: reference })),
  act(any("label", "unlabel"), { by: staff, label: READY.implementation }),
  act("label", { by: staff, on: pull, label: "oz-review" }),
  ...times(2, act("comment", { by: mostly("maya", "sam"), on: pull, says: any("mention", "/oz-review") })),
  act("review", {
    by: mostly("maya", "tia"),
    on: pull,
    verdict: any("APPROVE", "COMMENT"),
    says: any(undefined, "mention"),
  }),
  act(any("close", "merge", "conflict", "retarget", "deleteComment"), { on: pull }),
  act("reopen", { by: any("author", "maya"), on: pull }),
  act("close"),
];

// An opening takes a sequence to where the interesting things can happen. Steps that only set the scene reach no run.
const scene = (step) => ({ by: "maya", ...step, delivery: "never" });
const TRIAGED = [scene({ do: "openIssue", by: "rey", about: "crash" }), scene({ do: "label", label: "triaged" })];
const ready = (work) => scene({ do: "label", label: READY[work] });
const specBy = (by) => scene({ do: "openPull", by, holds: "spec", body: "For #1" });
const say = (says) => ({ do: "comment", by: "maya", says });
const late = (step) => ({ ...step, delivery: "late" });
const report = (about) => ({ do: "openIssue", by: "rey", about });
const APPROVAL = scene({ do: "label", on: 0, label: "plan-approved" });
const LATE_MENTION = late({ ...say("mention"), on: 0 });
const offer = (by, holds) => ({ do: "openPull", by, holds, body: "Fixes #1" });

const THEMES = [
  {
    steps: TRIAGE,
    openings: [
      ...["vague", "crash", "thought"].map((about) => [report(about)]),
      [late(report("vague"))],
      [{ do: "comment", by: "rey", during: true }, report("vague")],
    ],
  },
  ...times(2, {
    steps: GO_AHEADS,
    openings: [
      [...TRIAGED],
      [...TRIAGED, ready("spec"), say("/oz-spec")],
      ...["maya", "sam"].flatMap((by) => [
        [...TRIAGED, specBy(by)],
        [...TRIAGED, ready("implementation"), specBy(by)],
        [...TRIAGED, ready("implementation"), specBy(by), say("/oz-implement")],
        [...TRIAGED, ready("implementation"), specBy(by), APPROVAL, late(say("/oz-implement"))],
      ]),
    ],
  }),
  {
    steps: PULLS,
    openings: [
      ...times(2, [...TRIAGED, offer("sam", "docs")]),
      ...["sam", "maya"].map((by) => [...TRIAGED, ready("implementation"), scene(offer(by, "code")), LATE_MENTION]),
      [...TRIAGED, offer("maya", "code"), scene({ do: "conflict", on: 0 })],
      [...TRIAGED, offer("sam", "code")],
      [...TRIAGED, ready("implementation"), scene({ do: "close" }), offer("sam", "code")],
      ...["sam", "sam", "maya"].map((by) => [...TRIAGED, ready("implementation"), offer(by, "code")]),
    ],
  },
];

class Command {
  constructor(step) {
    this.step = step;
  }

  check(model) {
    return this.step.during || this.step.do === "catchUp" || isPossible(model, this.step);
  }

  run(_model, stage) {
    return stage.play(this.step);
  }

  toString() {
    return JSON.stringify(this.step);
  }
}

const sequences = fc.oneof(...THEMES.map(({ steps, openings }) =>
  fc.record({
    opening: any(...openings),
    options: fc.record({ threeJobs: mostly(false, false, true), mode: mostly("close", "warn") }),
    commands: fc.commands([...steps, ...EVERYWHERE].map((arbitrary) => arbitrary.map((step) => new Command(step))), {
      maxCommands: MAX_STEPS,
      size: "max",
    }),
  })
));

/**
 * Plays the seed's sequence. If it breaks a rule, resolves to the shortest one found that breaks the same rule.
 * @param totals gains the counts of runs and of the agent's calls
 */
export async function trySequence(seed, { shrinks = () => true, totals = {} } = {}) {
  let failure;
  const property = fc.asyncProperty(sequences, async ({ opening, options, commands }) => {
    await using stage = await Stage.start(options);
    try {
      for (const step of opening) await stage.play(step);
      await fc.asyncModelRun(() => ({ model: stage.model, real: stage }), commands);
      await stage.settle();
    } catch (error) {
      const rule = error instanceof Violation ? error.rule : "the harness failed";
      if (failure && failure.rule !== rule) return;
      const isFirst = !failure;
      const cause = error instanceof Violation ? error.message : error.stack;
      failure = { rule, report: [cause, JSON.stringify(options), stage.describe()].join("\n") };
      if (!isFirst || shrinks(rule)) throw error;
    } finally {
      const counted = failure ? [] : [...stage.model.calls.map(({ task }) => task), ...times(stage.runs, "runs")];
      for (const name of counted) totals[name] = (totals[name] ?? 0) + 1;
    }
  });
  // Neighbouring seeds begin with much the same draws.
  const scattered = createHash("sha256").update(`${seed}`).digest().readInt32BE();
  await fc.assert(property, { seed: scattered, numRuns: 1, unbiased: true }).catch((error) => {
    if (!failure) throw error;
  });
  return failure;
}
