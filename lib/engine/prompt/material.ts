/** Issues, discussions and diffs as sections of a prompt. */

import { withoutFooter } from "../../github/marker.ts";
import { type Comment, type Issue, type Person, sameName } from "../../github/model.ts";
import { annotateDiff, type FileDiff } from "../../git/diff.ts";
import { removeHidden } from "../../markdown/hidden_text.ts";
import type { Request } from "../request.ts";
import type { Context, Item, Section } from "../workflow.ts";

type Titled = Pick<Issue, "number" | "title" | "body" | "author">;

/** Hidden text goes before the cut, which could otherwise take the end off a comment and so reveal it. */
export function issueItem({ number, title, body }: Titled, bodyLength = Infinity): Item {
  return {
    titled: true,
    name: `#${number}`,
    text: `Title: ${title}\n\n${body.length > bodyLength ? removeHidden(body).slice(0, bodyLength) : body}`,
  };
}

export function threadSection(title: string, thread: Titled): Section {
  return { title, items: [{ ...issueItem(thread), withImages: !thread.author?.bot }] };
}

export type Role = "maintainer" | "author" | "Ozma" | "bot" | "unverified";
export type RoleOf = (comment: Comment) => Role;

/** Permission is read for this many people, the latest to speak first. The rest stay unverified. */
const MAX_LOOKUPS = 30;

/** Tells commenters apart. Without `lookUp`, nobody is checked for being a maintainer, which costs no request. */
export async function findRoles(
  { github }: Context,
  author: Person | undefined,
  lookUp: readonly Comment[] = [],
): Promise<RoleOf> {
  const people = new Map(
    lookUp.toReversed().flatMap(({ author }) => author && !author.bot ? [[author.login, author]] : []),
  );
  const maintainers = new Set<string | undefined>();
  await Promise.all(
    [...people.values()].slice(0, MAX_LOOKUPS).map(async (person) => {
      if (await github.isKnownMaintainer(person)) maintainers.add(person.login);
    }),
  );
  return (comment) => {
    if (comment.marker) return "Ozma";
    if (maintainers.has(comment.author?.login)) return "maintainer";
    if (sameName(comment.author?.login, author?.login)) return "author";
    return comment.author?.bot ? "bot" : "unverified";
  };
}

export function discussionSection(
  title: string,
  comments: readonly Comment[],
  roleOf: RoleOf,
  authorRole = "author",
): Section {
  const items = comments.filter((comment) => comment.body.trim() && comment.marker?.status !== "working").map(
    (comment) => {
      const role = roleOf(comment);
      const who = `${comment.author?.login ?? "a deleted account"} (${role === "author" ? authorRole : role})`;
      const place = comment.inline
        ? ` in thread ${comment.inline.thread} on ${comment.inline.path}:${comment.inline.line ?? "outdated"}`
        : "";
      return {
        name: `comment ${comment.id} by ${who}${place}`,
        text: withoutFooter(comment.body),
        withImages: !comment.author?.bot,
      };
    },
  );
  return { title, items, keepLast: true };
}

/** What a maintainer said in asking for the work. */
export function requestSection({ comment }: Pick<Request, "comment">): Section {
  return discussionSection("The maintainer's request", comment ? [comment] : [], () => "maintainer");
}

const GENERATED =
  /(^|\/)(vendor|dist|node_modules)\/|(\.lock|-lock\.(json|yaml)|\.min\.\w+|\.snap|\.svg|\.map|go\.sum)$/;

export function looksGenerated(path: string): boolean {
  return GENERATED.test(path);
}

/** Generated files go last, so that they are the first to be left out. */
export function diffSection(title: string, files: readonly FileDiff[]): Section {
  const ordered = files.toSorted((a, b) => Number(looksGenerated(a.path)) - Number(looksGenerated(b.path)));
  return { title, verbatim: true, items: ordered.map((file) => ({ name: file.path, text: annotateDiff(file) })) };
}

/** Words in a text that look like file paths. */
export function pathsIn(text: string): string[] {
  const words = text.slice(0, 50_000).split(/[^\w./-]+/).filter((word) => word.length < 200).map((word) =>
    word.replace(/^\.\/|\.+$/g, "")
  );
  return [
    ...new Set(
      words.filter((word) => /^\.?[\w-]/.test(word) && /\w\/\w|\w\.[a-z]{1,5}$/i.test(word) && !word.includes("..")),
    ),
  ].slice(0, 50);
}
