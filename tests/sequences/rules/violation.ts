// The rules that hold after any sequence are checks on the page and on what the agent was shown. Each message starts with
// its rule's number. Refusals by GitHub (10) are the fault matrix's, and git's details (6, 7) have their own tests.

export class Violation extends Error {
  constructor(rule, detail = "") {
    super(`${rule}${detail && `: ${detail}`}`);
    this.rule = rule;
  }
}

export function require(holds, rule, detail) {
  if (!holds) throw new Violation(rule, detail);
}
