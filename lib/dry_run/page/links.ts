/** Where a link in a comment leads on the page. */

import type { DryRunReport } from "../report.ts";

/** Takes an address, or a reference such as `#12`. Gives nothing for one that would lead nowhere. */
export type Links = (target: string) => string | undefined;

export const NO_LINKS: Links = () => undefined;

/** A relative link means nothing away from GitHub, and from a file it would lead into the reader's own disk. */
export const OUTSIDE_LINKS: Links = (target) => /^(https?|mailto):/i.test(target) ? target : undefined;

export function pushId(thread: number, index: number): string {
  return `push-${thread}-${index}`;
}

/** @param place a branch and a file's path in it, joined by a slash */
function pushOf({ threads }: DryRunReport, place: string): string | undefined {
  for (const { number, branch, items } of threads) {
    if (!place.startsWith(`${branch}/`)) continue;
    const heading = ` b${place.slice(branch!.length)}\n`;
    const index = items.findLastIndex((item) => item.type === "activity" && item.diff?.includes(heading));
    if (index >= 0) return `#${pushId(number, index)}`;
  }
}

function placeOnPage(report: DryRunReport, path: string): string | undefined {
  const [, kind, rest = ""] = path.match(/^(issues|pull|blob|actions\/runs)\/([^#?]+)/) ?? [];
  if (kind === "blob") return pushOf(report, rest);
  const number = parseInt(rest);
  if (kind === "actions/runs") return report.steps[number - 1] && `#event-${number}`;
  return report.threads.some((thread) => thread.number === number) ? `#thread-${number}` : undefined;
}

/** Threads, pushed files and runs' logs are on the page. The rest of a made-up repository is nowhere. */
export function linksOf(report: DryRunReport): Links {
  const home = `${report.url}/`;
  return (target) => {
    if (/^#\d+$/.test(target)) return placeOnPage(report, `issues/${target.slice(1)}`);
    if (!`${target}/`.startsWith(home)) return OUTSIDE_LINKS(target);
    const onGitHub = report.source === "live" ? target : undefined;
    return placeOnPage(report, target.slice(home.length)) ?? onGitHub;
  };
}
