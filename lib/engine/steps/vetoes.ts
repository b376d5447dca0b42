/** The `before_write` hooks: each has its say before the first effect is applied. */

import { textOfEffect } from "../../github/describe_effect.ts";
import { type Applied, type Effect, KIND_OF_EFFECT, type Planned } from "../../github/effects.ts";
import { code, isBlank, type Markdown, paragraphs } from "../../markdown/parts.ts";
import { detail } from "../../wording.ts";
import type { RequestContext } from "../request_context.ts";
import type { Decision } from "../workflow.ts";

export interface Screened {
  readonly effects: readonly Planned[];
  /** What to say of each hook that stopped a write. */
  readonly vetoes: readonly Markdown[];
  /** What a comment may claim if every effect succeeds. */
  readonly expected: Applied;
  readonly commentVetoed: boolean;
}

/** A hook gets these as one `text`. */
const TEXT_FIELDS = ["body", "wholeBody", "comments", "marker", "reply", "reason"];

async function veto({ runtime, request }: RequestContext, effect: Effect): Promise<Markdown | undefined> {
  const kind = KIND_OF_EFFECT[effect.type];
  const fields = Object.fromEntries(Object.entries(effect).filter(([name]) => !TEXT_FIELDS.includes(name)));
  const { blocked } = await runtime.hooks({
    event: "before_write",
    request,
    names: [kind],
    paths: effect.type === "push" ? effect.paths : undefined,
    // `keep` is the name by which hooks know that field.
    context: { effect: { ...fields, keep: fields.existingBody, kind, text: textOfEffect(effect) || undefined } },
  });
  if (!blocked) return undefined;
  const values = { hook: code(blocked.name), items: code(kind), detail_markdown: detail(blocked.output) };
  return runtime.say("shared.hook_stopped_effect", values);
}

export async function screen(context: RequestContext, decision: Decision): Promise<Screened> {
  const effects: Planned[] = [];
  const vetoes: Markdown[] = [];
  const expected: Applied = {};
  for (const effect of decision.effects) {
    if (effect.needs && !expected[effect.needs]) continue;
    const stopped = effect.type !== "react" && await veto(context, effect);
    if (stopped) {
      vetoes.push(stopped);
      continue;
    }
    effects.push(effect);
    expected[effect.type] = effect.type === "pull_request" ? { url: context.runtime.repositoryUrl } : {};
  }

  const { posted: { number }, signature } = context.status;
  const report = number ? decision.report?.(expected) : undefined;
  const body = report && paragraphs(report.text, report.next, report.details);
  const stopped = body && (!isBlank(body) || report.postIfBlank) &&
    await veto(context, { type: "comment", number, body, marker: signature.marker("issue-status") });
  if (!stopped) return { effects, vetoes, expected, commentVetoed: false };
  // With no comment, the author would not learn why, and no marker would let Ozma reopen it.
  return {
    effects: effects.filter(({ type }) => type !== "close"),
    vetoes: [...vetoes, stopped],
    expected: { ...expected, close: undefined },
    commentVetoed: true,
  };
}
