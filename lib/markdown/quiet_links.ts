/** Links to an issue that put no "mentioned this" entry on its timeline, and so notify nobody there. */
import { type Markdown, trusted } from "./parts.ts";
import type { Place } from "./references.ts";

/**
 * github.com has a host for this. Other servers have none, so there the link leads to a search for the number.
 * https://docs.github.com/en/get-started/writing-on-github/working-with-advanced-formatting/autolinked-references-and-urls
 * @param path what follows the repository in the thread's own address, such as `issues/12`
 */
export function quietAddress({ serverUrl, repository }: Place, path: string): string {
  const isGitHubCom = /^(?:https?:\/\/)?(?:www\.)?github\.com$/i.test(serverUrl);
  if (isGitHubCom) return `https://redirect.github.com/${repository}/${path}`;
  const [kind, number] = path.split("/");
  return `${serverUrl}/${repository}/${kind === "pull" ? "pulls" : kind}?q=${number}`;
}

/** The issue's number as such a link. */
export function quietLink(place: Place, number: number): Markdown {
  return trusted(`[\`#${number}\`](${quietAddress(place, `issues/${number}`)})`);
}
