# Ozma in one job. Every back end works here, but one that runs code is safer in three jobs.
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
  ozma:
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
    timeout-minutes: 120
    permissions:
      actions: read # to tell an abandoned comment from one whose run is under way
      contents: write
      issues: write
      pull-requests: write
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - name: Let Codex start its sandbox
        if: runner.environment == 'github-hosted'
        run: if grep -qs '^[^#]*codex' .github/oz/config.y*ml; then sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0; fi
      - name: Ozma
        uses: ./.github/actions/ozma
        with:
          workflow: ${{ inputs.workflow || (github.event.schedule == '17 6 * * 1' && 'learn') || 'auto' }}
          number: ${{ inputs.number }}
          backlog: ${{ inputs.backlog }}
          agent-api-key: ${{ secrets.OZMA_AGENT_API_KEY }}
      - name: Keep the agent's patches
        if: always()
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: ozma-patches-${{ github.run_attempt }}
          path: ${{ runner.temp }}/ozma/results/*.patch
          if-no-files-found: ignore
