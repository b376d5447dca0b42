/** Text for an Actions log, where the runner obeys what it reads. */

// deno-lint-ignore no-control-regex
const TERMINAL_ESCAPE = /\x1b\[[0-?]*[ -/]*[@-~]/g;

/**
 * The text with no workflow command and no terminal escape. Line breaks stay. The runner takes `::name::` after any
 * white space at the start of a line, and the older `##[name]` anywhere.
 */
export function logLine(text: string): string {
  return text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .replace(TERMINAL_ESCAPE, "")
    // The runner's comparison ignores format characters, so one of them could hide a command from the next two steps.
    .replace(/(?![\n\t])[\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, "")
    .replace(/^([^\S\n]*):(?=:)/gm, "$1: ")
    .replaceAll("##[", "## [");
}
