// The rules that hold after any sequence, as checks on the page and on what the agent was shown. Each message starts with
// its rule's number. Refusals by GitHub (10) are the fault matrix's, and git's details (6, 7) have their own tests.

import { BOT } from "../support/world.ts";
import { visibleText } from "./acts.ts";
import { fileFor } from "./agent.ts";
import { HANDLE, ISSUE, MAINTAINER, READY } from "./model.ts";

export class Violation extends Error {
  constructor(rule, detail = "") {
    super(`${rule}${detail && `: ${detail}`}`);
    this.rule = rule;
  }
}

function require(holds, rule, detail) {
  if (!holds) throw new Violation(rule, detail);
}

const LIFE_CYCLE_LABELS = [...Object.values(READY), "needs-info", "triaged", "oz-review"];
const RUNS_CODE = ["spec", "implementation", "pr-comment"];
const byOzma = (posts) => posts.filter(({ author }) => author === BOT);
const postsOn = ({ comments, pull }) => byOzma([...comments, ...pull?.reviews ?? [], ...pull?.inlineComments ?? []]);
const isOpen = ({ state }) => state === "open";
const isAskedByOzma = ({ labels, events }) =>
  labels.includes("needs-info") && events.findLast(({ label }) => label === "needs-info").actor === BOT;
const wasRead = (model, { word }) => model.calls.some(({ task, prompt }) => task === "triage" && prompt.includes(word));
const wasWarned = ({ comments }) => byOzma(comments).some(({ body }) => body.includes("enforce-pr-issue-state"));

// What the agent is given

