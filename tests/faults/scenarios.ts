// The runs that faults are injected into. `arrange` prepares the repository and returns the event. `expect` is a line
// of the clean run's picture (see picture.ts), which shows that the scenario does what its name says.

import { DEFAULT_SCRIPT, hoursAgo } from "../support/world.ts";

const issue = ({ github }, more) => github.openIssue({ by: "rey", title: "It crashes", ...more });
const readyIssue = (world, more) => issue(world, { labels: ["ready-to-implement"], at: hoursAgo(100), ...more });
const offer = ({ github }, more) =>
  github.openPullRequest({ by: "sam", title: "A change", fork: true, files: { "src/new.js": "x\n" }, ...more });
const ownOffer = (world, more) => offer(world, { by: "noor", fork: false, branch: "feature", ...more });
const say = ({ github }, number, body, by = "maya") => github.comment({ number, by, body });

const CLOSING = { enforce: { mode: "close" } };
const TAXONOMY = { ".github/issue-triage/config.json": '{"labels": {"crash": {"color": "ff0000"}}}' };
const CHANGELOG = `---
description: Adds a changelog entry
subject: pull_request
on: { command: changelog }
access: edit
writes: { comment: true, labels: [bug], push: [CHANGELOG.md] }
---
Add an entry.
`;
const MATCH = { answer: { matched: true, issue_number: 1, rationale: "It is that crash." } };

