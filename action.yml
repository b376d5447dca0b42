name: Ozma
description: Takes a repository's issues through triage, spec, implementation, review and contribution policy.
branding:
  icon: compass
  color: green

inputs:
  workflow:
    description: A workflow's name, such as triage, sweep or one of the repository's own. With auto, the event decides.
    default: auto
  github-token:
    description: The token for GitHub. The agent never gets it.
    default: ${{ github.token }}
  agent-api-key:
    description: The model's key, for the codex, claude, openai and oz back ends.
    default: ""
  number:
    description: The issue or pull request, for a manual run.
    default: ""
  dry-run:
    description: With true, Ozma reads GitHub, logs what it would write, and writes nothing.
    default: "false"
  bot-login:
    description: The account that the token acts as, by which Ozma knows its own comments.
    default: github-actions[bot]
  phase:
    description: all, or in the three-job form prepare, agent or apply. With download, only the agent's program is fetched.
    default: all
  state-dir:
    description: The folder that passes between phases and keeps patches. By default, ozma in the runner's temp folder.
    default: ""
  tasks-digest:
    description: For the apply phase, the prepare phase's tasks_digest. Tasks that were changed since are refused.
    default: ""
  backlog:
    description: For a manual sweep, how many of the oldest untriaged issues to take.
    default: ""
  shard:
    description: With backlog, the share of the issues that this job takes, such as 2/4.
    default: ""

outputs:
  outcome:
    description: done, skipped or failed.
    value: ${{ steps.ozma.outputs.outcome }}
  allow_review:
    description: After enforcement, whether the pull request may be reviewed.
    value: ${{ steps.ozma.outputs.allow_review }}
  pr_url:
    description: The pull request that was opened or updated.
    value: ${{ steps.ozma.outputs.pr_url }}
  comment_url:
    description: Ozma's comment.
    value: ${{ steps.ozma.outputs.comment_url }}
  has_tasks:
    description: After the prepare phase, whether the agent and apply phases have work.
    value: ${{ steps.ozma.outputs.has_tasks }}
  tasks_digest:
    description: After the prepare phase, a digest of its tasks, for the apply phase.
    value: ${{ steps.ozma.outputs.tasks_digest }}

runs:
  using: composite
  steps:
    - name: Look for Deno
      id: deno
      shell: bash
      run: |
        if [[ "$(deno --version 2>/dev/null)" =~ ^deno\ 2\.(9|[1-9][0-9])\. ]]; then
          echo "present=true" >> "$GITHUB_OUTPUT"
        fi

    - name: Set up Deno
      if: steps.deno.outputs.present != 'true'
      uses: denoland/setup-deno@667a34cdef165d8d2b2e98dde39547c9daac7282 # v2.0.4
      with:
        deno-version: 2.9.6

    - name: Run Ozma
      id: ozma
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.github-token }}
        OZMA_ENTRYPOINT: ${{ inputs.workflow }}
        OZMA_AGENT_API_KEY: ${{ inputs.agent-api-key }}
        OZMA_NUMBER: ${{ inputs.number }}
        OZMA_DRY_RUN: ${{ inputs.dry-run }}
        OZMA_BOT_LOGIN: ${{ inputs.bot-login }}
        OZMA_PHASE: ${{ inputs.phase }}
        OZMA_STATE_DIR: ${{ inputs.state-dir }}
        OZMA_TASKS_DIGEST: ${{ inputs.tasks-digest }}
        OZMA_BACKLOG: ${{ inputs.backlog }}
        OZMA_SHARD: ${{ inputs.shard }}
        DENO_NO_PACKAGE_JSON: "1"
        DENO_NO_UPDATE_CHECK: "1"
        NO_COLOR: "1"
      run: |
        root=$GITHUB_ACTION_PATH
        name=${OZMA_ENTRYPOINT:-auto}
        step=run
        if [[ "$OZMA_PHASE" == download ]]; then step=download OZMA_PHASE=agent; fi
        if [[ "$OZMA_PHASE" == agent ]]; then unset GITHUB_TOKEN; fi
        # Deno reads a private CA from these only as part of the system's store.
        if [[ -n "${SSL_CERT_FILE:-}${SSL_CERT_DIR:-}" ]]; then
          export DENO_TLS_CA_STORE=${DENO_TLS_CA_STORE:-mozilla,system}
        fi

        # The copy that `ozma init` makes is one file, and needs no package.
        if [[ -f "$root/ozma-bundle" ]]; then
          program=(--no-config --no-lock --ext=js "$root/ozma-bundle" "$name")
        else
          program=(--frozen --config "$root/deno.json" "$root/scripts/action.ts" "$name")
        fi

        # The config decides the permissions. It may name variables that hold hosts, so it is read a second time with those.
        permissions() {
          deno run --no-prompt --allow-read="$root,$GITHUB_WORKSPACE" "$1" "${program[@]}" permissions
        }
        granted=$(permissions "--allow-env=GITHUB_*,OZMA_*,SELF_IMPROVEMENT_*,RUNNER_TEMP,TMPDIR,LOG_TOKENS,LOG_STREAM")
        granted=$(permissions "${granted%%$'\n'*}")
        flags=()
        while IFS= read -r flag; do flags+=("$flag"); done <<< "$granted"

        # With exec, a cancelled job's signal reaches Ozma, which stops the agent and finishes its comment.
        exec deno run --no-prompt "${flags[@]}" "${program[@]}" "$step"
