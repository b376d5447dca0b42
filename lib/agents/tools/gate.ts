/** Asking a `ToolGate`, which may fail or be late. */

import type { ToolCall, ToolGate } from "../agent.ts";
import { within } from "../lifetime.ts";

const MARGIN_MS = 1000;

export interface Verdict {
  readonly deny?: string;
  readonly note?: string;
}

export const UNCHECKED: Verdict = { deny: "The repository's check of this call did not finish." };

/** An agent lets a call run when its own wait for a hook ends, so that wait must be the longer one. */
export function hookTimeoutSeconds(gate: ToolGate): number {
  return Math.ceil((gate.timeoutMs + MARGIN_MS) / 1000) + 10;
}

/** Never rejects: a gate that fails or is late denies the call. A denial's reason includes the note. */
export async function askBefore(gate: ToolGate, call: ToolCall): Promise<Verdict> {
  const { deny, note } = await orElse(gate, () => gate.before(call), UNCHECKED);
  if (deny === undefined) return { note };
  return { deny: [deny.trim() || "The repository does not allow this call.", note].filter(Boolean).join("\n\n") };
}

/** Never rejects. */
export function askAfter(gate: ToolGate, call: ToolCall, output: unknown): Promise<Verdict> {
  return orElse(gate, () => gate.after(call, output), {});
}

function orElse(gate: ToolGate, ask: () => Promise<Verdict>, otherwise: Verdict): Promise<Verdict> {
  return within(gate.timeoutMs + MARGIN_MS, Promise.try(ask).catch(() => otherwise), () => otherwise);
}
