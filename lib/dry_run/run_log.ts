/** What a run lets us see, sorted by the workflow that it belongs to, across one job or three. */

import type { Ending } from "../engine/outcome.ts";
import type { Entry } from "./report.ts";

type Subject = Pick<Ending, "workflow" | "number">;

export interface Group extends Subject {
  ending?: Ending;
  readonly entries: (Entry | Promise<Entry>)[];
}

export class RunLog {
  readonly groups: Group[] = [];
  /** A sweep's items begin and end within it. */
  #running: Group[] = [];
  /** The later jobs name a request only as it ends. */
  #unclaimed: Group["entries"] = [];
  #lastEnded?: Group;

  startJob(): void {
    this.#running = [];
  }

  begin(subject: Subject): void {
    this.#running.push(this.#open(subject));
  }

  add(entry: Entry | Promise<Entry>): void {
    (this.#running.at(-1)?.entries ?? this.#unclaimed).push(entry);
  }

  /** For `after_workflow` hooks and notices. */
  addAfterEnd(entry: Entry): void {
    (this.#lastEnded?.entries ?? this.#unclaimed).push(entry);
  }

  /** @param isFinal false in the agent's job, after which the request goes on */
  end(ending: Ending, isFinal: boolean): void {
    const unended = this.groups.filter((group) => !group.ending && group.workflow === ending.workflow);
    const begun = unended.findLast(({ number }) => number === ending.number) ?? unended.at(-1);
    const group = this.#lastEnded = begun ?? this.#open(ending);
    group.entries.push(...this.#unclaimed.splice(0));
    if (isFinal || !begun) group.ending = ending;
    if (this.#running.includes(group)) this.#running.splice(this.#running.indexOf(group));
  }

  #open({ workflow, number }: Subject): Group {
    const group = { workflow, number, entries: [] };
    this.groups.push(group);
    return group;
  }
}
