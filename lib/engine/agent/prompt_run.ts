/** One prompt, put to a fresh agent in a work tree and a HOME of its own. */

import * as z from "zod";
import type { Agent, Assignment, Usage } from "../../agents/agent.ts";
import { describeCommands } from "../../agents/capabilities.ts";
import type { AgentSettings, Hook } from "../../config/config.ts";
import { type Collected, WorkTree } from "../../git/work_tree.ts";
import { createHome, removeFolder } from "../../system/project_environment.ts";
import type { Access } from "../manifest.ts";
import { type FittingSession, openFitting } from "../prompt/fitting_session.ts";
import { imagesOf } from "../prompt/images/stored.ts";
import type { Runtime } from "../runtime.ts";
import type { Plan } from "../state_folder.ts";
import { Conversation } from "./conversation.ts";
import type { Deadline } from "./deadline.ts";
import { faultOf, type Reply } from "./result.ts";
import { describeChecks, hookRunner, type RunHooks, setUp, toolGate } from "./task_hooks.ts";

/** What all the prompts of one task share. */
export interface TaskRun {
  readonly runtime: Runtime;
  readonly plan: Plan;
  readonly agent: Agent;
  readonly settings: AgentSettings;
  readonly hooks: readonly Hook[];
  readonly deadline: Deadline;
  /** The only folders that the agent's change may touch. */
  readonly folders?: readonly string[];
  /** What the `before_agent` hooks have to tell the agent. */
  readonly notes: readonly string[];
  readonly onLink: (url: string) => void;
}

export interface Question {
  readonly task: string;
  readonly access: Access;
  readonly prompt: string;
  readonly answer: z.ZodType;
}

export interface Response {
  readonly reply: Reply;
  /** The `before_finish` hooks that passed. */
  readonly checks: readonly string[];
  /** What an agent that edits has left, whether or not it succeeded. */
  readonly work?: Collected;
  readonly usage?: Usage;
}

function section(heading: string, paragraphs: readonly string[]): string[] {
  const said = paragraphs.filter(Boolean);
  return said.length ? [`# ${heading}`, ...said] : [];
}

export class PromptRun {
  readonly #reply: Reply = {};
  #tree?: WorkTree;
  #home?: string;
  #session?: FittingSession;
  #conversation?: Conversation;

  constructor(private readonly run: TaskRun, private readonly question: Question) {}

  get #access(): "read" | "write" {
    return this.question.access === "read" ? "read" : "write";
  }

  get #setupHooks(): Hook[] {
    return this.#access === "read" ? [] : this.run.hooks.filter(({ event }) => event === "setup");
  }

  get #wasSetUp(): boolean {
    return this.#setupHooks.some(({ command }) => command);
  }

  readonly #runHooks: RunHooks = (input) => {
    const { runtime, plan, deadline } = this.run;
    return hookRunner(runtime, plan, deadline.signal)({
      ...input,
      // Checks that have no setup hook rely on what earlier steps installed in the runner's own HOME.
      home: this.#wasSetUp && input.cwd ? this.#home : undefined,
      context: { task: this.question.task, work_tree: this.#tree?.path, ...input.context },
    });
  };

  /** Never throws for the agent's faults: they are in the reply. */
  async ask(): Promise<Response> {
    const { runtime: { environment }, deadline: { signal } } = this.run;
    const reply = this.#reply;
    try {
      reply.answer = await this.#converse();
      reply.leftOut = [...this.#session!.leftOut()];
    } catch (error) {
      reply.fault = faultOf(signal.aborted ? signal.reason : error);
    }
    await this.#session?.close();

    const work = await this.#collect().catch((error) => void (reply.fault ??= faultOf(error)));
    if (work?.leaks.length) reply.fault = { type: "leak", paths: [...work.leaks] };
    if (work && !work.patch) reply.fault ??= { type: "too_large" };
    const folders = [this.#tree?.path, this.#home];
    await Promise.all(folders.map((folder) => folder && removeFolder(folder, environment.variable)));
    const checks = reply.fault ? [] : this.#conversation?.checks ?? [];
    return { reply, checks, work, usage: this.#session?.usage() };
  }

  async #converse(): Promise<unknown> {
    const { runtime, plan: { checkout }, deadline, folders } = this.run;
    const { access } = this.question;
    deadline.signal.throwIfAborted();
    const tempDir = await runtime.tempDir();
    const tree = this.#tree = await WorkTree.open((await runtime.git()).store, tempDir, checkout, { access, folders });
    const home = this.#home = createHome(tempDir);
    const setupNotes = this.#setupHooks.length ? await setUp(this.#setupHooks, tree, this.#runHooks) : [];
    // Hooks have time limits of their own, so a slow install takes none of the agent's time.
    deadline.start();
    const session = this.#session = await this.#openSession(tree, home);
    const conversation = this.#conversation = new Conversation(runtime, this.question, tree, this.#runHooks);
    await conversation.hold(session, this.#promptIn(tree, setupNotes), access !== "read" || !checkout.untrusted);
    return conversation.answer;
  }

  async #openSession(tree: WorkTree, home: string): Promise<FittingSession> {
    const { runtime, plan: { checkout, images }, agent, hooks, deadline, folders, onLink } = this.run;
    const { repositoryName: repository, isPrivate } = runtime;
    const assignment: Assignment = {
      task: this.question.task,
      access: this.#access,
      schema: z.toJSONSchema(this.question.answer),
      workTree: tree.path,
      home,
      wasSetUp: this.#wasSetUp,
      writableFolders: folders,
      images: await imagesOf(runtime.environment.stateDir, images),
      source: { repository, commit: checkout.commit, ref: checkout.ref, isPrivate },
      signal: deadline.signal,
      gate: toolGate(hooks, this.#runHooks),
      onLink,
    };
    return await openFitting(() => agent.open(assignment), (text) => runtime.observe({ type: "log", text }));
  }

  /** The prompt, and what is known only once the work tree is there. */
  #promptIn(tree: WorkTree, setupNotes: readonly string[]): string {
    const { settings, hooks, notes } = this.run;
    // The openai back end never sees the checkout.
    const treeFacts = settings.backend === "openai" ? [] : tree.facts;
    return [
      this.question.prompt,
      ...section("Git in the checkout", [treeFacts.map((fact) => `- ${fact}`).join("\n")]),
      ...section("Running commands", [
        describeCommands(settings, this.#access),
        // An oz agent works in a checkout of its own, in which no hook has run.
        ...settings.backend === "oz" ? [] : setupNotes,
        ...this.question.access === "edit" ? describeChecks(hooks) : [],
      ]),
      ...section("From the repository's hooks", notes),
    ].join("\n\n");
  }

  async #collect(): Promise<Collected | undefined> {
    // Until the agent has started, all that the tree can hold is what a failed setup left.
    if (this.question.access !== "edit" || !this.#session) return undefined;
    return this.#conversation?.collected ?? await this.#tree?.collect(this.run.runtime.secrets);
  }
}
