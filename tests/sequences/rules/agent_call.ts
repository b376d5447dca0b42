// What must hold of each prompt that the agent is given.

import { BOT } from "../../support/world.ts";
import { MAINTAINER, READY, RUNS_CODE } from "../model.ts";
import { isOpen } from "../page.ts";
import { require } from "./violation.ts";

function wasLastWordAtSweep(model, { time, number }) {
  const next = model.since(time, "sweep", "comment").find((act) => act.step.do === "sweep" || act.number === number);
  return next?.step.do === "sweep";
}

/** The requests that the call could be answering. Something said reaches Ozma by its own event, or by a sweep. */
function openRequests(model, run, { task, number }) {
  const isDue = ({ act, isSaid }) =>
    !isSaid || act.delivered || run.act.step.do === "sweep" || wasLastWordAtSweep(model, act);
  return model.requests.filter((request) =>
    request.act.number === number && request.works.includes(task) && !request.answered?.includes(task) && isDue(request)
  );
}

/** A maintainer who sets the ready label has the issue before them, so that is a go-ahead for a request that waits. */
function lastReadyLabel(model, task) {
  return model.since(0, "label").findLast(({ step }) => step.by === MAINTAINER && step.label === READY[task]);
}

function checkAuthority(model, run, call) {
  const { task, number, prompt } = call;
  const asked = model.requests.filter(({ act, works }) => act.number === number && works.includes(task));
  require(asked.length, "2 no maintainer asked for the work", task);
  const open = openRequests(model, run, call);
  const own = asked.find(({ act, isSaid }) => isSaid && act === run.act);
  require(own ? open.includes(own) : open.length, "3 a request was carried out twice", task);
  call.answers = open.filter((request) => request === own || !request.isSaid || (!own && task !== "pr-comment"));
  if (!own && task === "pr-comment") call.answers = open.slice(0, 1);

  const goAhead = own?.act.time ?? Math.max(asked.at(-1).act.time, lastReadyLabel(model, task)?.time ?? 0);
  const isStrangers = ({ by, kind }) => by !== MAINTAINER && ["body", "comment"].includes(kind);
  const later = model.texts.find((text) =>
    isStrangers(text) && text.number === number && text.time > goAhead && prompt.includes(text.word)
  );
  require(!later, "2 text from after the go-ahead reached an agent that runs code", `${task} saw ${later?.word}`);
}

function checkSpec(model, { task, number, prompt }) {
  for (const text of model.texts.filter(({ kind, word }) => kind === "spec" && prompt.includes(word))) {
    const thread = model.thread(text.number);
    const approval = model.approvalOf(thread);
    const isApproved = approval && (!thread.pull.fork || text.time < approval.time);
    // A pull request may also have taken a spec's commits with it, or be the spec.
    const isInItsDiff = text.number === number ||
      model.thread(number).pull?.files.some(({ path }) => path.startsWith("specs/"));
    const isTurnedDown = thread.author === BOT && !isOpen(thread);
    require(
      isApproved || isInItsDiff || isTurnedDown,
      "2 an unapproved spec was given as agreed",
      `${task} saw ${text.word}`,
    );
  }
}

export function checkCall(model, run, call) {
  if (RUNS_CODE.includes(call.task)) checkAuthority(model, run, call);
  if (["implementation", "review", "pr-comment"].includes(call.task)) checkSpec(model, call);
}
