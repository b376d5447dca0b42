/** Reads about a commit's checks: check runs and commit statuses alike. */

import { type Client, isFault, tolerate } from "./client.ts";
import { PAGE_SIZE } from "./paging.ts";

export interface Check {
  readonly name: string;
  /** `other` is one that was cancelled or waits for a person, which says nothing of the code. */
  readonly state: "passed" | "failed" | "pending" | "other";
  /** What it says of itself. */
  readonly text: string;
  readonly url?: string;
  readonly startedAt?: string;
  /** Absent for a commit status. */
  readonly run?: { readonly id: number; readonly hasAnnotations: boolean };
  /** Present for a job of GitHub Actions. */
  readonly job?: { readonly id: number; readonly runId?: string };
}

export interface Checks {
  readonly checks: readonly Check[];
  /** The permissions for what GitHub would not list. */
  readonly lacking: readonly string[];
  /** GitHub failed to answer, so there may be more. */
  readonly isIncomplete: boolean;
}

/** The text, where it is to be had, or that the job may not read it. `undefined` if GitHub has none. */
export type JobLog = { readonly text: string } | { readonly address: string } | "forbidden" | undefined;

interface RawCheckRun {
  id: number | bigint;
  name: string;
  status: string;
  conclusion: string | null;
  started_at?: string | null;
  html_url?: string | null;
  details_url?: string | null;
  app?: { slug?: string } | null;
  output?: { title?: string | null; summary?: string | null; text?: string | null; annotations_count?: number };
}

interface RawStatus {
  context: string;
  state: string;
  description?: string | null;
  target_url?: string | null;
  created_at?: string;
}

const MAX_PAGES = 10;
const MAX_ANNOTATIONS = 50;
const STATES: Readonly<Record<string, Check["state"]>> = {
  success: "passed",
  neutral: "passed",
  skipped: "passed",
  failure: "failed",
  error: "failed",
  timed_out: "failed",
  startup_failure: "failed",
  pending: "pending",
};

function fromCheckRun(raw: RawCheckRun): Check {
  const { title, summary, text, annotations_count } = raw.output ?? {};
  const [, runId, jobId] = /\/actions\/runs\/(\d+)\/jobs?\/(\d+)/.exec(`${raw.details_url} ${raw.html_url}`) ?? [];
  // Where the app is not named, asking for a log is how to find out.
  const isJob = (raw.app?.slug ?? "github-actions") === "github-actions";
  return {
    name: raw.name,
    state: raw.status === "completed" ? STATES[raw.conclusion ?? ""] ?? "other" : "pending",
    text: [raw.conclusion === "timed_out" && "It timed out.", title, summary, text].filter(Boolean).join("\n"),
    url: raw.html_url ?? raw.details_url ?? undefined,
    startedAt: raw.started_at ?? undefined,
    run: { id: Number(raw.id), hasAnnotations: annotations_count !== 0 },
    job: isJob ? { id: Number(jobId ?? raw.id), runId } : undefined,
  };
}

function fromStatus({ context, state, description, target_url, created_at }: RawStatus): Check {
  return {
    name: context,
    state: STATES[state] ?? "other",
    text: description ?? "",
    url: target_url ?? undefined,
    startedAt: created_at,
  };
}

interface Listed {
  readonly checks: readonly Check[];
  readonly gap?: "forbidden" | "failed";
}

/** These lists come inside an object, with their length beside them. */
async function readPages(read: (page: number) => Promise<readonly [Check[], number]>): Promise<Listed> {
  const checks: Check[] = [];
  try {
    for (let page = 1; page <= MAX_PAGES; page++) {
      const [found, total] = await read(page);
      checks.push(...found);
      if (!found.length || !(checks.length < total)) break;
    }
    return { checks };
  } catch (error) {
    if (!isFault(error, "refused", "gone", "unsure")) throw error;
    return { checks, gap: error.status === 403 ? "forbidden" : "failed" };
  }
}

export class ChecksReader {
  constructor(private readonly client: Client) {}

  /** Of a check that ran again, GitHub gives only the last attempt. */
  async of(ref: string): Promise<Checks> {
    const { octokit, repo } = this.client;
    const query = { ...repo, ref, per_page: PAGE_SIZE };
    const [runs, statuses] = await Promise.all([
      readPages(async (page) => {
        const { data } = await octokit.checks.listForRef({ ...query, page });
        return [data.check_runs.map(fromCheckRun), data.total_count];
      }),
      readPages(async (page) => {
        const { data } = await octokit.repos.getCombinedStatusForRef({ ...query, page });
        return [data.statuses.map(fromStatus), data.total_count];
      }),
    ]);
    return {
      checks: [...runs.checks, ...statuses.checks],
      lacking: Object.entries({ "checks: read": runs, "statuses: read": statuses })
        .flatMap(([permission, { gap }]) => gap === "forbidden" ? [permission] : []),
      isIncomplete: [runs, statuses].some(({ gap }) => gap === "failed"),
    };
  }

  /** One line each, failures before warnings. */
  async annotations({ run }: Check): Promise<string[]> {
    if (!run?.hasAnnotations) return [];
    const { octokit, repo } = this.client;
    const request = octokit.checks.listAnnotations({ ...repo, check_run_id: run.id, per_page: PAGE_SIZE });
    const annotations = (await tolerate(request, "refused", "gone", "unsure"))?.data ?? [];
    return annotations
      .toSorted((a, b) => Number(b.annotation_level === "failure") - Number(a.annotation_level === "failure"))
      .slice(0, MAX_ANNOTATIONS)
      .map(({ path, start_line, annotation_level, title, message }) =>
        `${path}:${start_line}: ${[annotation_level, title, message].filter(Boolean).join(": ")}`
      );
  }

  /** GitHub answers with a redirect to another host, which the client would take for a move. So this asks by itself. */
  async jobLog(jobId: number): Promise<JobLog> {
    const { apiUrl, repository, token, timeoutMs } = this.client.connection;
    const url = `${apiUrl}/repos/${repository}/actions/jobs/${jobId}/logs`;
    const ask = async (): Promise<JobLog> => {
      const response = await fetch(url, {
        headers: { authorization: `token ${token}`, "user-agent": "ozma" },
        redirect: "manual",
        signal: AbortSignal.timeout(timeoutMs),
      });
      const text = await response.text();
      const location = response.headers.get("location");
      if (response.ok) return { text };
      const address = response.status < 400 && location ? new URL(location, url) : undefined;
      if (address && ["https:", new URL(url).protocol].includes(address.protocol)) return { address: address.href };
      return response.status === 403 ? "forbidden" : undefined;
    };
    const first = await ask().catch(() => undefined);
    return typeof first === "object" ? first : await ask().catch(() => undefined);
  }
}
