/** Asking the agent for its answer, and sending it back while the repository's checks fail. */

import type { Session } from "../../agents/agent.ts";
import { askFor } from "../../agents/answer.ts";
import type { Collected, WorkTree } from "../../git/work_tree.ts";
import type { Access } from "../manifest.ts";
import type { AgentStep } from "../workflow.ts";
import type { HookResult } from "../../hooks/hooks.ts";
import type { Runtime } from "../runtime.ts";
import { type RunHooks, stopIfBlocked } from "./task_hooks.ts";

/** How often a failing `before_finish` hook sends the agent back. */
const MAX_RETURNS = 3;

/** One conversation, which fills in the result as it goes so that a failure keeps what there is. */
export class Conversation {
  answer: unknown;
  checks: readonly string[] = [];
  /** The work as it was before the checks ran. */
  collected?: Collected;

  constructor(
    private readonly runtime: Runtime,
    private readonly step: Pick<AgentStep, "answer"> & { access: Access },
    private readonly tree: WorkTree,
    private readonly runHooks: RunHooks,
  ) {}

  /** @param mayRun whether the tree's code may be run: a pull request that is only being reviewed is data */
  async hold(session: Session, prompt: string, mayRun: boolean): Promise<void> {
    let noted = false;
    for (let returns = 0;;) {
      this.answer = await askFor(session, prompt, this.step.answer);
      if (
        !mayRun || !this.runtime.config.hooks.some(({ event }) => event === "after_edit" || event === "before_finish")
      ) return;
      const { finishing, notes } = await this.#check();
      const { blocked } = finishing;
      if (!blocked && (noted || !notes.length)) return;
      if (blocked && returns++ === MAX_RETURNS) stopIfBlocked("before_finish", finishing);
      const failure = blocked
        ? [`You are not done: the repository's check "${blocked.name}" failed.\n\n${blocked.told}`]
        : [];
      prompt = [...noted ? [] : notes, ...failure, "See to this, then give your whole answer again."].join("\n\n");
      noted ||= notes.length > 0;
      if (this.collected) await this.tree.restore(this.collected);
      this.collected = undefined;
    }
  }

  async #check(): Promise<{ finishing: HookResult; notes: string[] }> {
    const { secrets } = this.runtime;
    const edits = this.step.access === "edit";
    const common = { cwd: this.tree.path, context: { answer: this.answer } };
    const { paths = [] } = edits ? await this.tree.collect(secrets) : {};
    const edited = paths.length
      ? await this.runHooks({ ...common, event: "after_edit", paths })
      : { notes: [], passed: [] };
    stopIfBlocked("after_edit", edited);
    if (edits) this.collected = await this.tree.collect(secrets);
    // A check written for changes, such as the test suite, would send back an agent that can change nothing.
    const finishing = await this.runHooks({
      ...common,
      event: "before_finish",
      paths: this.collected?.paths,
      namedOnly: !edits,
    });
    this.checks = finishing.passed;
    return { finishing, notes: [...edited.notes, ...finishing.notes] };
  }
}
