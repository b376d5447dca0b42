/** The files that an agent asks its client to read and write. */

import { dirname } from "node:path";
import { RequestError } from "@agentclientprotocol/sdk";
import type { ReadTextFileRequest, ReadTextFileResponse, WriteTextFileRequest } from "@agentclientprotocol/sdk";
import type { ToolCalls } from "./tool_calls.ts";

const MAX_FILE_BYTES = 10 * 1024 * 1024;
const INVALID_PARAMS = -32602;

export async function readFile(
  request: ReadTextFileRequest,
  tools: ToolCalls,
  missingIsEmpty: boolean,
): Promise<ReadTextFileResponse> {
  const { line, limit } = request;
  return await tools.useFile("read", request, async (path) => {
    const info = await Deno.stat(path).catch(() => undefined);
    if (!info && missingIsEmpty) return { content: "" };
    if (!info) throw RequestError.resourceNotFound(path);
    if (!info.isFile || info.size > MAX_FILE_BYTES) {
      throw new RequestError(INVALID_PARAMS, `${path} is not a file of at most 10 MiB.`);
    }
    const first = Math.max(0, (line ?? 1) - 1);
    const lines = (await Deno.readTextFile(path)).split(/(?<=\n)/);
    return { content: lines.slice(first, first + (limit ?? lines.length)).join("") };
  });
}

export function writeFile(request: WriteTextFileRequest, tools: ToolCalls): Promise<Record<string, never>> {
  return tools.useFile("edit", request, async (path) => {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeTextFile(path, request.content);
    return {};
  });
}
