/** Splits a markdown file. The front matter keeps its opening `---`, so that its lines have their own numbers. */
export function splitFrontMatter(text: string): { frontMatter?: string; body: string } {
  const opening = /^\s*---[ \t]*\n/.exec(text)?.[0];
  const closing = opening && /^(---|\.\.\.)[ \t]*$/m.exec(text.slice(opening.length));
  if (!opening || !closing) return { body: text.trim() };
  const end = opening.length + closing.index;
  return { frontMatter: text.slice(0, end), body: text.slice(end + closing[0].length).trim() };
}
