/** The files that an issue points at, by path or in a stack trace. */

const PATH = /[\w$@.+/-]+/g;
/** How stack traces and compilers go on after a path: `:12`, `", line 12`, `#L12`, `(12)`, ` on line 12`. */
const LINE_NUMBER = /^(?::\d|", line \d|#L\d|\(\d| on line \d|:line \d)/;
/** A path that agrees in nothing but its last part is more often a file of the reporter's own, or of another library. */
const OTHER_FOLDER = 0.3;

export interface Mention {
  path: string;
  /** From 0 to 1: how sure it is that this file is meant, and not another of the same name. */
  certainty: number;
  hasLineNumber: boolean;
}

/** Makes a function that finds which of `paths` a text mentions, in the order of the text. */
export function mentionFinder(paths: readonly string[]): (text: string) => Mention[] {
  const byName = Map.groupBy(paths, (path) => path.slice(path.lastIndexOf("/") + 1));
  return (written) => {
    const text = written.replaceAll("\\", "/");
    const found = new Map<string, Mention[]>();
    for (const { 0: match, index } of text.matchAll(PATH)) {
      const mentioned = match.slice(0, match.search(/(?<!\.)\.*$/));
      const hasLineNumber = LINE_NUMBER.test(text.slice(index + match.length, index + match.length + 12));
      const key = `${mentioned} ${hasLineNumber}`;
      if (found.has(key) || !/[./]/.test(mentioned)) continue;
      const parts = mentioned.split("/").filter((part) => part !== ".").reverse();
      found.set(key, closest(parts, byName.get(parts[0]) ?? []).map((file) => ({ ...file, hasLineNumber })));
    }
    return [...found.values()].flat();
  };
}

/** Of files with the right name, those whose folders agree furthest with `parts`, which runs from the name upwards. */
function closest(parts: readonly string[], namesakes: readonly string[]): Omit<Mention, "hasLineNumber">[] {
  const agreements = namesakes.map((path) => {
    const differsAt = path.split("/").reverse().findIndex((part, i) => part !== parts[i]);
    return differsAt < 0 ? path.split("/").length + 0.5 : differsAt;
  });
  const best = agreements.reduce((most, agreement) => Math.max(most, agreement), 0);
  const paths = namesakes.filter((_, i) => agreements[i] === best);
  const certainty = (best === 1 && parts.length > 1 ? OTHER_FOLDER : 1) / paths.length;
  return paths.map((path) => ({ path, certainty }));
}

/** The paths in stack traces, the innermost call first. Python alone prints that one last. */
export function framesOf(mentions: readonly Mention[], text: string): string[] {
  const frames = mentions.filter(({ hasLineNumber, certainty }) => hasLineNumber && certainty >= 0.5);
  return (text.includes("most recent call last") ? frames.toReversed() : frames).map(({ path }) => path);
}
