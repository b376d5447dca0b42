/** Making a finished prompt smaller. Only fenced material gives way: the longest passages first, then the last ones. */

/** A passage that is cut to less says too little to be worth its fence. */
const SHORTEST_PASSAGE = 400;
const CUT_SIGN = "\n[The rest of this passage was cut for lack of room. Claim nothing about it.]";
const DROP_SIGN = "[More passages were left out for lack of room. Claim nothing about what you have not read.]";
/** Ozma's own lists, which are fenced only because they quote people. */
const LISTS = ["names", "addresses"];

export interface Shrunk {
  readonly text: string;
  /** The names of the passages that were cut or dropped. */
  readonly leftOut: readonly string[];
}

/** Undefined if the prompt cannot be made to fit. */
export function shrinkPrompt(prompt: string, room: number): Shrunk | undefined {
  if (prompt.length <= room) return { text: prompt, leftOut: [] };
  // The frame names the tag before any material, which therefore cannot forge a fence.
  const tag = /`<(untrusted-[\w-]+)>`/.exec(prompt)?.[1];
  const fences = new RegExp(`<${tag} name=(".*")>\\n([^]*?)\\n</${tag}>(\\n\\n)?`, "g");
  const count = prompt.match(fences)?.length ?? 0;

  function rebuilt(longest: number, kept: number): Shrunk {
    const leftOut: string[] = [];
    let index = 0;
    const text = prompt.replace(fences, (whole, quotedName: string, body: string) => {
      const position = index++;
      if (position < kept && body.length <= longest + CUT_SIGN.length) return whole;
      leftOut.push(JSON.parse(quotedName));
      if (position >= kept) return position === kept ? `${DROP_SIGN}\n\n` : "";
      return `<${tag} name=${quotedName}>\n${body.slice(0, longest).toWellFormed()}${CUT_SIGN}\n</${tag}>\n\n`;
    });
    return { text, leftOut: leftOut.filter((name) => !LISTS.includes(name)) };
  }

  const kept = largest(1, count, (kept) => rebuilt(SHORTEST_PASSAGE, kept).text.length <= room);
  if (kept === undefined) return undefined;
  return rebuilt(largest(SHORTEST_PASSAGE, room, (longest) => rebuilt(longest, kept).text.length <= room)!, kept);
}

/** The largest number in the range that fits, given that all below it fit too. */
function largest(low: number, high: number, fits: (value: number) => boolean): number | undefined {
  if (low > high || !fits(low)) return undefined;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
