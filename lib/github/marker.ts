/** The hidden JSON that ends whatever Ozma posts. GitHub is the only state, and this is where it is kept. */

/** What a later run needs to know. Every field is optional, as markers from oz-for-oss have none. */
export interface State {
  /** Triage: the labels that Ozma applied. */
  readonly labels?: readonly string[];
  /** The pull request's head that was reviewed, or approved as a plan. */
  readonly head?: string;
  /** Plan approval: the spec pull request. */
  readonly pull?: number;
  /** Enforce: the issue that the agent matched, or 0 for a miss. */
  readonly matched?: number;
  /** Enforce: a digest of what the agent was shown when it missed. */
  readonly shown?: string;
  /** Enforce: the agent's reason for its verdict. */
  readonly rationale?: string;
  /** Enforce: whether Ozma closed the pull request. */
  readonly closed?: boolean;
  /** Review: the requests that were automatic re-reviews. */
  readonly rereviews?: readonly string[];
  /** Review: the requests that came from non-maintainers. */
  readonly asked?: readonly string[];
  /** Review: digests of the findings. */
  readonly findings?: readonly string[];
  /** Review: the stakeholders who were asked. */
  readonly reviewers?: readonly string[];
  /** Spec and implementation: the label, assignment and approval that the work answered. */
  readonly go?: string;
  /** Who asked for work that had to wait, and when. */
  readonly waiting?: { readonly login: string; readonly id: number; readonly at: string };
  /** When each agent run that a non-maintainer caused began, in seconds since 1970. */
  readonly paid?: readonly number[];
  /** A digest: of the task in the state folder, or of a pull request's text as Ozma wrote it. */
  readonly digest?: string;
}

export interface Marker extends State {
  /** `issue-status` on a status comment; otherwise `review`, `finding`, `reply` or `pull-request`. */
  readonly type: string;
  /** The template namespace. */
  readonly workflow: string;
  readonly issue: number;
  readonly github_run_id: string;
  /** The request's key: the same for each delivery of one request. */
  readonly request?: string;
  /** Absent means `done`. */
  readonly status?: "working" | "done" | "skipped" | "failed";
  /** The template that gave the reason for a skip. */
  readonly said?: string;
  /** How many runs have taken this request. */
  readonly tries?: number;
}

const OPENING = "<!-- oz-agent-metadata:";

export function formatMarker({ type, workflow, issue, github_run_id, ...more }: Marker): string {
  // Escaped, so that no label can end the HTML comment or read as a mention.
  const json = JSON.stringify({ type, workflow, issue, github_run_id, ...more })
    .replace(/[<>@]|(?<=-)-/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `${OPENING} ${json} -->`;
}

const isText = (value: unknown): boolean => typeof value === "string";
const isNumber = (value: unknown): boolean => typeof value === "number";
const listOf = (check: (value: unknown) => boolean) => (value: unknown): boolean =>
  Array.isArray(value) && value.every(check);

const FIELDS: Record<
  Exclude<keyof Marker, "type" | "workflow" | "issue" | "github_run_id">,
  (value: unknown) => boolean
> = {
  labels: listOf(isText),
  head: isText,
  pull: isNumber,
  matched: isNumber,
  shown: isText,
  rationale: isText,
  reviewers: listOf(isText),
  go: isText,
  closed: (value) => typeof value === "boolean",
  rereviews: listOf(isText),
  asked: listOf(isText),
  findings: listOf(isText),
  waiting: (value) => isText(Object(value).login) && isNumber(Object(value).id) && isText(Object(value).at),
  paid: listOf(isNumber),
  digest: isText,
  request: isText,
  status: (value) => ["working", "done", "skipped", "failed"].includes(value as string),
  said: isText,
  tries: isNumber,
};

/** Only a marker at the very end counts: one further up may be a quotation. A field of the wrong type is dropped. */
export function parseMarker(body: string): Marker | undefined {
  const text = body.trimEnd();
  const start = text.lastIndexOf(OPENING);
  if (start < 0 || !text.endsWith("-->")) return undefined;
  let json: Record<string, unknown>;
  try {
    json = Object(JSON.parse(text.slice(start + OPENING.length, -"-->".length)));
  } catch {
    return undefined;
  }
  if (typeof json.workflow !== "string") return undefined;
  const known = Object.entries(FIELDS).filter(([name, check]) => check(json[name])).map(([name]) => [name, json[name]]);
  return {
    type: typeof json.type === "string" ? json.type : "issue-status",
    workflow: json.workflow,
    issue: isNumber(json.issue) ? json.issue as number : 0,
    github_run_id: isText(json.github_run_id) || isNumber(json.github_run_id) ? String(json.github_run_id) : "",
    ...Object.fromEntries(known),
  };
}

export function isDone(marker: Marker | undefined): boolean {
  return marker !== undefined && (marker.status ?? "done") === "done";
}

const FOOTER_OPENING = "<sub>Ozma";

/** The fixed footer and the marker. */
export function ending(agent: string, marker: Marker): string {
  return `${FOOTER_OPENING} · agent: ${agent}</sub>\n\n${formatMarker(marker)}`;
}

/** The body of something that Ozma posted, without its ending. */
export function withoutFooter(body: string): string {
  if (!parseMarker(body)) return body;
  const text = body.slice(0, body.lastIndexOf(OPENING)).trimEnd();
  const lastLine = text.lastIndexOf("\n") + 1;
  return text.startsWith(FOOTER_OPENING, lastLine) ? text.slice(0, lastLine).trimEnd() : text;
}
