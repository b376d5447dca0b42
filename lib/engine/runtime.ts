/** Everything that one run holds: its settings, GitHub, git, and the executor. */

import { join } from "node:path";
import type { Agent } from "../agents/agent.ts";
import { agentFor, type Config, wordingOf } from "../config/config.ts";
import type { Repository } from "../config/repository.ts";
import type { Origin } from "../git/origin.ts";
import { Client, isFault } from "../github/client.ts";
import type { Effect, Receipt } from "../github/effects.ts";
import { dryRunExecutor, type Execute, executor, type WriteLimits } from "../github/executor.ts";
import { Reader } from "../github/reader.ts";
import type { Signature } from "../github/signature.ts";
import type { Wording } from "../templates.ts";
import { type Message, message, render, type Say } from "../wording.ts";
import type { Downloading } from "./download.ts";
import type { Request } from "./request.ts";
import type { Context } from "./workflow.ts";
import type { Environment } from "./environment.ts";
import type { GitHubEvent } from "./event.ts";
import { openOrigin, pushCommit } from "./git_access.ts";
import type { Manifest } from "./manifest.ts";
import type { HookInput, HookResult, Subject } from "../hooks/hooks.ts";
import type { Observer, RunEvent } from "./observer.ts";
import { Skip } from "../stops.ts";
import { mayHaveReadOnlyToken, type Route, route } from "./routing.ts";
import { damaged } from "./state_folder.ts";
import { knownSecrets } from "../config/secrets.ts";

export interface RunOptions {
  readonly entrypoint: string;
  readonly environment: Environment;
  readonly event: GitHubEvent;
  readonly observe: Observer;
  /** Aborted when the job is cancelled. */
  readonly signal?: AbortSignal;
  /** Stands in for the configured back end, in a dry run. */
  readonly agent?: Agent;
  /** Stands in for the workspace's own config and guidance, in a dry run. */
  readonly repository?: Repository;
  /** Stands in for the workspace's origin, in a dry run. */
  readonly originUrl?: string;
  /** Stands in for the reader, in a backtest. */
  readonly openReader?: (client: Client, defaultBranch?: string) => Reader;
  /** GitHub is a fixture: the writes go ahead, but notices are shown and not sent. */
  readonly fixture?: boolean;
}

const DOWNLOAD_LIMIT_MS = 30_000;

export class Runtime implements Context {
  readonly environment: Environment;
  readonly config: Config;
  readonly say: Say = (id, ...values) => render(this.wording, message(id, ...values));
  /** The request that is being taken. Every text may name its thread. */
  current?: Request;
  /** The threads on which this run has shown its reaction, or taken down the comment that stood beside one. */
  readonly reactedOn = new Set<number>();
  /** What lasting refusals have made Ozma settle for, until a request's ending tells of it. */
  readonly shortfalls: Message[] = [];
  readonly github: Reader;
  readonly secrets: readonly string[];
  readonly repositoryName: string;
  readonly serverUrl: string;
  readonly botLogin: string;
  readonly runId: string;
  readonly entrypoint: string;
  readonly inThreeJobs: boolean;
  readonly backlog: Context["backlog"];
  readonly #client: Client;
  readonly #execute: Execute;
  #tempDir?: Promise<string>;
  #git?: Promise<Origin>;

