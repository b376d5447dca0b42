/** The standard streams: data goes to `out`, everything else to `err`. */
import { styleText } from "node:util";
import type { Variables } from "../system/process.ts";

export type Style = "bold" | "dim" | "red" | "green" | "yellow" | "cyan";

export interface Stream {
  /** Writes the text and a line end. */
  print(text?: string): void;
  /** The text in that style, or as it is where the stream shows no colour. */
  paint(style: Style, text: string): string;
  /** The width, on a terminal. */
  readonly columns?: number;
}

export interface Terminal {
  readonly out: Stream;
  readonly err: Stream;
  /** Reads one line, or nothing at the end of input. Absent where nobody is there to answer. */
  readonly ask?: (question: string) => string | undefined;
}

export function processTerminal(variable: Variables): Terminal {
  const colour = !variable("NO_COLOR") && variable("TERM") !== "dumb";
  const attended = Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
  return { out: streamOf(Deno.stdout, colour), err: streamOf(Deno.stderr, colour), ...(attended && { ask }) };
}

function streamOf(file: typeof Deno.stdout, colour: boolean): Stream {
  const onTerminal = file.isTerminal();
  return {
    print: (text = "") => write(file, `${text}\n`),
    paint: (style, text) => colour && onTerminal ? styleText(style, text, { validateStream: false }) : text,
    columns: onTerminal ? Deno.consoleSize().columns || undefined : undefined,
  };
}

function write(file: typeof Deno.stdout, text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let sent = 0; sent < bytes.length;) sent += file.writeSync(bytes.subarray(sent));
  } catch (error) {
    // The reader has seen enough, as with `| head`. The command still finishes, and keeps its exit code.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

function ask(question: string): string | undefined {
  write(Deno.stderr, `${question} `);
  const buffer = new Uint8Array(4096);
  const length = Deno.stdin.readSync(buffer);
  return length ? new TextDecoder().decode(buffer.subarray(0, length)).trim() : undefined;
}
