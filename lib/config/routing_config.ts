/** The part of the config that routing needs. Most events are ignored, so it is read as cheaply as it can be. */

import { type Config, DEFAULT_HANDLE, DEFAULT_LABELS } from "./config.ts";
import { findConfigFile } from "./files/config_file.ts";

export interface RoutingConfig extends Pick<Config, "labels" | "wording"> {
  readonly agent: Pick<Config["agent"], "handle">;
  readonly enforce: { readonly exempt: Pick<Config["enforce"]["exempt"], "labels"> };
  readonly triage: Pick<Config["triage"], "prior_triage_labels" | "bot_author_allowlist">;
  readonly review: Pick<Config["review"], "verdicts">;
}

export const DEFAULT_ROUTING: RoutingConfig = {
  agent: { handle: DEFAULT_HANDLE },
  labels: DEFAULT_LABELS,
  enforce: { exempt: { labels: [] } },
  triage: { prior_triage_labels: [], bot_author_allowlist: [] },
  review: { verdicts: false },
  wording: { overrides: {}, silenced: [] },
};

/** The keys above and the texts for an ignored event. A quoted key could also spell one with escapes. */
const MAY_CHANGE_ROUTING = /handle|labels|bot_author|verdicts|not_our_event|read_only_fork|\\[xuU\n]/;

/** The parser is loaded only for a file that may differ from the defaults. Throws like `loadConfig`. */
export async function readRoutingConfig(root: string): Promise<RoutingConfig> {
  const found = await findConfigFile(root);
  if (!found || !MAY_CHANGE_ROUTING.test(found.text.replace(/^[ \t]*#.*/gm, ""))) return DEFAULT_ROUTING;
  return (await import("./load.ts")).loadConfig(root).then(({ config }) => config);
}
