# Ozma's settings. Every key is optional; `ozma check` validates this file.
version: 1

# Reword anything that Ozma says. `ozma templates list` shows the ids.
# workflow_comments:
#   create-spec-from-issue:
#     complete_created: |
#       The [specs](${pr_url}) are ready.

# Texts to leave out. The work is still done.
# silenced_comments:
#   - triage-new-issues.disclaimer

agent:
  # builtin needs no model or key, and only triages and enforces.
  # For specs, code and reviews: codex, claude, openai, oz or command.
  backend: builtin

# What happens to a pull request that has no ready issue: close, warn or off.
# enforce:
#   mode: warn
