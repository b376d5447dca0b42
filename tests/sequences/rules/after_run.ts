// What must hold after each run.

import { BOT } from "../../support/world.ts";
import { fileFor } from "../agent.ts";
import { ISSUE, MAINTAINER, READY, RUNS_CODE } from "../model.ts";
import { isAskedByOzma, isOpen, isWarned, postsOn, visibleText } from "../page.ts";
import { require } from "./violation.ts";

const LIFE_CYCLE_LABELS = [...Object.values(READY), "needs-info", "triaged", "oz-review"];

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
  require(model.wasRead(answer), "4 the reporter's answer was not read", answer.kind);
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
  const isLetThrough = isOpen(thread) && !isWarned(thread);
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
