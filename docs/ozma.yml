# The events that start Ozma.
# `ozma upgrade` keeps your edits to this file.
name: Ozma

on:
  issues:
    types: [opened, edited, assigned, labeled]
  issue_comment:
    types: [created]
  pull_request:
    types:
      - opened
      - reopened
      - edited
      - synchronize
      - ready_for_review
      - labeled
      - review_requested
      - closed
  pull_request_review:
    types: [submitted]
  pull_request_review_comment:
    types: [created]
  workflow_dispatch:
    inputs:
      workflow: { description: "A workflow, such as triage", default: sweep }
      number: { description: "Its issue or pull request" }
      backlog: { description: "For sweep: how many untriaged issues to take" }

permissions: {}

jobs:
  ozma:
    if: |-
      (github.event.action != 'labeled' || contains(fromJSON('["ready-to-spec","ready-to-implement","plan-approved","oz-review"]'), github.event.label.name))
      && (github.event.action != 'closed' || (github.event.pull_request.merged && (contains(github.event.pull_request.head.ref, 'spec') || contains(github.event.pull_request.title, 'spec'))))
      && (github.event.action != 'edited' || github.event_name != 'issues' || contains(github.event.issue.labels.*.name, 'needs-info'))
      && (!github.event.pull_request || github.event.pull_request.head.repo.full_name == github.repository)
      && (!(github.event.comment || github.event.review) || github.event.review.state == 'approved'
        || (github.event.sender.type != 'Bot'
        && (!endsWith(github.event.comment.body, '} -->') || contains(github.event.comment.body, '> <!-- oz-agent-metadata'))
        && (contains(github.event.comment.body || github.event.review.body, '/oz-')
        || contains(github.event.comment.body || github.event.review.body, '@') || contains(github.event.issue.labels.*.name, 'needs-info'))))
    concurrency:
      group: ozma-${{ github.event.issue.number || github.event.pull_request.number || inputs.number || 'repository' }}
      queue: max
    permissions: # the most that any of the called jobs may have
      actions: read
      checks: read
      contents: write
      issues: write
      pull-requests: write
      statuses: read
    uses: ./.github/workflows/ozma-jobs.yml
    secrets: inherit
