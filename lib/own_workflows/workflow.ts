/** An own workflow behind the interface that every workflow has. */

import type { OwnWorkflow } from "../config/own_workflows/definition.ts";
import type { Workflow } from "../engine/workflow.ts";
import { recheckDestination } from "../lifecycle/publishing.ts";
import { type Answer, answerSchema } from "./answer.ts";
import { divide } from "./changes.ts";
import { decide, type Now } from "./decide.ts";
import { type Facts, gather, ownBranch, readThread } from "./gather.ts";
import { missedBy } from "./missed.ts";
import { pathMatcher } from "./path_matcher.ts";
import { recordOf } from "./schedule.ts";

export function workflowOf(own: OwnWorkflow): Workflow<Facts, Answer, Now> {
  const matchers = [own.writes.push, own.writes.pull_request].map(pathMatcher);
  return {
    gather: (context, request) => gather(context, own, request),
    missed: own.mistakes === undefined ? missedBy(own) : undefined,
    agent: {
      answer: answerSchema(own),
      keeps: (path) => matchers.some((matches) => matches(path)),
      secondBranch: (run, { number }) => own.writes.pull_request.length ? ownBranch(run, own, number) : undefined,

      async readAgain(context, facts, { change }) {
        const { request, destination } = facts;
        const [thread, issues, { proposal, ...changes }] = await Promise.all([
          readThread(context, own, request),
          own.writes.issue ? context.github.issuesOf(own.name) : [],
          divide(context, own, facts, change),
        ]);
        const landing = destination && await recheckDestination(context, { destination, key: request.key }, proposal);
        return { thread, landing, issue: issues.find(({ open }) => open), ...changes };
      },

      decide: (run, facts, result, now) => decide(run, own, facts, result, now),
      record: ({ scheduled }, ending) => scheduled && recordOf(own, scheduled, ending),
    },
  };
}
