/** Each thread's history, as GitHub would show it, built up from people's posts and Ozma's writes. */

import { type Activity, plainText, type Post, type Thread, type WorkflowRun, type Write } from "./report.ts";

export const REVIEW_VERBS = {
  COMMENT: "reviewed",
  APPROVE: "approved these changes",
  REQUEST_CHANGES: "requested changes",
};

const PAST_TENSES: Partial<Record<Write["effect"], (names: string) => string>> = {
  close: () => "closed this",
  reopen: () => "reopened this",
  unassign: (login) => `unassigned ${login}`,
  request_reviewers: (logins) => `requested a review from ${logins}`,
};

export function post(author: string | null | undefined, verb: string, markdown: string | null): Post {
  return { type: "post", author: author ?? "ghost", verb, body: plainText(markdown ?? ""), earlier: [] };
}

export function threadState(isOpen: boolean, pull?: { merged: unknown; draft: boolean } | null): Thread["state"] {
  if (pull?.merged) return "merged";
  if (!isOpen) return "closed";
  return pull?.draft ? "draft" : "open";
}

export class Timeline {
  readonly threads: Thread[] = [];
  readonly #comments = new Map<string, Post>();
  /** Pushes to branches that have no pull request yet. */
  readonly #pushes = new Map<string, Activity[]>();

  constructor(private readonly botLogin: string) {}

  find(number: number | undefined): Thread | undefined {
    return this.threads.find((thread) => thread.number === number);
  }

  /** Ozma may go on to edit it, delete it or react to it. */
  add(thread: Thread, id: number | string, item: Post | Activity): void {
    thread.items.push(item);
    if (item.type === "post") this.#comments.set(String(id), item);
  }

  record(runs: readonly WorkflowRun[]): void {
    for (const { workflow, entries } of runs) {
      for (const entry of entries) if (entry.type === "write") this.#record(entry, workflow);
    }
  }

  #record(write: Write, workflow: WorkflowRun["workflow"]): void {
    const { effect, number = 0, branch, title = "", body = plainText(""), added = [], removed = [] } = write;
    const author = this.botLogin;
    const posted = (verb: string): Post => ({ ...post(author, verb, ""), workflow, body, findings: write.findings });
    const activity = (text: string, more = {}): Activity => ({ type: "activity", author, text, ...more });

    if (effect === "push") {
      const push = activity(`pushed “${title.split("\n")[0]}”`, { diff: write.diff });
      const pull = this.threads.findLast((thread) => thread.branch === branch);
      if (pull) pull.items.push(push);
      else this.#pushes.set(branch!, [push]);
      return;
    }
    const thread = this.find(number);
    const isDescription = effect === "pull_request" || (effect === "issue" && write.title !== undefined);
    if (isDescription && !thread) {
      const items = [posted("opened this"), ...this.#pushes.get(branch!) ?? []];
      return void this.threads.push({ number, branch, title, state: "open", labels: [], items });
    }
    if (!thread) return;

    const known = isDescription ? thread.items[0] as Post : this.#comments.get(write.comment ?? "");
    if (effect === "react") {
      const target = write.comment ? known : thread.items[0] as Post;
      if (target) target.seen = true;
    } else if (effect === "delete_comment") {
      if (known) known.deleted = true;
    } else if (known) {
      known.earlier.push(known.body);
      Object.assign(known, { body, workflow });
      thread.title = title || thread.title;
    } else if (effect === "issue") {
      thread.items.push(posted("commented"));
    } else if (effect === "comment") {
      this.add(thread, write.comment!, posted("commented"));
    } else if (effect === "review") {
      thread.items.push(posted(REVIEW_VERBS[write.verdict!]));
    } else if (effect === "label") {
      if (added.length) thread.items.push(activity("added", { labels: added }));
      if (removed.length) thread.items.push(activity("removed", { labels: removed }));
      thread.labels = [...thread.labels.filter((label) => !removed.includes(label)), ...added];
    } else if (body.markdown) {
      thread.items.push(posted(effect === "resolve_thread" ? "resolved a conversation" : "dismissed a review"));
    } else {
      if (effect === "close" || effect === "reopen") thread.state = effect === "close" ? "closed" : "open";
      thread.items.push(activity(PAST_TENSES[effect]?.([...added, ...removed].join(", ")) ?? write.summary));
    }
  }
}
