/** A round's task: its prompts, and the facts that its conclusion needs. */

import { requireBudget } from "../../engine/budget.ts";
import { isAsked, type Request } from "../../engine/request.ts";
import type { Context, Task } from "../../engine/workflow.ts";
import { pathsOf } from "../../git/read_diff.ts";
import type { Pull } from "../../github/model.ts";
import { versionOf } from "../../lifecycle/coverage.ts";
import { isSpecOnly } from "../../lifecycle/names.ts";
import { NOTHING, oneLine } from "../../markdown/parts.ts";
import { Skip } from "../../stops.ts";
import { message } from "../../wording.ts";
import { readBackground } from "./background.ts";
import { type Change, readChange } from "./change.ts";
import type { Facts } from "./facts.ts";
import { readHistory } from "./history.ts";
import { countAgainstLimit, isForMaintainer } from "./limits.ts";
import { type ReviewMemory, reviewMemory } from "./memory.ts";
import type { Past } from "./past.ts";
import { buildPrompts } from "./prompts.ts";
import { patchesToPlaceOn } from "./reading.ts";
import { nextAutomaticKey } from "./rounds.ts";
import { wantsSecondLook } from "./second_look.ts";

function requireFilesToReview({ present, ignored, reverted }: Change, focus?: string): void {
  if (!present.files.length) throw new Skip(message("skipped.nothing_changed"), "asked");
  const isAllIgnored = ignored.size === present.files.length && !reverted.length && !focus;
  if (isAllIgnored) throw new Skip(message("review-pull-request.all_ignored"), "asked");
}

/** `undefined` if nobody asked, and the diff is as it was last read. */
export async function startRound(
  context: Context,
  request: Request,
  pull: Pull,
  past: Past,
): Promise<Task<Facts> | undefined> {
  const { github, say } = context;
  const { number } = pull;
  const { rounds } = past;
  const isFirst = !rounds.length;
  const key = isAsked(request) ? request.key : nextAutomaticKey(rounds, pull);
  const forMaintainer = await isForMaintainer(context, request);
  const focus = forMaintainer && request.cause === "command" ? request.argument?.trim() : undefined;
  const change = await readChange(context, pull, rounds.at(-1)?.coverage);
  requireFilesToReview(change, focus);
  if (!isAsked(request) && !change.unread.length && !change.reverted.length) return undefined;

  const memories: ReviewMemory[] = [...past.markers.map(reviewMemory), ...rounds];
  const isCounted = isAsked(request) ? !forMaintainer : !isFirst;
  const counted = isCounted ? countAgainstLimit(memories, isAsked(request) ? "asked" : "rereviews", key) : undefined;
  const { from: base, to: head, files } = change.present;
  const isSpec = isSpecOnly(context.config, pathsOf(files));
  const [history, background, isByMaintainer] = await Promise.all([
    readHistory(context, number, rounds),
    readBackground(context, pull, isSpec),
    github.isMaintainer(pull.author),
    forMaintainer || requireBudget(context, number),
  ]);
  const input = { number, change, history, background, isSpec, isFirst, focus, isAsked: isAsked(request) };
  const { reading, prompts: [prompt, ...moreParts] } = await buildPrompts(context, input);
  const { parts, onlyEdits, unreadable } = reading;
  const patches = await patchesToPlaceOn(change, reading);

  const facts: Facts = {
    number,
    key,
    base,
    head,
    onlyEdits,
    unreadable,
    history,
    isSpec,
    counted,
    branch: pull.baseBranch,
    files: files.map((file) => ({
      path: file.path,
      oldPath: file.oldPath,
      version: versionOf(file.path, file.after.split(" ")[1]),
      read: change.progress.get(file.path),
      patch: patches.get(file.path),
    })),
    parts: parts.map((pieces) => pieces.map(({ text: _, ...piece }) => piece)),
    ignored: [...change.ignored].filter((path) => !patches.has(path)),
    selfMarked: [...change.selfMarked],
    rounds: rounds.length,
    // An automatic review takes the failure's comment as its own.
    failures: isAsked(request) ? past.failures : [],
    background: wantsSecondLook(context) ? background : [],
    isByOutsider: !isByMaintainer && !pull.author?.bot,
    isForMaintainer: forMaintainer && isAsked(request),
    reviewersAsked: memories.flatMap(({ reviewers = [] }) => reviewers),
  };
  return {
    facts,
    key,
    prompt,
    moreParts,
    memory: counted,
    charged: !forMaintainer,
    start: say(`review-pull-request.start_${isFirst ? "first_review" : "rereview"}_${isSpec ? "spec" : "code"}`, {
      focus_suffix: focus ? say("review-pull-request.focus_suffix", { focus: oneLine(focus) }) : NOTHING,
    }),
    checkout: { commit: head, ref: `refs/pull/${number}/head`, untrusted: true, base: change.target },
  };
}
