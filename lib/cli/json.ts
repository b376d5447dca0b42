import type { Stream } from "./terminal.ts";

export const JSON_OPTION = { type: "boolean", description: "Print JSON" } as const;

export function printJson(stream: Stream, data: unknown): void {
  stream.print(JSON.stringify(data, null, 2));
}
