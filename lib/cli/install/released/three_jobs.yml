# Ozma in three jobs, for back ends that run code: the agent's job has the model's key, and cannot write to GitHub.
name: Ozma

on:
  issues:
    types: [opened, assigned, labeled]
  issue_comment:
    types: [created]
  # This repository's own branches.
  pull_request:
    types: [opened, reopened, edited, synchronize, ready_for_review, labeled, review_requested]
  # Forks. Their code is never checked out here. Where GitHub blocks this event, the sweep serves them instead.
  pull_request_target:
    types: [opened, reopened, edited, synchronize, ready_for_review, labeled, review_requested]
  pull_request_review:
    types: [submitted]
  pull_request_review_comment:
    types: [created]
  schedule:
    - cron: "7,22,37,52 * * * *" # sweep
    - cron: "17 6 * * 1" # learn
  workflow_dispatch:
    inputs:
      workflow:
        description: What to run
        type: choice
        default: sweep
        options: [
          sweep,
          learn,
          triage,
          spec,
          implementation,
          review,
          enforce,
          answer,
          pr-comment,
          verify,
          plan-approved,
          announce-ready,
          unready-assignment,
        ]
      number:
        description: The issue or pull request (not for sweep or learn)
        type: string
      backlog:
        description: For sweep, how many of the oldest untriaged issues to take
        type: string

permissions: {}

# Runs on one thread wait their turn. An event that the filter drops gets a group of its own, so it displaces nothing.
# The filter stands here and in the first job's `if`: keep the two alike. On GitHub Enterprise Server, remove `queue`.
concurrency:
  group: >-
    ${{
    (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    || (github.event_name == 'issues' && (github.event.action != 'labeled'
    || contains(fromJSON('["ready-to-spec", "ready-to-implement"]'), github.event.label.name)))
    || (contains(fromJSON('["pull_request", "pull_request_target"]'), github.event_name)
    && (github.event_name == 'pull_request') == (github.event.pull_request.head.repo.full_name == github.repository)
    && (github.event.action != 'labeled'
    || contains(fromJSON('["plan-approved", "oz-review"]'), github.event.label.name)))
    || ((github.event_name == 'issue_comment' || (startsWith(github.event_name, 'pull_request_review')
    && github.event.pull_request.head.repo.full_name == github.repository))
    && github.event.sender.type != 'Bot' && (!endsWith(github.event.comment.body, '} -->')
    || contains(github.event.comment.body, '> <!-- oz-agent-metadata'))
    && (contains(github.event.comment.body || github.event.review.body, '/oz-')
    || contains(github.event.comment.body || github.event.review.body, '@')
    || contains(github.event.issue.labels.*.name, 'needs-info'))))
    && format('ozma-{0}', github.event.issue.number || github.event.pull_request.number || inputs.number || 'repository')
    || format('ozma-dropped-{0}', github.run_id) }}
  queue: max

jobs:
  prepare:
    if: >-
      (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
      || (github.event_name == 'issues' && (github.event.action != 'labeled'
      || contains(fromJSON('["ready-to-spec", "ready-to-implement"]'), github.event.label.name)))
      || (contains(fromJSON('["pull_request", "pull_request_target"]'), github.event_name)
      && (github.event_name == 'pull_request') == (github.event.pull_request.head.repo.full_name == github.repository)
      && (github.event.action != 'labeled'
      || contains(fromJSON('["plan-approved", "oz-review"]'), github.event.label.name)))
      || ((github.event_name == 'issue_comment' || (startsWith(github.event_name, 'pull_request_review')
      && github.event.pull_request.head.repo.full_name == github.repository))
      && github.event.sender.type != 'Bot' && (!endsWith(github.event.comment.body, '} -->')
      || contains(github.event.comment.body, '> <!-- oz-agent-metadata'))
      && (contains(github.event.comment.body || github.event.review.body, '/oz-')
      || contains(github.event.comment.body || github.event.review.body, '@')
      || contains(github.event.issue.labels.*.name, 'needs-info'))))
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # to tell an abandoned comment from one whose run is under way
      contents: read
      issues: write
      pull-requests: write
    outputs:
      has_tasks: ${{ steps.ozma.outputs.has_tasks }}
      # Later jobs ask for this artifact by id: the agent's job could replace one that is asked for by name.
      tasks: ${{ steps.upload.outputs.artifact-id }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - name: Ozma
        id: ozma
        uses: ./.github/actions/ozma
        with:
          phase: prepare
          workflow: ${{ inputs.workflow || (github.event.schedule == '17 6 * * 1' && 'learn') || 'auto' }}
          number: ${{ inputs.number }}
          backlog: ${{ inputs.backlog }}
      - name: Hand over the tasks
        id: upload
        if: always() && steps.ozma.outputs.has_tasks == 'true'
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ozma-tasks-${{ github.run_attempt }}
          path: ${{ runner.temp }}/ozma
          retention-days: 7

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
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - name: Fetch the tasks
        uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          artifact-ids: ${{ needs.prepare.outputs.tasks }}
          path: ${{ runner.temp }}/ozma
      - name: Let Codex start its sandbox
        if: runner.environment == 'github-hosted'
        run: if grep -qs '^[^#]*codex' .github/oz/config.y*ml; then sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0; fi
      - name: Ozma
        uses: ./.github/actions/ozma
        with:
          phase: agent
          workflow: ${{ inputs.workflow || (github.event.schedule == '17 6 * * 1' && 'learn') || 'auto' }}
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

  # Runs whatever became of the agent, so that every comment is finished. Re-run it alone to publish a kept patch.
  apply:
    needs: [prepare, agent]
    if: ${{ always() && needs.prepare.outputs.has_tasks == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write
      issues: write
      pull-requests: write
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
          workflow: ${{ inputs.workflow || (github.event.schedule == '17 6 * * 1' && 'learn') || 'auto' }}
