// What people have done and what the agent was shown, kept without a look at Ozma's code or its markers' meaning.

export const MAINTAINER = "maya";
export const PEOPLE = { maya: "admin", noor: "write", tia: "triage" };
export const HANDLE = "oz-agent";
export const READY = { spec: "ready-to-spec", implementation: "ready-to-implement" };
export const ISSUE = 1;
export const RUNS_CODE = ["spec", "implementation", "pr-comment"];

export class Model {
  /** Counts people's acts and the agent's calls. */
  time = 0;
  /** `{ time, step, number }` for all that people did. A step whose event has reached Ozma gains `delivered`. */
  acts = [];
  /** Everything that anyone writes has a word of its own: `{ word, time, by, number, kind }`. */
  texts = [];
  /** `{ time, task, number, prompt, word }` */
  calls = [];
  /**
   * Maintainers' requests: `{ act, works, isSaid, sureOf, answered }`. `works` is what the act may be taken to ask for,
   * `sureOf` the work that the manual promises for it, and `answered` the work that has been published.
   */
  requests = [];
  /** By thread: the title and description as a person last left them, and the commits that people pushed. */
  written = new Map();
  commits = new Map();
  /** Ozma's comments that a person deleted: `{ number, text }`. */
  deleted = [];
  /** The pull requests that Ozma let through when they were opened. */
  letThrough = new Set();

  /** @param threads the page as everybody sees it */
  constructor(threads) {
    this.threads = threads;
  }

  thread(number) {
    return this.threads.find((thread) => thread.number === number);
  }

  get issue() {
    return this.thread(ISSUE);
  }

  get pulls() {
    return this.threads.filter(({ pull }) => pull);
  }

  /** A new word, which no other text contains. */
  write(by, number, kind) {
    const word = `zq${this.texts.length}x`;
    this.texts.push({ word, time: this.time, by, number, kind });
    return word;
  }

  /** The acts since then, of the given kinds. */
  since(time, ...kinds) {
    return this.acts.filter((act) => act.time > time && kinds.includes(act.step.do));
  }

  wasRead({ word }) {
    return this.calls.some(({ task, prompt }) => task === "triage" && prompt.includes(word));
  }

  wasAnswered(act) {
    return this.requests.some((request) => request.act === act && request.answered);
  }

  isReadyFor(work) {
    return this.issue.state === "open" && this.issue.labels.includes(READY[work]);
  }

  get specPulls() {
    return this.pulls.filter(({ pull }) => pull.files.some(({ path }) => path.startsWith(`specs/GH${ISSUE}/`)));
  }

  /** The act by which a maintainer approves the pull request now: a merge, or the label that it still has. */
  approvalOf({ number, labels, pull }) {
    const acts = this.acts.filter((act) => act.number === number);
    if (pull.merged && pull.base === "main") return acts.find(({ step }) => step.do === "merge");
    const labelling = acts.findLast(({ step }) => step.do === "label" && step.label === "plan-approved");
    return labels.includes("plan-approved") && labelling?.step.by === MAINTAINER ? labelling : undefined;
  }

  noteRequest(act) {
    const { step, number } = act;
    if (step.by !== MAINTAINER) return;
    const add = (works, isSaid, sureOf) =>
      this.requests.push({ act, works, isSaid, sureOf: sureOf && this.isReadyFor(sureOf) ? sureOf : undefined });
    const readyWork = this.isReadyFor("implementation") ? "implementation" : "spec";
    if (number !== ISSUE) {
      if (step.says === "mention") add(["pr-comment"], true);
    } else if (step.says === "/oz-spec") add(["spec"], true, "spec");
    else if (step.says === "/oz-implement") add(["implementation"], true, "implementation");
    else if (step.says === "mention") add(["spec", "implementation"], true);
    else if (step.do === "assign" && step.whom === HANDLE) add(["spec", "implementation"], false, readyWork);
    else if (step.do === "label" && Object.values(READY).includes(step.label)) {
      const work = step.label === READY.spec ? "spec" : "implementation";
      const isAssigned = this.issue.assignees.includes(HANDLE);
      const mayBeOzmasSpec = work === "implementation" && this.requests.some(({ works }) => works.includes("spec"));
      if (isAssigned || mayBeOzmasSpec) add([work], false, work === readyWork && this.#isPromised(work) && work);
    }
  }

  /** The handle is a maintainer's choice, or Ozma has said that the two labels are all that its spec needs. */
  #isPromised(work) {
    const assignments = this.since(0, "assign", "unassign");
    const last = assignments.at(-1)?.step;
    if (this.issue.assignees.includes(HANDLE)) return last?.by === MAINTAINER && last.whom === HANDLE;
    const hasOwnSpec = this.specPulls.some(({ author, state, pull }) =>
      author.endsWith("[bot]") && (state === "open" || pull.merged)
    );
    const isUntouched = !assignments.some(({ step }) => step.by === MAINTAINER || step.whom !== HANDLE) &&
      !this.deleted.length && !this.calls.some(({ task }) => task === "implementation");
    return work === "implementation" && hasOwnSpec && isUntouched;
  }
}
