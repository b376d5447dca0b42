/** Handing over a change to a branch that Ozma does not push to. */

import type { Result, RunInfo } from "../engine/workflow.ts";
import { decode } from "../git/git.ts";
import { code, codeBlock, type Markdown } from "../markdown/parts.ts";

type Patch = Pick<NonNullable<Result<unknown>["change"]>, "patch" | "patchPath">;

const MAX_SHOWN_PATCH = 40_000;

export function offerPatch({ say }: RunInfo, summary_markdown: string, { patch, patchPath }: Patch): Markdown {
  const text = decode(patch);
  // A comment keeps neither carriage returns nor bytes that are not UTF-8.
  return text.length > MAX_SHOWN_PATCH || /[\r\uFFFD]/.test(text)
    ? say("respond-to-pr-comment.complete_patch_too_long", { summary_markdown, patch_path: code(patchPath) })
    : say("respond-to-pr-comment.complete_patch_offered", {
      summary_markdown,
      patch_markdown: codeBlock(text, "diff"),
    });
}
