/** What a run lets others see as it goes: the Actions log, or a dry run's report. */

import type { Notice } from "../config/config.ts";
import type { Problem } from "../config/problems.ts";
import type { Effect, Receipt } from "../github/effects.ts";
import type { HookRan } from "../hooks/hooks.ts";
import type { News } from "../notices/notices.ts";
import type { Ending } from "./outcome.ts";
import type { Request } from "./request.ts";

export type RunEvent =
  | { readonly type: "began"; readonly request: Request }
  | { readonly type: "wrote"; readonly effect: Effect; readonly receipt: Receipt }
  | HookRan
  | { readonly type: "notice"; readonly news: News; readonly services: readonly Notice["type"][] }
  | { readonly type: "ended"; readonly ending: Ending }
  | { readonly type: "problem"; readonly problem: Problem }
  | { readonly type: "log" | "warning"; readonly text: string };

/** @param secrets what must be redacted from anything that is shown */
export type Observer = (event: RunEvent, secrets: readonly string[]) => void;