  constructor(readonly options: RunOptions, readonly repository: Repository, readonly manifests: readonly Manifest[]) {
    const environment = this.environment = options.environment;
    const { reviewers, base_branch } = repository.config.self_improvement;
    const self_improvement = {
      reviewers: environment.learnReviewers ?? reviewers,
      base_branch: environment.learnBaseBranch ?? base_branch,
    };
    this.config = { ...repository.config, self_improvement };
    this.secrets = knownSecrets(this.config, environment.variable);
    this.repositoryName = environment.repository;
    this.serverUrl = environment.serverUrl;
    this.botLogin = environment.botLogin;
    this.runId = environment.runId;
    this.entrypoint = options.entrypoint;
    this.inThreeJobs = environment.phase !== "all";
    this.backlog = environment.backlog;
    const client = this.#client = new Client(environment, (less) => this.shortfalls.push(less));
    const defaultBranch = options.event.payload.repository?.default_branch;
    this.github = options.openReader?.(client, defaultBranch) ?? new Reader(client, defaultBranch);
    this.#execute = environment.dryRun ? dryRunExecutor(this.repositoryUrl) : executor(client, this.github, {
      push: (effect, signature) => pushCommit(this, effect, signature),
      record: async ({ folder, name }) => await (await this.git()).recordIn(folder, name),
    });
  }

  get wording(): Wording {
    const wording = wordingOf(this.config);
    const number = this.current?.number || undefined;
    const author = (number && this.github.thread(number).lastSeen?.author) || this.current?.author;
    return { ...wording, about: { ...wording.about, number, author: author?.login, repository: this.repositoryName } };
  }

  get repositoryUrl(): string {
    return `${this.serverUrl}/${this.repositoryName}`;
  }

  /** A repository that the event does not describe counts as private. */
  get isPrivate(): boolean {
    const { repository } = this.options.event.payload;
    return !repository || repository.private === true;
  }

  get isDryRun(): boolean {
    return this.environment.dryRun || this.options.fixture === true;
  }

  get runUrl(): string | undefined {
    return this.runId ? `${this.repositoryUrl}/actions/runs/${this.runId}` : undefined;
  }

  get isCancelled(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** The thread whose runs this one queued with; 0 for work on the whole repository. */
  get eventThread(): number {
    const routed = this.route();
    return "requests" in routed ? routed.requests[0].number : 0;
  }

  route(): Route {
    return route(this.options.event, this.environment, this);
  }

  manifest(workflow: string): Manifest {
    const manifest = this.manifests.find(({ name }) => name === workflow);
    if (!manifest) throw damaged(`There is no workflow named ${workflow}.`);
    return manifest;
  }

  hasModel(workflow: string): boolean {
    return agentFor(this.config, workflow).backend !== "builtin";
  }

  agentName(workflow: string): string {
    const { backend, model } = agentFor(this.config, workflow);
    return this.options.agent?.name ?? (model ? `${backend} (${model.replace(/[^\w./:-]/g, "")})` : backend);
  }

  observe(event: RunEvent): void {
    this.options.observe(event, this.secrets);
  }

  /** @param limits by default, those of a status comment */
  async execute(
    effect: Effect,
    signature: Signature,
    limits: WriteLimits = { kinds: ["comment"] },
  ): Promise<Receipt | undefined> {
    const receipt = await this.#execute(effect, signature, limits).catch((error) => {
      const isDenied = isFault(error, "refused") && error.status === 403;
      if (!isDenied || !mayHaveReadOnlyToken(this.options.event, this.environment)) throw error;
      throw new Skip(message("skipped.read_only_fork"), "never", "read_only");
    }).finally(() => this.github.forgetThreads());
    if (effect.type === "delete_comment") this.reactedOn.add(effect.number);
    if (receipt) this.observe({ type: "wrote", effect, receipt });
    return receipt;
  }

  async hooks(input: HookInput): Promise<HookResult> {
    if (!this.config.hooks.some(({ event }) => event === input.event)) return { notes: [], passed: [] };
    const { runHooks } = await import("../hooks/hooks.ts");
    return await runHooks(this, { subject: this.subject(input.request.number), ...input });
  }

  /** The thread as it was last read. */
  subject(number: number): Subject | undefined {
    const seen = this.github.thread(number).lastSeen;
    return seen &&
      {
        title: seen.title,
        body: seen.body,
        author: seen.author?.login,
        labels: seen.labels,
        url: seen.url,
        pull_request: seen.isPull,
      };
  }

  tempDir(): Promise<string> {
    const root = join(this.environment.tempRoot, "ozma-work");
    return this.#tempDir ??= Deno.mkdir(root, { recursive: true }).then(() => Deno.makeTempDir({ dir: root }));
  }

  /** @param limitMs for all the downloads that are made with these settings */
  async downloading(maxBytes: number, limitMs: number): Promise<Downloading> {
    const { serverUrl, environment: { workspace, variable, timeoutMs }, options: { signal } } = this;
    return {
      serverUrl,
      host: { workspace, variable, tempDir: await this.tempDir(), log: (text) => this.observe({ type: "log", text }) },
      maxBytes,
      timeoutMs,
      signal: AbortSignal.any([AbortSignal.timeout(limitMs), ...signal ? [signal] : []]),
    };
  }

  async downloadEnd(address: string, maxBytes: number): Promise<Uint8Array | undefined> {
    const { download } = await import("./download.ts");
    const answer = await download(address, { ...await this.downloading(maxBytes, DOWNLOAD_LIMIT_MS), keepsEnd: true });
    return typeof answer === "string" ? undefined : answer;
  }

  git(): Promise<Origin> {
    return this.#git ??= openOrigin(this, this.#client);
  }

  async cleanUp(): Promise<void> {
    if (this.#tempDir) await this.#tempDir.then((path) => Deno.remove(path, { recursive: true })).catch(() => {});
  }
}