export const SCENARIOS = {
  "triage": {
    world: { files: TAXONOMY },
    answers: { triage: { answer: { summary: "A crash.", labels: ["crash"] } } },
    arrange: (world) => issue(world),
    expect: ["#1 labels", "crash, triaged"],
  },
  "triage, a reporter's reply": {
    answers: { triage: DEFAULT_SCRIPT.triage() },
    arrange: (world) => (issue(world, { labels: ["needs-info"] }), say(world, 1, "Version 2.", "rey")),
    expect: ["#1 labels", "bug, triaged"],
  },
  "triage, builtin": {
    world: { config: null, files: { ".github/ISSUE_TEMPLATE/bug.md": "## What happened\n\n## Steps to reproduce\n" } },
    arrange: (world) => issue(world, { body: "## What happened\nIt throws.\n\n## Steps to reproduce\n" }),
    expect: ["#1 labels", "needs-info"],
  },
  "triage, builtin, a reporter's reply": {
    world: { config: null },
    arrange: (world) => (issue(world, { labels: ["needs-info"] }), say(world, 1, "Version 2.", "rey")),
    expect: ["#1 labels", ""],
  },
  "spec": {
    answers: { spec: DEFAULT_SCRIPT.spec(1) },
    arrange(world) {
      issue(world, { labels: ["ready-to-spec"] });
      return world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" });
    },
    expect: ["#2 state", "open"],
  },
  "implementation, in three jobs": {
    inPhases: true,
    answers: { implementation: DEFAULT_SCRIPT.implementation() },
    arrange: (world) => (readyIssue(world), say(world, 1, "/oz-implement")),
    expect: ["#2 state", "open"],
  },
  "implementation, asked by an outsider": {
    answers: { implementation: DEFAULT_SCRIPT.implementation() },
    arrange: (world) => (readyIssue(world), say(world, 1, "/oz-implement", "sam")),
    expect: ["#2 state", undefined],
  },
  "plan-approved, then implementation": {
    answers: { implementation: DEFAULT_SCRIPT.implementation() },
    async arrange(world) {
      issue(world, { by: "maya", labels: ["ready-to-spec", "ready-to-implement"], assignees: ["oz-agent"] });
      await ownOffer(world, { branch: "oz-agent/spec-issue-1", body: "For #1", files: DEFAULT_SCRIPT.spec(1).files });
      return world.github.label({ number: 2, by: "maya", label: "plan-approved" });
    },
    expect: ["#2 text", "A change\nFor #1\n\nCloses #1"],
  },
  "review, with a verdict and reviewers": {
    entrypoint: "review",
    world: { config: { review: { verdicts: true } }, files: { ".github/STAKEHOLDERS": "/src/ @noor\n" } },
    answers: { review: { answer: { ...DEFAULT_SCRIPT.review().answer, verdict: "APPROVE" } } },
    arrange: (world) => (readyIssue(world), offer(world, { body: "Fixes #1" })),
    expect: ["#2 reviewers", "noor"],
  },
  "enforce, closing": {
    world: { config: CLOSING },
    arrange: (world) => (issue(world), offer(world, { body: "Fixes #1" })),
    expect: ["#2 state", "closed"],
  },
  "enforce, warning": {
    world: { config: null },
    arrange: (world) => (readyIssue(world), offer(world, { body: "Fixes #99" })),
    expect: ["#2 statuses", "enforce-pr-issue-state done"],
  },
  "enforce, allowing by the sidebar's link": {
    entrypoint: "enforce",
    arrange: (world) => (readyIssue(world), offer(world, { linkedIssues: [1] })),
    expect: ["#2 state", "open"],
  },
  "enforce, sparing what passed before": {
    entrypoint: "enforce",
    async arrange(world) {
      const { github } = world;
      readyIssue(world);
      await offer(world, { body: "Fixes #1" });
      github.edit({ number: 2, by: "sam", body: "" });
      github.closeThread({ number: 2, by: "sam" });
      github.unlabel({ number: 1, by: "maya", label: "ready-to-implement" });
      return github.reopen({ number: 2, by: "sam" });
    },
    expect: ["#2 state", "open"],
  },
  "enforce, allowing what a maintainer reopened": {
    entrypoint: "enforce",
    async arrange(world) {
      await world.run(await offer(world), { entrypoint: "enforce" });
      return world.github.reopen({ number: 1, by: "maya" });
    },
    expect: ["#1 state", "open"],
  },
  "enforce, matching, then review": {
    world: { config: CLOSING },
    answers: { enforce: MATCH, review: DEFAULT_SCRIPT.review() },
    arrange: (world) => (readyIssue(world), offer(world)),
    expect: ["#2 verdicts", "COMMENTED"],
  },
  "enforce, reopening": {
    entrypoint: "enforce",
    async arrange(world) {
      await world.run(await offer(world), { entrypoint: "enforce" });
      readyIssue(world);
      return world.github.edit({ number: 1, by: "sam", body: "Fixes #2" });
    },
    expect: ["#1 state", "open"],
  },
  "unready-assignment": {
    arrange: (world) => (issue(world), world.github.assign({ number: 1, by: "maya", assignee: "oz-agent" })),
    expect: ["#1 assignees", ""],
  },
  "announce-ready": {
    arrange: (world) => (issue(world), world.github.label({ number: 1, by: "maya", label: "ready-to-spec" })),
    expect: ["#1 statuses", "announce-ready-issue done"],
  },
  "answer": {
    answers: { answer: { answer: { analysis_comment: "Because of the cache." } } },
    arrange: (world) => (issue(world, { labels: ["triaged"] }), say(world, 1, "@oz-agent why?")),
    expect: ["#1 statuses", "respond-to-triaged-issue done"],
  },
  "pr-comment, in a thread, resolving two": {
    answers: {
      "pr-comment": ({ github }) => ({
        answer: {
          summary: "Renamed it.",
          pr_title: "A wider change",
          resolved_review_comments: github.pullRequest(1).pull.inlineComments.slice(0, 2)
            .map(({ id }) => ({ comment_id: id, summary: "Done." })),
        },
        files: { "src/new.js": "renamed\n" },
      }),
    },
    async arrange(world) {
      await ownOffer(world);
      const remark = (by, body) => world.github.inlineComment({ number: 1, by, path: "src/new.js", line: 1, body });
      await remark("noor", "A poor name.");
      return await remark("maya", "@oz-agent rename it");
    },
    expect: ["#1 resolved", "true, true"],
  },
  "pr-comment, a signed merge with a failing check": {
    world: { config: { commits: { signed: "always" } } },
    answers: { "pr-comment": { answer: { summary: "Kept both." }, files: { "src/new.js": "both\n" } } },
    async arrange(world) {
      await ownOffer(world);
      await world.github.commit({ by: "maya", files: { "src/new.js": "theirs\n" } });
      world.github.reportCheck({ number: 1, name: "test", result: "failure", log: "not ok", runId: 77 });
      return say(world, 1, "/oz-fix");
    },
    expect: ["#1 state", "open"],
  },
  "verify": {
    world: {
      files: { ".agents/skills/smoke/SKILL.md": "---\nname: smoke\nmetadata:\n  verification: true\n---\nRun it." },
    },
    answers: {
      verify: { answer: { summary: "Fine.", skills: [{ name: "smoke", status: "passed", summary: "Ran." }] } },
    },
    arrange: async (world) => (await ownOffer(world), say(world, 1, "/oz-verify")),
    expect: ["#1 statuses", "verify-pull-request done"],
  },
  "sweep": {
    world: { config: CLOSING },
    answers: { triage: DEFAULT_SCRIPT.triage() },
    async arrange(world) {
      issue(world);
      await offer(world, { body: "Fixes #1" });
      return world.github.schedule();
    },
    expect: ["#2 state", "closed"],
  },
  "sweep, reopening what waited": {
    world: { config: { ...CLOSING, disabled_workflows: ["review"] } },
    async arrange(world) {
      const { github } = world;
      issue(world, { at: hoursAgo(100) });
      await world.run(await offer(world, { body: "Fixes #1", at: hoursAgo(99) }));
      github.thread(2).updatedAt = github.thread(2).comments[0].updatedAt = hoursAgo(98);
      github.label({ number: 1, by: "maya", label: "ready-to-implement" });
      return github.schedule();
    },
    expect: ["#2 state", "open"],
  },
  "changelog, a repository's own workflow": {
    world: { files: { ".github/oz/workflows/changelog.md": CHANGELOG } },
    answers: { changelog: { answer: { comment: "Added.", labels: ["bug"] }, files: { "CHANGELOG.md": "- New\n" } } },
    arrange: async (world) => (await ownOffer(world), say(world, 1, "/oz-changelog")),
    expect: ["#1 labels", "bug"],
  },
  "help": {
    arrange: (world) => (issue(world), say(world, 1, "/oz-help")),
    expect: ["#1 statuses", "help done"],
  },
  "learn": {
    entrypoint: "learn",
    world: { config: { self_improvement: { reviewers: ["noor"] } } },
    answers: {
      triage: DEFAULT_SCRIPT.triage(),
      learn: {
        answer: { pr_title: "Learn", pr_summary: "From #1." },
        files: { ".agents/skills/triage-issue-local/SKILL.md": "A lesson." },
      },
    },
    async arrange(world, agent) {
      await world.run(issue(world), { agent });
      world.github.unlabel({ number: 1, by: "maya", label: "bug" });
      return world.github.schedule();
    },
    expect: ["#2 reviewers", "noor"],
  },
};
