/** From an event to the request that it makes, if any. Pure: whoever asked is checked later, against GitHub. */

import { WORKFLOW_NAMES, type WorkflowName } from "../config/workflow_names.ts";
import { hasName, type Issue, type Pull, sameName, toComment, toIssue, toPerson, toPull } from "../github/model.ts";
import { type Message, message } from "../wording.ts";
import { NEEDS_INFO, PLAN_APPROVED, READY_TO_IMPLEMENT, READY_TO_SPEC, REVIEW_LABEL } from "../lifecycle/names.ts";
import {
  isByPerson,
  isTriaged,
  isUnwantedBot,
  policyRequest,
  readyFor,
  type Request,
  requestIn,
  requestOf,
  type Vocabulary,
} from "./request.ts";
import { type Environment, EnvironmentError, wholeNumber } from "../action/environment.ts";
import type { GitHubEvent, Payload } from "../action/event.ts";

export type Entrypoint = WorkflowName | "auto";
export type Route = { readonly request: Request } | { readonly ignored: Message };
type Where = Pick<Environment, "repository" | "botLogin" | "runId" | "number">;

function seenOf({ title, body, labels, author }: Issue): Pick<Request, "seen" | "author"> {
  return { seen: { title, body, labels }, author };
}

function issueEvent(
  { action, sender, label, assignee }: Payload,
  issue: Issue,
  vocabulary: Vocabulary,
): Request | undefined {
  const by = toPerson(sender);
  const common = { number: issue.number, by, at: issue.updatedAt, ...seenOf(issue) };
  if (action === "opened") {
    const wanted = !isTriaged(issue.labels, vocabulary) && !isUnwantedBot(issue, vocabulary);
    return wanted ? { ...common, workflow: "triage", cause: "opened", key: "opened" } : undefined;
  }
  if (by?.bot) return undefined;
  const { handle } = vocabulary.agent;
  if (action === "assigned" && sameName(assignee?.login, handle)) {
    return {
      ...common,
      workflow: readyFor(issue.labels) ?? "unready-assignment",
      cause: "assignment",
      key: `assignment:${issue.updatedAt}`,
    };
  }
  const added = [READY_TO_SPEC, READY_TO_IMPLEMENT].find((name) => action === "labeled" && sameName(label?.name, name));
  if (!added) return undefined;
  const workflow = (hasName(issue.assignees, handle) && readyFor([...issue.labels, added])) || "announce-ready";
  return { ...common, workflow, cause: "label", key: `${added}:${issue.updatedAt}`, argument: added };
}

function conversationComment(
  payload: Payload,
  issue: Issue,
  { botLogin }: Where,
  vocabulary: Vocabulary,
): Request | undefined {
  if (payload.action !== "created" || !payload.comment) return undefined;
  const comment = toComment(payload.comment, botLogin, issue.number);
  const request = requestIn(comment, "conversation", issue.isPull ? undefined : issue.labels, vocabulary);
  const isReply = !issue.isPull && hasName(issue.labels, NEEDS_INFO) && isByPerson(comment) &&
    sameName(comment.author?.login, issue.author?.login);
  const reply: Request | undefined = isReply
    ? { ...requestOf(comment, "conversation"), ...seenOf(issue), workflow: "triage", cause: "reply" }
    : undefined;
  // A reporter often mentions the handle while answering it.
  if (!request || (reply && (request.workflow === "triage" || request.workflow === "answer"))) return reply;
  return { ...request, ...seenOf(issue), ifRefused: reply };
}

function pullRequestEvent(
  { action = "", sender, label, requested_reviewer }: Payload,
  pull: Pull,
  vocabulary: Vocabulary,
): Request | undefined {
  const by = toPerson(sender);
  const cause = ["opened", "reopened", "ready_for_review"].includes(action)
    ? "opened"
    : ["edited", "synchronize"].includes(action)
    ? "changed"
    : undefined;
  if (cause) return pull.merged ? undefined : policyRequest(pull, { cause, by, reopened: action === "reopened" });
  if (by?.bot) return undefined;
  const common = {
    number: pull.number,
    by,
    at: pull.updatedAt,
    author: pull.author,
    head: pull.head,
    key: `${action}:${pull.updatedAt}:${pull.head.slice(0, 12)}`,
  };
  if (action === "labeled" && sameName(label?.name, PLAN_APPROVED)) {
    return { ...common, workflow: "plan-approved", cause: "label" };
  }
  if (action === "labeled" && sameName(label?.name, REVIEW_LABEL)) {
    return { ...common, workflow: "review", cause: "label" };
  }
  const asksHandle = action === "review_requested" && sameName(requested_reviewer?.login, vocabulary.agent.handle);
  return asksHandle ? { ...common, workflow: "review", cause: "review_request" } : undefined;
}

