import type { RoutingConfig } from "../../config/routing_config.ts";
import { hasName, type Issue } from "../../github/model.ts";

const bare = (login: string): string => login.replace(/\[bot\]$/i, "");

export function isUnwantedBot({ triage }: RoutingConfig, { author }: Issue): boolean {
  return author?.bot === true && !hasName(triage.bot_author_allowlist.map(bare), bare(author.login));
}
