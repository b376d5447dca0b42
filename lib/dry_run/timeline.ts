/** Each thread's history, as GitHub would show it, built up from people's posts and Ozma's writes. */

import { type Activity, plainText, type Post, type Thread, type WorkflowRun, type Write } from "./report.ts";

export const REVIEW_VERBS = {
  COMMENT: "reviewed",
  APPROVE: "approved these changes",
  REQUEST_CHANGES: "requested changes",
};

const POST_VERBS: Partial<Record<Write["effect"], string>> = {
  issue: "commented",
  resolve_thread: "resolved a conversation",
  dismiss_review: "dismissed a review",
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

  #record(write: Write, workflow: string): void {
    if (write.effect === "push") return this.#recordPush(write);
    const isDescription = write.effect === "pull_request" || (write.effect === "issue" && write.title !== undefined);
    if (isDescription) return this.#recordDescription(write, workflow);
    const thread = this.find(write.number ?? 0);
    if (thread) this.#recordOnThread(thread, write, workflow);
  }

  #recordPush({ branch, title = "", diff }: Write): void {
    const push = this.#activity(`pushed “${title.split("\n")[0]}”`, { diff });
    const pull = this.threads.findLast((thread) => thread.branch === branch);
    if (pull) pull.items.push(push);
    else this.#pushes.set(branch!, [push]);
  }

  #recordDescription(write: Write, workflow: string): void {
    const { number = 0, branch, title = "" } = write;
    const thread = this.find(number);
    if (thread) {
      edit(thread.items[0] as Post, write, workflow);
      thread.title = title || thread.title;
      return;
    }
    const items = [this.#post("opened this", write, workflow), ...this.#pushes.get(branch!) ?? []];
    this.threads.push({ number, branch, title, state: "open", labels: [], items });
  }

  #recordOnThread(thread: Thread, write: Write, workflow: string): void {
    const { effect, added = [], removed = [] } = write;
    const comment = this.#comments.get(write.comment ?? "");
    const verb = effect === "review" ? REVIEW_VERBS[write.verdict!] : POST_VERBS[effect];
    if (effect === "react") {
      const target = write.comment ? comment : thread.items[0] as Post;
      if (target) target.seen = true;
    } else if (effect === "delete_comment") {
      if (comment) comment.deleted = true;
    } else if (effect === "comment") {
      if (comment) edit(comment, write, workflow);
      else this.add(thread, write.comment!, this.#post("commented", write, workflow));
    } else if (effect === "label") {
      if (added.length) thread.items.push(this.#activity("added", { labels: added }));
      if (removed.length) thread.items.push(this.#activity("removed", { labels: removed }));
      thread.labels = [...thread.labels.filter((label) => !removed.includes(label)), ...added];
    } else if (verb) {
      thread.items.push(this.#post(verb, write, workflow));
    } else {
      if (effect === "close" || effect === "reopen") thread.state = effect === "close" ? "closed" : "open";
      thread.items.push(this.#activity(PAST_TENSES[effect]?.([...added, ...removed].join(", ")) ?? write.summary));
    }
  }

  #post(verb: string, { body = plainText(""), findings }: Write, workflow: string): Post {
    return { ...post(this.botLogin, verb, ""), workflow, body, findings };
  }

  #activity(text: string, more?: Pick<Activity, "diff" | "labels">): Activity {
    return { type: "activity", author: this.botLogin, text, ...more };
  }
}

function edit(posted: Post, { body = plainText("") }: Write, workflow: string): void {
  posted.earlier.push(posted.body);
  Object.assign(posted, { body, workflow });
}
