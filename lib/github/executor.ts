/** The only code that writes to GitHub. Applying an effect twice changes nothing the second time. */

import type { EffectKind } from "../config/config.ts";
import { codeList } from "../markdown/parts.ts";
import { Failure } from "../stops.ts";
import { message } from "../wording.ts";
import { describeEffect } from "./describe_effect.ts";
import { type Client, ensure, isFault } from "./client.ts";
import { type Effect, KIND_OF_EFFECT, type PushEffect, type Receipt, type RecordEffect } from "./effects.ts";
import { hasName, type Issue } from "./model.ts";
import type { Reader } from "./reader.ts";
import type { Signature } from "./signature.ts";
import { ThreadReader } from "./thread_reader.ts";
import { deleteComment, ensureComment, resolveThread } from "./writes/comments.ts";
import { ensureIssue } from "./writes/issues.ts";
import { ensurePullRequest, requestReviewers } from "./writes/pull_requests.ts";
import { ensureReaction } from "./writes/reactions.ts";
import { dismissReview, ensureReview } from "./writes/reviews.ts";

/** What a request may write: its manifest's kinds of effect, and the branch that its task claimed. */
export interface WriteLimits {
  readonly kinds: readonly EffectKind[];
  readonly branch?: string;
  readonly secondBranch?: string;
  /** For an agent's work: the only issue or pull request, beside that of the branch. */
  readonly thread?: number;
}

async function isWithin(
  { kinds, branch, secondBranch, thread }: WriteLimits,
  effect: Effect,
  reader: Reader,
): Promise<boolean> {
  if (effect.type !== "react" && !kinds.includes(KIND_OF_EFFECT[effect.type])) return false;
  const staysOnThread = !thread || branch !== undefined || !("number" in effect) || effect.number === thread;
  if (!staysOnThread && effect.type !== "issue") return false;
  return effect.type !== "push" ||
    ([branch, secondBranch].includes(effect.branch) && effect.branch !== await reader.defaultBranch());
}

/** Applies one effect. Resolves to `undefined` where GitHub declined something that the work can do without. */
export type Execute = (effect: Effect, signature: Signature, limits: WriteLimits) => Promise<Receipt | undefined>;

/** The writes that go through git. */
export interface GitWrites {
  push(effect: PushEffect, signature: Signature): Promise<void>;
  record(effect: RecordEffect): Promise<void>;
}

export function executor(client: Client, reader: Reader, git: GitWrites): Execute {
  const { issues, pulls } = client.octokit;
  return async (effect, signature, limits) => {
    if (!await isWithin(limits, effect, reader)) {
      throw new Failure(message("errors.write_not_allowed", { items: codeList([describeEffect(effect)]) }));
    }
    switch (effect.type) {
      case "comment":
        return await ensureComment(client, effect, signature);
      case "delete_comment":
        return await deleteComment(client, effect);
      case "react":
        return await ensureReaction(client, effect);
      case "label":
        return await changeLabels(client, effect);
      case "unassign": {
        const answer = await ensure(
          issues.removeAssignees({ ...client.repo, issue_number: effect.number, assignees: [effect.login] }),
          checkAgain(client, effect, ({ assignees }) => !hasName(assignees, effect.login)),
        );
        return { commentCount: answer?.data.comments };
      }
      case "request_reviewers":
        return await requestReviewers(client, effect.number, effect.reviewers);
      case "close": {
        const answer = await ensure(
          pulls.update({ ...client.repo, pull_number: effect.number, state: "closed" }),
          checkAgain(client, effect, ({ open }) => !open),
        );
        return { commentCount: answer?.data.comments };
      }
      case "reopen":
        return await pulls.update({ ...client.repo, pull_number: effect.number, state: "open" }).then(
          () => ({}),
          (error) => {
            // 422: its branch has changed or gone. A missing permission is no reason to give the pull request up.
            if (!isFault(error, "refused") || error.status !== 422) throw error;
            return undefined;
          },
        );
      case "review":
        return await ensureReview(client, reader.thread(effect.number), effect, signature);
      case "dismiss_review":
        return await dismissReview(client, effect, signature);
      case "resolve_thread":
        return await resolveThread(client, effect, signature);
      case "push":
        await git.push(effect, signature);
        return { branch: effect.branch };
      case "record_run":
        await git.record(effect);
        return {};
      case "issue":
        return await ensureIssue(client, effect, signature);
      case "pull_request":
        return await ensurePullRequest(client, effect, signature);
    }
  };
}

/** For a write that got no clear answer: reads the thread anew, and tests whether the write took place. */
function checkAgain(
  client: Client,
  { number }: { number: number },
  test: (issue: Issue) => boolean,
): () => Promise<boolean> {
  return () => new ThreadReader(client, number).issue().then((issue) => issue !== undefined && test(issue));
}

async function changeLabels(client: Client, effect: Extract<Effect, { type: "label" }>): Promise<Receipt> {
  const { issues } = client.octokit;
  const issue = { ...client.repo, issue_number: effect.number };
  await Promise.all(effect.create.map((label) =>
    issues.createLabel({ ...client.repo, ...label }).catch((error) => {
      // 422: it exists by now.
      if (!isFault(error, "refused") || error.status !== 422) throw error;
    })
  ));
  // Adding and removing, never setting: that would overwrite what a person did meanwhile.
  await Promise.all([
    effect.add.length && issues.addLabels({ ...issue, labels: [...effect.add] }),
    ...effect.remove.map((name) =>
      ensure(issues.removeLabel({ ...issue, name }), checkAgain(client, effect, ({ labels }) => !hasName(labels, name)))
    ),
  ]);
  return {};
}

/** Stands in for the executor when nothing may be written. */
export function dryRunExecutor(repositoryUrl: string): Execute {
  return (effect) => {
    if (effect.type === "pull_request") {
      return Promise.resolve({
        url: `${repositoryUrl}/${effect.number ? `pull/${effect.number}` : `compare/${effect.branch}`}`,
      });
    }
    if (effect.type === "push") return Promise.resolve({ branch: effect.branch });
    if (effect.type === "request_reviewers") return Promise.resolve({ reviewers: effect.reviewers });
    return Promise.resolve(effect.type === "review" ? { event: effect.event } : {});
  };
}
