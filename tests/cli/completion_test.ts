import assert from "node:assert/strict";
import { project, spawn } from "./project.ts";

/** Each prints what its shell would offer for the line in `$LINE`. In zsh, stand-ins take the line editor's place. */
const SHELLS = {
  bash: `source ../script; read -ra COMP_WORDS <<< "$LINE"; COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    _ozma; printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: `compdef() {}; compadd() { shift; print -l -- \${(M)@:#$words[-1]*} }
    source ../script; words=(\${=LINE}); CURRENT=$#words; _ozma`,
  fish: "source ../script; complete -C $LINE",
};

const OFFERS = {
  "ozma d": ["doctor", "dry-run"],
  "ozma templates re": ["render", "reset"],
  "ozma templates edit triage-new-issues.discl": ["triage-new-issues.disclaimer"],
  "ozma templates render --json notify.bu": ["notify.button"],
  "ozma init --yes --backend co": ["codex", "command"],
  "ozma check --con": ["--config"],
};

for (const [shell, script] of Object.entries(SHELLS)) {
  const installed = (await spawn(["sh", "-c", `command -v ${shell}`], ".")).code === 0;
  Deno.test(`${shell} completes commands, options, their values and template ids`, { ignore: !installed }, async () => {
    await using repo = await project();
    await repo.write("script", (await repo.ozma(`completion ${shell}`)).out);
    for (const [LINE, expected] of Object.entries(OFFERS)) {
      const command = [shell, ...shell === "fish" ? ["--no-config"] : [], "-c", script];
      const { out, err } = await spawn(command, `${repo.root}/src`, { LINE, HOME: repo.outer });
      assert.deepEqual([out.trim().split("\n").sort(), err], [expected, ""], LINE);
    }
  });
}
