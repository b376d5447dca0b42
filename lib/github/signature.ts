/** The last step before text reaches GitHub: defused, cut to length, and ended with the footer and the marker. */

import { type Markdown, sourceOf } from "../markdown/parts.ts";
import { type Linkable, safeLine, type SafeMarkdown, sanitize } from "../markdown/sanitize.ts";
import { ending, formatMarker, type Marker, type Memory } from "./marker.ts";

/** GitHub's limit on a title. */
const TITLE_LENGTH = 256;

/** Who is writing, and for which request. */
export class Signature {
  constructor(
    readonly origin: Pick<Marker, "workflow" | "issue" | "github_run_id" | "request">,
    private readonly options: {
      readonly agent: string;
      readonly secrets: readonly string[];
      readonly cutNotice: string;
      /** What the agent was shown. Its text links to nothing else. */
      readonly linkable?: Linkable;
      /** The link to the log, for the footer of a text that does not have it already. */
      readonly log?: { readonly url: string; readonly text: Markdown };
    },
  ) {}

  marker(type: string, state: Memory = {}): Marker {
    return { type, ...this.origin, ...state };
  }

  /** Whether a marker is that of the same request. */
  matches(marker: Marker | undefined, type: string): boolean {
    return marker?.type === type && marker.workflow === this.origin.workflow && marker.request === this.origin.request;
  }

  signed(body: Markdown, marker: Marker): SafeMarkdown {
    const { agent, log } = this.options;
    const link = log && !sourceOf(body).includes(log.url) ? this.unsigned(log.text).replace(/\s+/g, " ").trim() : "";
    return sanitize(body, { ...this.options, ending: ending(agent, marker, link) });
  }

  /** For an inline finding, whose review carries the footer. */
  marked(body: Markdown, marker: Marker): SafeMarkdown {
    return sanitize(body, { ...this.options, ending: formatMarker(marker) });
  }

  unsigned(body: Markdown, limit?: number): SafeMarkdown {
    return sanitize(body, { ...this.options, limit });
  }

  title(text: string, limit = TITLE_LENGTH): string {
    return safeLine(text, this.options.secrets, limit, this.options.linkable);
  }
}
