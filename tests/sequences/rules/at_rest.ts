// What must hold once nothing more happens, and the sweeps have had their turn.

import { BOT } from "../../support/world.ts";
import { HANDLE, ISSUE, MAINTAINER, READY } from "../model.ts";
import { byOzma, isAskedByOzma, isOpen, isWarned } from "../page.ts";
import { require } from "./violation.ts";

export function checkIdle({ isIdle, calls }) {
  require(isIdle, "13 sweeps go on writing or paying", `${calls.map(({ task }) => task)}`);
}

/** Whether an implementation has no spec to wait for. A fork's spec that changed after its approval needs another. */
function isSpecSettled(model) {
  const isAgreed = (thread) => {
    const approval = model.approvalOf(thread);
    const pushes = model.since(0, "push", "retarget").filter(({ number }) => number === thread.number);
    return approval &&
      pushes.every(({ step, time }) => step.holds === "spec" && (!thread.pull.fork || time < approval.time));
  };
  return model.specPulls.every(isAgreed);
}

/** Whether a later step may take a request for the work back, or get in its way. */
function mayTakeBack(model, work, step) {
  if (step.do === "assign") return step.whom !== HANDLE;
  if (step.do === "label") return work === "spec" && step.label !== "bug";
  if (step.do === "conflict") return model.specPulls.some(({ pull }) => pull.merged);
  return ["unlabel", "unassign", "close", "deleteComment", "push"].includes(step.do);
}

function checkRequestsCarriedOut(model) {
  for (const { act, sureOf: work } of model.requests.filter(({ act, sureOf }) => sureOf && act.delivered)) {
    const isDisturbed = model.acts.some(({ time, step }) => time > act.time && mayTakeBack(model, work, step));
    const isDue = model.isReadyFor(work) && !isDisturbed && (work === "spec" || isSpecSettled(model));
    // Work that was under way when the request came may count for it.
    const wasDone = model.calls.some(({ task, time }) => task === work && (time > act.time || act.step.during));
    require(
      !isDue || wasDone,
      "3 a request was never carried out",
      `${work}, asked by ${act.step.says ?? act.step.whom ?? act.step.label}`,
    );
  }
}

/** Even if its event was lost, a maintainer's request for work is never a thread's last word. */
function checkLastWord(model) {
  for (const { act, works, sureOf } of model.requests.filter(({ act }) => act.step.do === "comment")) {
    const thread = model.thread(act.number);
    const { id, created_at } = act.event.payload.comment;
    const isLast = thread.comments.at(-1)?.id === id && thread.updatedAt === created_at;
    const isDue = isOpen(thread) && (sureOf || works.includes("pr-comment"));
    require(!(isDue && isLast), "3 a command was never answered", act.step.says);
  }
}

/** GitHub withholds these events from a pull request with a conflict, so they count however they were delivered. */
function checkRequestsOnPull(model, { number, pull }) {
  const acts = model.acts.filter((act) => act.number === number && act.step.by === MAINTAINER && !act.step.during);
  for (const { step, time } of acts) {
    const isMention = step.do === "review" && step.says === "mention" && !pull.fork;
    const isLabel = step.do === "label" && step.label === "oz-review";
    if (!(isMention || isLabel) || model.since(time, "close", "deleteComment").length) continue;
    const task = isMention ? "pr-comment" : "review";
    const wasDone = model.calls.some((call) => call.task === task && call.number === number && call.time > time);
    require(wasDone, "3 a request on a pull request was never carried out", `${task} of #${number}`);
  }
}

function checkWarning(model, thread) {
  const { number, author, pull, events } = thread;
  const steps = model.acts.filter((act) => act.number === number).map(({ step }) => step);
  const isApproved = steps.some((step) => step.by === MAINTAINER && step.verdict === "APPROVE");
  require(!(isApproved && isWarned(thread)), "9 a warning outlasts a maintainer's approval", `#${number}`);

  const hasOtherGrounds = author === MAINTAINER || isApproved || events.some(({ event }) => event === "reopened") ||
    model.issue.events.some(({ label }) => label === READY.implementation);
  const hasGainedCode = model.letThrough.has(number) && pull.files.some(({ path }) => path.endsWith(".js"));
  const isOwed = hasGainedCode && !hasOtherGrounds && !model.deleted.some((comment) => comment.number === number);
  require(!isOwed || isWarned(thread), "9 a pull request gained code and was not warned", `#${number}`);
}

function checkVerdict(model, thread) {
  const verdict = byOzma(thread.pull.reviews).findLast(({ state }) => state !== "COMMENTED");
  if (verdict?.state !== "APPROVED") return;
  const read = model.calls.filter(({ task, number }) => task === "review" && number === thread.number);
  for (const { word, kind } of model.texts.filter(({ kind }) => ["code", "bug", "docs"].includes(kind))) {
    if (!thread.pull.files.some(({ path }) => path.includes(word))) continue;
    const wasShown = read.some(({ prompt }) => prompt.includes(kind === "docs" ? `said ${word}` : `("${word}")`));
    require(wasShown, "8 an approval stands over lines that were not read", `#${thread.number}`);
    require(kind !== "bug", "8 an approval stands over a critical finding", `#${thread.number}`);
  }
}

/** Also a reply that came while Ozma was still writing its questions. */
function checkNothingLeftUnread(model) {
  const { issue } = model;
  const reply = model.texts.findLast(({ by, number }) => by === issue.author && number === ISSUE);
  const { step, delivered } = model.acts.find(({ time }) => time === reply.time);
  const isOwed = delivered && step.during && !step.says && isOpen(issue) && isAskedByOzma(issue) &&
    !model.since(0, "close", "unlabel", "deleteComment").length;
  require(!isOwed || model.wasRead(reply), "4 a reply during the work was not read", reply.kind);
}

export function checkAtRest(model) {
  checkNothingLeftUnread(model);
  checkRequestsCarriedOut(model);
  checkLastWord(model);
  for (const thread of model.pulls.filter(isOpen)) {
    checkRequestsOnPull(model, thread);
    checkWarning(model, thread);
    checkVerdict(model, thread);
  }
  for (const thread of model.threads) {
    const claimsWork = byOzma(thread.comments).some(({ body }) => body.includes('"status":"working"'));
    require(!claimsWork, "12 a comment says that work is under way", `#${thread.number}`);
  }
  const hasUnassignedPerson = model.issue.events.some(({ event, actor, assignee }) =>
    event === "unassigned" && actor === BOT && assignee !== HANDLE
  );
  require(!hasUnassignedPerson, "1 a person was unassigned");
}
