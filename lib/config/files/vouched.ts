/** Reads the list of https://github.com/mitchellh/vouch. It is that tool's file, so a mistake is only a warning. */
import { collect, locator, MAX_PROBLEMS, type Problem } from "../problems.ts";
import { readTextFile } from "./text_file.ts";

export type Vouch = "vouched" | "denounced";

/** By login, in lower case. */
export type Vouches = ReadonlyMap<string, Vouch>;

/** Where vouch looks, in its order. */
const FILES = ["VOUCHED.td", ".github/VOUCHED.td"];
const MAX_BYTES = 3 * 1024 * 1024;

/** A minus denounces, a platform is optional, and anything after a space is a remark. */
const ENTRY = /^(-?)(?:([\w.-]+):(?!\/))?(\S*)/;
const LOGIN = /^@?([a-z0-9][\w-]*(?:\[bot\])?)$/;

export function vouchFor(vouches: Vouches, login: string | undefined): Vouch | undefined {
  return vouches.get(login?.toLowerCase() ?? "");
}

export async function readVouches(root: string, problems: Problem[]): Promise<Vouches> {
  for (const file of FILES) {
    const text = await collect(problems, () => readTextFile(root, file, MAX_BYTES), "warning");
    if (text === undefined) continue;
    const { vouches, warnings } = parseVouches(text, file);
    problems.push(...warnings);
    return vouches;
  }
  return new Map();
}

/** As in vouch, the first line about an account counts. */
export function parseVouches(text: string, file: string): { vouches: Vouches; warnings: Problem[] } {
  const locate = locator(file, text);
  const vouches = new Map<string, Vouch>();
  const warnings: Problem[] = [];
  const warn = (offset: number, message: string, fix: string): void => {
    if (warnings.length < MAX_PROBLEMS) warnings.push(locate(offset, { severity: "warning", message, fix }));
  };
  for (const { 0: line, index } of text.matchAll(/\S.*/g)) {
    if (line.startsWith("#")) continue;
    const [, minus, platform = "github", handle] = ENTRY.exec(line.toLowerCase())!;
    if (platform !== "github") continue;
    const [, login] = LOGIN.exec(handle) ?? [];
    const vouch = minus ? "denounced" : "vouched";
    if (!login) {
      const fix = "Start the line with one login: octocat to vouch, or -octocat, with no space, to denounce.";
      warn(index, "this is not a GitHub login, so the line is skipped", fix);
    } else if (!vouches.has(login)) {
      vouches.set(login, vouch);
    } else if (vouches.get(login) !== vouch) {
      warn(index, `${login} is ${vouches.get(login)} on an earlier line, which counts`, "Keep one of the two lines.");
    }
  }
  return { vouches, warnings };
}
