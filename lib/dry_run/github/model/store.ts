import type { Origin } from "../origin/origin.ts";
import type { Actor, Label, PullThread, Role, State, Thread } from "./state.ts";

/** Who makes a change, and when. */
export interface Act {
  readonly by: Actor;
  readonly at: string;
}

export interface Addresses {
  readonly api: string;
  /** Where links for people point. */
  readonly web: string;
}

export function timestamp(time: number | string | Date): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, "Z");
}

export function sameName(a: string | null, b: string | null): boolean {
  return a !== null && a.toLowerCase() === b?.toLowerCase();
}

export function isPull(thread: Thread): thread is PullThread {
  return thread.pull !== undefined;
}

/** The state, with the clock and the ids that changes to it need. */
export class Store {
  #lastId = 1000;
  #lastChange = 0;

  constructor(readonly state: State, readonly origin: Origin, readonly urls: Addresses) {}

  get fullName(): string {
    return `${this.state.owner}/${this.state.name}`;
  }

  nextId(): number {
    return ++this.#lastId;
  }

  now(): number {
    return Math.max(Date.now(), this.#lastChange);
  }

  /** GitHub's times have whole seconds, so the clock runs ahead as far as it must to keep changes in order. */
  tick(): string {
    this.#lastChange = Math.max(Date.now(), this.#lastChange + 1000);
    return timestamp(this.#lastChange);
  }

  /** Whoever acts has an account: a login not seen before becomes an outsider. */
  act(by: Actor, at?: string | Date): Act {
    if (by !== null && !this.person(by)) this.state.people[by] = "read";
    return { by, at: at === undefined ? this.tick() : timestamp(at) };
  }

  person(name: string): { login: string; role: Role } | undefined {
    const { people } = this.state;
    const login = Object.hasOwn(people, name) ? name : Object.keys(people).find((login) => sameName(login, name));
    return login === undefined ? undefined : { login, role: login.endsWith("[bot]") ? "bot" : people[login] };
  }

  isCollaborator(login: Actor): boolean {
    return login !== null && !["read", "bot"].includes(this.person(login)?.role ?? "read");
  }

  label(name: string): Label | undefined {
    return this.state.labels.find((label) => sameName(label.name, name));
  }

  /** Without those that were transferred or deleted. */
  threads(): Thread[] {
    return this.state.threads.filter((thread) => !thread.gone);
  }

  pulls(): PullThread[] {
    return this.threads().filter(isPull);
  }

  find(number: number): Thread | undefined {
    return this.state.threads.find((thread) => thread.number === number);
  }

  thread(number: number): Thread {
    const thread = this.find(number);
    if (!thread) throw new Error(`${this.fullName} has no issue or pull request #${number}. Open it first.`);
    return thread;
  }

  pull(number: number): PullThread {
    const thread = this.thread(number);
    if (!isPull(thread)) throw new Error(`#${number} is an issue, but a pull request is needed here.`);
    return thread;
  }
}
