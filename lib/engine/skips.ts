/** The reasons for skipping that every workflow shares. */

import { Skip } from "../stops.ts";
import { message } from "../wording.ts";

export function gone(number: number): Skip {
  return new Skip(message("skipped.gone", { issue_number: number }), "never", "gone");
}

export function locked(number: number): Skip {
  return new Skip(message("skipped.locked", { issue_number: number }), "never", "locked");
}

export function superseded(): Skip {
  return new Skip(message("skipped.superseded"), "never", "superseded");
}

export function alreadyHandled(): Skip {
  return new Skip(message("skipped.already_handled"), "never", "taken");
}

export function stateChanged(number: number): Skip {
  return new Skip(message("skipped.state_changed", { issue_number: number }), "never");
}