function threadRequest(
  { name, payload }: GitHubEvent,
  pull: Pull | undefined,
  where: Where,
  vocabulary: Vocabulary,
): Request | undefined {
  const issue = payload.issue && toIssue(payload.issue);
  if (name === "issues" && issue) return issueEvent(payload, issue, vocabulary);
  if (name === "issue_comment" && issue) return conversationComment(payload, issue, where, vocabulary);
  if (!pull) return undefined;
  if (name === "pull_request" || name === "pull_request_target") return pullRequestEvent(payload, pull, vocabulary);
  const inline = name === "pull_request_review_comment" && payload.action === "created" ? payload.comment : undefined;
  const said = inline ??
    (name === "pull_request_review" && payload.action === "submitted" ? payload.review : undefined);
  const request = said &&
    requestIn(toComment(said, where.botLogin, pull.number), inline ? "inline" : "review", undefined, vocabulary);
  return request && { ...request, author: pull.author };
}

/** Only someone with write access can start one of these, so nobody needs checking. */
function namedRequest({ name, payload }: GitHubEvent, entrypoint: Entrypoint, where: Where): Request | undefined {
  if (!["schedule", "workflow_dispatch", "repository_dispatch"].includes(name)) return undefined;
  const inputs = name === "workflow_dispatch" ? payload.inputs : undefined;
  const named = entrypoint === "auto" ? inputs?.workflow || (name === "schedule" ? "sweep" : "auto") : entrypoint;
  const number = where.number ?? wholeNumber("The number input", inputs?.number ? String(inputs.number) : undefined);
  if (named === "auto" && !number) return undefined;
  const workflow = WORKFLOW_NAMES.find((known) => known === named);
  if (!workflow) {
    throw new EnvironmentError(
      `A manual run needs a workflow, and got "${named}". Give one of: ${WORKFLOW_NAMES.join(", ")}.`,
    );
  }

  const common = { workflow, key: `run:${where.runId || Date.now()}`, by: toPerson(payload.sender) };
  if (workflow === "sweep" || workflow === "learn") {
    return { ...common, number: 0, cause: name === "schedule" ? "schedule" : "manual" };
  }
  if (number) return { ...common, number, cause: "manual" };
  if (name !== "workflow_dispatch") return undefined;
  throw new EnvironmentError(
    `A manual run of ${workflow} needs an issue or pull request. Set the action's number input (OZMA_NUMBER).`,
  );
}

/** An entrypoint other than `auto` takes only its own part of a request. */
function partFor(entrypoint: Entrypoint, request: Request | undefined): Request | undefined {
  if (!request || entrypoint === "auto") return request;
  return request.workflow === entrypoint
    ? { ...request, ifAllowed: undefined, ifRefused: undefined }
    : partFor(entrypoint, request.ifAllowed ?? request.ifRefused);
}

export function route(event: GitHubEvent, entrypoint: Entrypoint, where: Where, vocabulary: Vocabulary): Route {
  const { name, payload } = event;
  const pull = payload.pull_request && toPull(payload.pull_request, where.repository);
  const whole = /^(issue|pull_request)/.test(name)
    ? threadRequest(event, pull, where, vocabulary)
    : namedRequest(event, entrypoint, where);
  // Until the config says which labels mean "triaged", a mention may turn out to be a question.
  const undecided = !vocabulary.triage && entrypoint === "answer" && whole?.cause === "mention";
  const request = undecided ? whole : partFor(entrypoint, whole);
  if (!request) {
    const action = typeof payload.action === "string" ? `.${payload.action}` : "";
    return { ignored: message("skipped.not_our_event", { event: name + action, workflow: entrypoint }) };
  }
  const readOnly = pull && name !== "pull_request_target" &&
    (pull.fork || sameName(payload.sender?.login, "dependabot[bot]"));
  // Letting a bot's pull request through takes no write.
  if (readOnly && !pull.fork && request.workflow === "enforce") {
    return { request: { ...request, ifAllowed: undefined } };
  }
  return readOnly ? { ignored: message("skipped.read_only_fork") } : { request };
}
