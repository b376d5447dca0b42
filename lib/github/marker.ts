/** The hidden JSON that ends whatever Ozma posts. GitHub is the only state, and this is where it is kept. */

import type { SkipKind } from "../stops.ts";

/** A workflow's own fields, which it reads with its `memoryReader`. */
export type Memory = Readonly<Record<string, unknown>>;

/** Most fields are optional, as markers from oz-for-oss lack them. */
export interface Marker extends Memory {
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
  readonly stop?: SkipKind;
  /** When each agent run that a non-maintainer caused began, in seconds since 1970. */
  readonly paid?: readonly number[];
  /** A digest: of the task in the state folder, or of a pull request's text as Ozma wrote it. */
  readonly digest?: string;
  /** The branch that the work goes to. */
  readonly branch?: string;
  /** The thread whose event started the run, where it is not this one; 0 for none. */
  readonly via?: number;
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
const FIELDS: Record<string, (value: unknown) => boolean> = {
  request: isText,
  status: (value) => ["working", "done", "skipped", "failed"].includes(value as string),
  said: isText,
  tries: isNumber,
  stop: isText,
  paid: (value) => Array.isArray(value) && value.every(isNumber),
  digest: isText,
  branch: isText,
  via: isNumber,
};

/** Markers without a `stop` field name the reason by its template alone. */
const STOP_OF_TEMPLATE: Partial<Record<string, SkipKind>> = {
  "skipped.gone": "gone",
  "skipped.day_budget": "day_limit",
  "skipped.thread_budget": "limit",
  "review-pull-request.automatic_limit": "limit",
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
  const known = Object.entries(json).filter(([name, value]) => !Object.hasOwn(FIELDS, name) || FIELDS[name](value));
  const stop = STOP_OF_TEMPLATE[String(json.said)];
  return {
    ...stop && { stop },
    ...Object.fromEntries(known),
    type: typeof json.type === "string" ? json.type : "issue-status",
    workflow: json.workflow,
    issue: isNumber(json.issue) ? json.issue as number : 0,
    github_run_id: isText(json.github_run_id) || isNumber(json.github_run_id) ? String(json.github_run_id) : "",
  };
}

export function isDone(marker: Marker | undefined): boolean {
  return marker !== undefined && (marker.status ?? "done") === "done";
}

const FOOTER_OPENING = "<sub>Ozma";

/** The footer, on one line, and the marker. */
export function ending(agent: string, marker: Marker, link = ""): string {
  return `${FOOTER_OPENING} · agent: ${agent}${link && ` · ${link}`}</sub>\n\n${formatMarker(marker)}`;
}

/** The body of something that Ozma posted, without its ending. */
export function withoutFooter(body: string): string {
  if (!parseMarker(body)) return body;
  const text = body.slice(0, body.lastIndexOf(OPENING)).trimEnd();
  const lastLine = text.lastIndexOf("\n") + 1;
  return text.startsWith(FOOTER_OPENING, lastLine) ? text.slice(0, lastLine).trimEnd() : text;
}
