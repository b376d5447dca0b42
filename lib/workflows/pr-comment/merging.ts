/** Whether a request calls for merging the base into the branch, and whether Ozma can. */

import { agentFor } from "../../config/config.ts";
import type { Context, Section } from "../../engine/workflow.ts";
import { fromBytes } from "../../git/index_file.ts";
import { type Merge, mergeBaseInto, protectedInMerge } from "../../git/merge.ts";
import type { Base } from "../../git/store.ts";
import { spokenText } from "../../markdown/commands.ts";
import { code, codeList } from "../../markdown/parts.ts";
import { type Message, message } from "../../wording.ts";

export type WhenToMerge = "always" | "if_conflicting" | "never";

const CONFLICT =
  /\bconfli[ct]|konflikt|конфликт|[冲衝]突|コンフリクト|충돌|\bmergeable\b|\b(can|cannot|can['’]t|won['’]t|doesn['’]t)( be merged| merge\W{0,9}$)/i;
const QUESTION = /^(\W{0,9}@\S{1,50})?\W{0,9}(why|what|which|where|how|should|does|did|is|are|explain)\b/i;
const REFUSAL = /\b(don['’]?t|do not|never|no need to|ignore|leave|without (merging|rebasing))\b/i;

/** The clauses that ask for something. What follows a "don't" in its clause asks for nothing. */
function demandsIn(text: string): string[] {
  return text.split(/(?<=[.?!])\s|\n/).filter((sentence) => !QUESTION.test(sentence))
    .flatMap((sentence) => sentence.replace(/\s+/g, " ").split(/[,;]| (?:and|but|just|then) /))
    .map((clause) => clause.split(REFUSAL)[0]);
}

function baseRequestPattern(base: string): RegExp {
  const name = `(the )?(latest |current )?(changes (from|on|in) )?(the )?(origin/|upstream/)?` +
    `(${RegExp.escape(base)}|base|default branch|upstream)(?![\\w/-]| class)`;
  const phrases = [
    "rebase",
    `(merge|pull|bring)( in| with| from)? ${name}`,
    `(update|sync|up[ -]to[ -]date|catch up)( it| this| (the|this) (branch|pr|pull request))? (with|from|to) ${name}`,
    "update (the|this) branch\\W{0,9}$",
    "(branch|pr|pull request) up[ -]to[ -]date",
  ];
  return new RegExp(`\\b(${phrases.join("|")})`, "i");
}

/** What a mention's words ask for. Missing a request here is safe: the agent is told to point to `/oz-fix`. */
export function whenToMergeFor(body: string, base: string): WhenToMerge {
  const demands = demandsIn(spokenText(body.replaceAll(`\`${base}\``, base)));
  const asksForBase = baseRequestPattern(base);
  if (demands.some((clause) => asksForBase.test(clause))) return "always";
  return demands.some((clause) => CONFLICT.test(clause)) ? "if_conflicting" : "never";
}

/** At most one is present. */
export interface MergePlan {
  readonly merge?: Merge;
  /** Why a merge that is called for is left to a person. */
  readonly obstacle?: Message;
}

export async function planMerge(
  context: Context,
  { head, base, canPush }: { head: string; base: Base; canPush: boolean },
  when: WhenToMerge,
): Promise<MergePlan> {
  if (when === "never" || base.commit === base.mergeBase) return {};
  const { store } = await context.git();
  const merge = await mergeBaseInto(store, head, base);
  if (when === "if_conflicting" && !merge.conflicts.length) return {};

  // A patch cannot hold a merge, and a patch is all that a fork is offered, or that an oz agent sends back.
  if (!canPush || agentFor(context.config, "pr-comment").backend === "oz") {
    return { obstacle: message("respond-to-pr-comment.merge_by_hand", { branch: code(base.branch) }) };
  }
  const refused = await protectedInMerge(store, merge);
  return refused.length ? { obstacle: message("errors.merge_protected", { paths: codeList(refused) }) } : { merge };
}

export function mergeFacts({ merge, obstacle }: MergePlan, hasConflicts: boolean): string[] {
  if (merge?.conflicts.length) {
    return [
      'Settle every file under "Conflicts", and leave no conflict marker. One that is binary, or that one side ' +
      "deleted, has no markers: rewrite it, delete it, or list it in `kept_files`.",
    ];
  }
  if (merge) return ["The base branch merged without conflicts. That merge is pushed even if you change nothing."];
  if (obstacle) return ["The branch conflicts with its base. That is left to a person."];
  return hasConflicts
    ? ["The branch conflicts with its base. If you are asked to settle that, say that commenting `/oz-fix` does it."]
    : [];
}

export function conflictSection({ merge }: MergePlan): Section {
  const items = merge?.conflicts.length
    ? [
      { name: "files", text: merge.conflicts.map(fromBytes).join("\n") },
      { name: "what git says", text: merge.reports.join("\n") },
    ]
    : [];
  return { title: "Conflicts", verbatim: true, items };
}
