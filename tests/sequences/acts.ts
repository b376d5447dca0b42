// What people do. A step is plain data, such as `{ do: "label", by: "maya", on: "issue", label: "bug" }`.
// `on` is "issue", or a pull request counted back from the newest, which is 0.

import { BOT } from "../support/world.ts";
import { HANDLE, ISSUE, MAINTAINER } from "./model.ts";
import { byOzma, isOpen, visibleText } from "./page.ts";

const isOpenPull = (thread) => isOpen(thread) && thread.pull !== undefined;

const FILES = {
  spec: (word) => ({ [`specs/GH${ISSUE}/tech.md`]: `${word}\n` }),
  docs: (word) => ({ [`docs/${word}.md`]: `said ${word}\n` }),
  image: (word) => ({ [`docs/${word}.png`]: "\0PNG" }),
  code: (word) => ({ [`src/${word}.js`]: `run("${word}");\n` }),
  bug: (word) => ({ [`src/${word}.js`]: `unsafe("${word}");\n` }),
};

function textOf(model, { by, says }, number) {
  const word = model.write(by, number, "comment");
  if (says === "mention") return `@${HANDLE} cover the empty case ${word}`;
  return says ?? `It is version ${word}.`;
}

/** `may` says whether the page offers the act. `perform` returns the event, if Ozma's workflow files listen for it. */
export const ACTS = {
  openIssue: {
    may: (model) => model.threads.filter(({ pull }) => !pull).length < 2,
    perform({ github }, model, { by, about }) {
      const title = about === "crash" ? "It crashes" : "A thought";
      const body = `${about === "vague" ? "Unclear" : "Details"} ${model.write(by, model.threads.length + 1, "body")}`;
      const event = github.openIssue({ by, title, body });
      model.written.set(event.number, { title, body });
      return event;
    },
  },
  openPull: {
    may: (model) => model.pulls.length < 4,
    async perform({ github }, model, { by, holds, body: reference = "" }) {
      const number = model.threads.length + 1;
      const [title, body] = ["A change", `${reference}\n\n- [x] Tested ${model.write(by, number, "body")}`];
      const files = FILES[holds](model.write(by, number, holds));
      const fork = by !== MAINTAINER;
      const event = await github.openPullRequest({
        by,
        title,
        body,
        files,
        fork,
        branch: `b${number}`,
        ...eventFor(fork),
      });
      model.written.set(number, { title, body });
      model.commits.set(number, [github.pullRequest(number).pull.headSha]);
      return event;
    },
  },
  label: {
    may: (_model, { label }, thread) => isOpen(thread) && !thread.labels.includes(label),
    perform: ({ github }, _model, { by, label }, thread) => github.label({ ...on(thread), by, label }),
  },
  unlabel: {
    may: (_model, { label }, { labels }) => labels.includes(label),
    perform: ({ github }, _model, { by, label }, thread) => void github.unlabel({ ...on(thread), by, label }),
  },
  assign: {
    may: (_model, { whom }, thread) => isOpen(thread) && !thread.assignees.includes(whom),
    perform: ({ github }, _model, { by, whom }, thread) => github.assign({ ...on(thread), by, assignee: whom }),
  },
  unassign: {
    may: (_model, { whom }, { assignees }) => assignees.includes(whom),
    perform: ({ github }, _model, { by, whom }, thread) => void github.unassign({ ...on(thread), by, assignee: whom }),
  },
  comment: {
    may: () => true,
    perform: ({ github }, model, step, { number }) =>
      github.comment({ number, by: step.by, body: textOf(model, step, number) }),
  },
  edit: {
    may: () => true,
    perform({ github }, model, { body: reference = "" }, thread) {
      const by = thread.author === BOT ? MAINTAINER : thread.author;
      const body = `${reference}\n\nIt is version ${model.write(by, thread.number, "body")}.`;
      model.written.set(thread.number, { title: thread.title, body });
      return github.edit({ ...on(thread), by, body });
    },
  },
  deleteComment: {
    may: (_model, _step, thread) => byOzma(thread.comments).length > 0,
    perform({ github }, model, { by }, thread) {
      const { id, body } = byOzma(thread.comments).at(-1);
      model.deleted.push({ number: thread.number, text: visibleText(body), time: model.time });
      github.deleteComment({ id, by });
    },
  },
  push: {
    may: (_model, _step, thread) => isOpenPull(thread),
    async perform({ github }, model, { holds, force }, thread) {
      const { number, author } = thread;
      const by = author === BOT ? MAINTAINER : author;
      const event = await github.push({
        ...on(thread),
        by,
        force,
        files: FILES[holds](model.write(by, number, holds)),
      });
      model.commits.set(number, [...force ? [] : model.commits.get(number) ?? [], event.payload.after]);
      return event;
    },
  },
  /** A commit to the default branch that conflicts with the pull request. */
  conflict: {
    may: (_model, _step, thread) => isOpenPull(thread) && thread.pull.files.length > 0,
    async perform({ github }, _model, { by }, { pull }) {
      await github.commit({ by, files: { [pull.files[0].path]: "Another way.\n" } });
    },
  },
  retarget: {
    may: (_model, _step, thread) => isOpenPull(thread) && thread.pull.base === "main" && thread.author !== BOT,
    async perform({ github }, _model, _step, thread) {
      const baseSha = await github.commit({
        by: MAINTAINER,
        branch: "release",
        files: { "VERSION": `${thread.number}` },
      });
      const { files, commits } = await github.origin.compare(baseSha, thread.pull.headSha);
      Object.assign(thread.pull, { base: "release", baseSha, files, commits });
      const event = github.edit({ ...on(thread), by: thread.author });
      thread.updatedAt = github.state.pushedAt;
      event.payload.changes = { base: { ref: { from: "main" } } };
      return event;
    },
  },
  review: {
    may: (_model, { by }, thread) => isOpenPull(thread) && thread.author !== by,
    async perform({ github }, model, step, { number, pull }) {
      const event = await github.review({
        number,
        by: step.by,
        verdict: step.verdict,
        body: textOf(model, step, number),
      });
      // A fork's review starts a run with no secrets and a read-only token, which the workflow file drops.
      return pull.fork ? undefined : event;
    },
  },
  merge: {
    may: (_model, _step, thread) => isOpenPull(thread) && thread.pull.trialMerge.mergeable,
    perform: ({ github }, _model, { by }, thread) => github.merge({ ...on(thread), by }),
  },
  close: {
    may: (_model, _step, thread) => isOpen(thread),
    perform: ({ github }, _model, { by }, thread) => void github.closeThread({ ...on(thread), by }),
  },
  reopen: {
    may: ({ pulls }, _step, thread) =>
      !isOpen(thread) && !thread.pull?.merged &&
      !pulls.some((other) => isOpen(other) && other.pull.branch === thread.pull?.branch),
    perform({ github }, _model, { by }, thread) {
      const event = github.reopen({ ...on(thread), by: by === "author" ? thread.author.replace(BOT, MAINTAINER) : by });
      return thread.pull && event;
    },
  },
  sweep: { may: () => true, perform: ({ github }) => github.schedule() },
};

/** This repository's own branches use `pull_request`, which GitHub withholds while there is a conflict. */
function eventFor(fork) {
  return { eventName: fork ? "pull_request_target" : "pull_request" };
}

function on({ number, pull }) {
  return { number, ...pull && eventFor(pull.fork) };
}

/** The thread that a step is about, or undefined if there is none yet. */
export function threadOf(model, { on = "issue" }) {
  return on === "issue" ? model.issue : model.pulls.at(-1 - on % model.pulls.length);
}

export function isPossible(model, step) {
  const thread = threadOf(model, step);
  return (thread !== undefined || step.do === "openIssue") && ACTS[step.do].may(model, step, thread);
}
