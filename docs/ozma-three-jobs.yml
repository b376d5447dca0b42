# Ozma's three jobs. Only the agent's has the model's key, and it cannot write.
# `ozma upgrade` keeps your edits to this file.
name: Ozma jobs

on:
  workflow_call:
    inputs:
      workflow:
        type: string

jobs:
  prepare:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # whether a run is still going, and a failed check's log
      checks: read
      contents: read
      issues: write
      pull-requests: write
      statuses: read
    outputs:
      has_tasks: ${{ steps.ozma.outputs.has_tasks }}
      tasks_digest: ${{ steps.ozma.outputs.tasks_digest }}
      commit: ${{ steps.checkout.outputs.commit }}
      # Later jobs ask by id: the agent's job could replace an artifact by name.
      tasks: ${{ steps.upload.outputs.artifact-id }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        id: checkout
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - name: Check that Ozma is installed
        id: install
        if: startsWith(github.event_name, 'pull_request')
        run: |
          if [ ! -f .github/actions/ozma/action.yml ]; then
            echo "::notice title=Ozma::Ozma starts once it is on the default branch."
            echo "pending=true" >> "$GITHUB_OUTPUT"
          fi
      - name: Ozma
        id: ozma
        if: steps.install.outputs.pending != 'true'
        uses: ./.github/actions/ozma
        with:
          phase: prepare
          workflow: ${{ inputs.workflow || github.event.inputs.workflow || 'auto' }}
          number: ${{ github.event.inputs.number }}
          backlog: ${{ github.event.inputs.backlog }}
        env:
          OZMA_SAME_CHECKOUT: "true" # the agent's job checks out this commit
      - name: Hand over the tasks
        id: upload
        if: always() && steps.ozma.outputs.has_tasks == 'true'
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ozma-tasks-${{ github.run_attempt }}
          path: ${{ runner.temp }}/ozma
          retention-days: 3
      # The agent is cached from this job, where no agent has run.
      - name: Look for the agent in the cache
        id: cache
        if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
        uses: actions/cache@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
        with:
          lookup-only: true
          key: ozma-codex-0.177.3-${{ runner.os }}-${{ runner.arch }}
          path: |
            ~/.cache/deno/npm/*/@openai/codex*
      - name: Download the agent for the cache
        if: steps.cache.outcome == 'success' && steps.cache.outputs.cache-hit != 'true'
        continue-on-error: true
        uses: ./.github/actions/ozma
        with:
          phase: download

  agent:
    needs: prepare
    if: ${{ !cancelled() && needs.prepare.outputs.has_tasks == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      contents: read # for the checkout alone
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          ref: ${{ needs.prepare.outputs.commit || github.event.repository.default_branch }}
          persist-credentials: false
      - name: Fetch the tasks
        uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          artifact-ids: ${{ needs.prepare.outputs.tasks }}
          path: ${{ runner.temp }}/ozma
      - name: Take the agent from the cache
        uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
        with:
          key: ozma-codex-0.177.3-${{ runner.os }}-${{ runner.arch }}
          path: |
            ~/.cache/deno/npm/*/@openai/codex*
      - name: Let Codex start its sandbox
        if: runner.environment == 'github-hosted'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Ozma
        uses: ./.github/actions/ozma
        with:
          phase: agent
          workflow: ${{ inputs.workflow || github.event.inputs.workflow || 'auto' }}
          github-token: ""
          agent-api-key: ${{ secrets.OZMA_AGENT_API_KEY }}
      - name: Hand over the answers and patches
        if: always()
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ozma-results-${{ needs.prepare.outputs.tasks }}
          path: ${{ runner.temp }}/ozma/results
          if-no-files-found: ignore
          overwrite: true
          retention-days: 3

  # Runs whatever became of the agent. Re-run it alone to publish a kept patch.
  apply:
    needs: [prepare, agent]
    if: ${{ always() && needs.prepare.outputs.has_tasks == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # whether a run is still going, and a failed check's log
      checks: read
      contents: write
      issues: write
      pull-requests: write
      statuses: read
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - name: Fetch the tasks
        uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          artifact-ids: ${{ needs.prepare.outputs.tasks }}
          path: ${{ runner.temp }}/ozma
      - name: Fetch the answers and patches
        continue-on-error: true
        uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: ozma-results-${{ needs.prepare.outputs.tasks }}
          path: ${{ runner.temp }}/ozma/results
      - name: Ozma
        uses: ./.github/actions/ozma
        with:
          phase: apply
          workflow: ${{ inputs.workflow || github.event.inputs.workflow || 'auto' }}
          tasks-digest: ${{ needs.prepare.outputs.tasks_digest }}
      - name: Keep the agent's patches
        if: failure()
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ozma-patches-${{ github.run_attempt }}
          path: ${{ runner.temp }}/ozma/results/*.patch
          if-no-files-found: ignore