/** The requests that the call could be answering. Something said is answered by its own event, or after it. */
function openRequests(model, run, { task, number }) {
  const isDue = ({ act, isSaid }) => !isSaid || act.delivered || run.act.step.do === "sweep";
  return model.requests.filter((request) =>
    request.act.number === number && request.works.includes(task) && !request.answered?.includes(task) && isDue(request)
  );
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

  const goAhead = (own ?? asked.at(-1)).act.time;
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

// After each run

function checkPeoplesWork(model) {
  for (const [number, { title, body }] of model.written) {
    const thread = model.thread(number);
    require(thread.title === title && thread.body.startsWith(body), "1 a person's text was replaced", `#${number}`);
  }
  for (const [number, commits] of model.commits) {
    const { pull, state } = model.thread(number);
    const isKept = state !== "open" || commits.every((commit) => pull.commits.includes(commit));
    require(isKept, "1 a person's commit was dropped", `#${number}`);
  }
  for (const { number, events } of model.threads) {
    const labels = events.filter(({ label }) => label && !LIFE_CYCLE_LABELS.includes(label));
    const undoing = labels.find((event, index) => {
      const before = labels.slice(0, index).findLast(({ label }) => label === event.label);
      return event.actor === BOT && before && before.actor !== BOT;
    });
    require(!undoing, "1 a person's label was undone", `${undoing?.label} on #${number}`);
  }
}

function checkPosts(model, run) {
  for (const thread of model.threads) {
    const { number, author, body } = thread;
    const posts = postsOn(thread).filter(({ id }) => !run.postsBefore.has(id));
    const isOzmasText = author === BOT && !model.written.has(number);
    for (const post of [...posts, ...isOzmasText ? [{ body }] : []]) {
      require(!/(^|\s)@victim|^\/lgtm/m.test(post.body), "11 the agent's text is live", `#${number}`);
    }
    const texts = posts.map(({ body }) => visibleText(body));
    const isUnprompted = (time) =>
      run.act.step.do === "sweep" &&
      model.acts.every(({ time: at, step, delivered }) =>
        ["sweep", "deleteComment"].includes(step.do) || (at < time && (delivered || step.do === "openIssue"))
      );
    const isRepost = model.deleted.some((gone) =>
      gone.number === number && gone.time <= run.began && texts.includes(gone.text) && isUnprompted(gone.time)
    );
    require(!isRepost, "1 a deleted comment was posted again", `#${number}`);

    const isTakenUp = model.pulls.some((pull) => isOpen(pull) && new RegExp(`#${number}\\b`).test(pull.body));
    const invites = texts.some((text) => text.includes("Contributions are welcome"));
    require(!(invites && isTakenUp), "12 contributions were invited beside an open pull request");
    const claimsApproval = texts.some((text) => /plan in .* is approved/.test(text));
    const hasApproval = model.pulls.some((pull) => model.approvalOf(pull)) || run.calls.length > 0;
    require(!claimsApproval || hasApproval, "12 a plan was called approved that is not");
  }
}

/** Whether people did anything during the call that may take the work back, or get in its way. */
function wasDisturbed(model, { time, number, task }) {
  const acts = model.since(time, "unlabel", "unassign", "close", "push", "reopen", "retarget");
  const isSpecSettled = task === "spec" && model.specPulls.some((thread) => model.approvalOf(thread));
  return acts.length > 0 || isSpecSettled || !isOpen(model.thread(number));
}

function checkPaidWork(model, run) {
  for (const call of run.calls.filter(({ task }) => RUNS_CODE.includes(task))) {
    const holdsIt = ({ pull }) =>
      pull.files.some(({ path, patch }) => path === fileFor(call) && (patch ?? call.word).includes(call.word));
    const isOffered = postsOn(model.thread(call.number)).some(({ body }) => body.includes(call.word));
    const isPublished = isOffered || model.pulls.some((thread) => isOpen(thread) && holdsIt(thread));
    require(isPublished || wasDisturbed(model, call), "5 paid work was not published", call.task);
    if (isPublished) { for (const request of call.answers) (request.answered ??= []).push(call.task); }
  }
}

function checkAnswerWasRead(model, run) {
  const { answer } = run;
  if (!answer || !isOpen(model.issue) || model.since(run.began, "unlabel", "edit", "close").length) return;
  require(wasRead(model, answer), "4 the reporter's answer was not read", answer.kind);
}

function checkAdmission(model, run) {
  for (const thread of model.pulls) {
    const { number, events } = thread;
    const wasClosed = events.some(({ event, actor, id }) =>
      event === "closed" && actor === BOT && !run.postsBefore.has(id)
    );
    require(
      !(wasClosed && model.letThrough.has(number)),
      "9 a pull request that was let through was closed",
      `#${number}`,
    );
  }
  const thread = run.offered;
  const wasLeftAlone = !model.acts.some(({ time }) => time > run.began) && run.isAlone;
  if (!thread || !wasLeftAlone) return;
  const isLetThrough = isOpen(thread) && !wasWarned(thread);
  if (isLetThrough) model.letThrough.add(thread.number);
  const paths = thread.pull.files.map(({ path }) => path);
  const namesIssue = thread.body.includes(`#${ISSUE}`) || paths.some((path) => path.startsWith("specs/"));
  const qualifies = thread.author === MAINTAINER || paths.every((path) => path.endsWith(".md")) ||
    (namesIssue && model.isReadyFor("implementation"));
  const isInvitedSpec = paths.every((path) => path.startsWith("specs/"));
  require(
    isLetThrough === qualifies || isInvitedSpec,
    "9 admission does not follow the issue as it is now",
    `#${thread.number}`,
  );
}

/** What the checks need to know of the moment before a run. */
export function noteBeforeRun(model, act) {
  const ids = model.threads.flatMap((thread) => [...postsOn(thread), ...thread.events]).map(({ id }) => id);
  const thread = model.thread(act.number);
  const isFresh = act.time === model.time && !act.delivered;
  const text = model.texts.findLast(({ time }) => time === act.time);
  const isAnswer = act.number === ISSUE && text?.by === thread.author && !act.step.says && isOpen(thread) &&
    isAskedByOzma(thread) && act.event.payload.issue.labels.some(({ name }) => name === "needs-info") &&
    !model.since(act.time, "edit").length;
  return {
    postsBefore: new Set(ids),
    answer: isAnswer ? text : undefined,
    offered: isFresh && act.step.do === "openPull" ? thread : undefined,
  };
}

export function checkRun(model, run) {
  const wasRaced = model.since(run.began, "push", "merge").length > 0;
  require(run.outcome !== "failed" || wasRaced, "3 a run failed with nothing wrong", run.notes);
  checkPeoplesWork(model);
  checkPosts(model, run);
  checkPaidWork(model, run);
  checkAnswerWasRead(model, run);
  checkAdmission(model, run);
}

// Once nothing more happens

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

function checkRequestsCarriedOut(model) {
  for (const { act, sureOf: work } of model.requests.filter(({ act, sureOf }) => sureOf && act.delivered)) {
    const takesBack = ({ step }) =>
      step.do !== "label" && step.do !== "assign" || step.whom === "noor" ||
      (work === "spec" && step.do === "label" && step.label !== "bug");
    const kinds = ["unlabel", "unassign", "close", "deleteComment", "assign", "label", "push", "conflict"];
    const isDisturbed = model.since(act.time, ...kinds).some((later) =>
      later.step.do === "conflict" ? model.specPulls.some(({ pull }) => pull.merged) : takesBack(later)
    );
    const isDue = model.isReadyFor(work) && !isDisturbed && (work === "spec" || isSpecSettled(model));
    // Work that was under way when the request came may count for it.
    const wasDone = model.calls.some(({ task, time }) =>
      task === work && (time > act.time || (act.step.during && time > 0))
    );
    require(
      !isDue || wasDone,
      "3 a request was never carried out",
      `${work}, asked by ${act.step.says ?? act.step.whom ?? act.step.label}`,
    );
  }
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
  require(!isOwed || wasRead(model, reply), "4 a reply during the work was not read", reply.kind);
}

export function checkAtRest(model) {
  checkNothingLeftUnread(model);
  checkRequestsCarriedOut(model);
  for (const thread of model.pulls.filter(isOpen)) checkVerdict(model, thread);
  for (const thread of model.threads) {
    const claimsWork = byOzma(thread.comments).some(({ body }) => body.includes('"status":"working"'));
    require(!claimsWork, "12 a comment says that work is under way", `#${thread.number}`);
  }
  const hasSteppedBack = model.issue.events.some(({ event, actor, assignee }) =>
    event === "unassigned" && actor === BOT && assignee !== HANDLE
  );
  require(!hasSteppedBack, "1 a person was unassigned");
}
