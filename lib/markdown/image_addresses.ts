/** The images that a text shows on GitHub. */
import { blankOut } from "../system/edits.ts";
import { readLinkTarget } from "./scan/link_target.ts";
import { findRegions } from "./scan/regions.ts";
import { normalLabel } from "./scan/syntax.ts";

const MARKDOWN_IMAGE = /(?<!\\)!\[([^[\]]*)\](?:\[([^[\]]*)\])?/g;
const HTML_IMAGE = /<img\s(?:[^<>]*?\s)?src\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)'|([^\s"'<>]+))/gi;
const DEFINITION = /^[ \t>]*\[([^[\]\r\n]+)\]:[ \t]*<?([^\s<>]+)/gm;
/** GitHub embeds an upload whose address stands alone on a line. That is how it writes a video. */
const LONE_UPLOAD = /^[ \t]*(https?:\/\/[^\s/]+\/user-attachments\/assets\/[\w-]+)[ \t]*$/gm;

/** Their addresses, in the order in which they stand. Those in code are not shown, and so not found. */
export function imageAddresses(text: string): string[] {
  if (!/!\[|<img|\/user-attachments\//i.test(text)) return [];
  const prose = blankOut(text, findRegions(text).code, " ");
  const defined = new Map(Array.from(prose.matchAll(DEFINITION), ([, label, to]) => [normalLabel(label), to]));
  const inMarkdown = Array.from(prose.matchAll(MARKDOWN_IMAGE), ({ 0: whole, 1: words, 2: label, index }) => ({
    index,
    address: readLinkTarget(prose, index + whole.length)?.address ?? defined.get(normalLabel(label || words)),
  }));
  const others = [...prose.matchAll(HTML_IMAGE), ...prose.matchAll(LONE_UPLOAD)]
    .map((match) => ({ index: match.index, address: match[1] ?? match[2] ?? match[3] }));
  return [...inMarkdown, ...others].sort((a, b) => a.index - b.index)
    .flatMap(({ address }) => address ? address.replaceAll("&amp;", "&") : []);
}
