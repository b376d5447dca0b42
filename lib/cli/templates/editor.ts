/** The user's own editor. */
import { basename } from "node:path";
import type { ProcessContext } from "../command.ts";
import { exists } from "../root.ts";

const TAKES_A_LINE = /^(vi|n?vim|gvim|nano|pico|emacs(client)?|micro|kak|hx|joe|mg)$/;

/** A shell command, as git reads these variables. Nothing if none is set and nobody could type into vi. */
export function chosenEditor({ variable, terminal }: ProcessContext): string | undefined {
  return variable("VISUAL")?.trim() || variable("EDITOR")?.trim() || (terminal.ask && "vi");
}

/** Waits for the editor, and gives its exit code. */
export async function openEditor(editor: string, path: string, line: number, cwd: string): Promise<number> {
  const isPath = editor.startsWith("/") && exists(editor);
  const program = basename(isPath ? editor : editor.split(/\s/)[0]);
  // Unlike the programs of lib/system/process.ts, an editor needs the user's terminal and whole environment.
  const { code } = await new Deno.Command("sh", {
    args: ["-c", `${isPath ? '"$0"' : editor} "$@"`, editor, ...TAKES_A_LINE.test(program) ? [`+${line}`] : [], path],
    cwd,
    stdin: "inherit",
    stdout: "inherit",
    stderr: "inherit",
  }).spawn().status;
  return code;
}
