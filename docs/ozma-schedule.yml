# GitHub disables a file with a schedule after 60 quiet days, so it stands alone.
# `ozma upgrade` keeps your edits to this file.
name: Ozma schedule

on:
  schedule:
    - cron: "7,22,37,52 * * * *" # sweep, in a public repository
    - cron: "37 */6 * * *" # sweep, in a private one, which pays
    - cron: "17 6 * * 1" # learn

permissions: {}

jobs:
  ozma:
    if: |-
      github.event.schedule != (github.event.repository.private && '7,22,37,52 * * * *' || '37 */6 * * *')
    concurrency:
      group: ozma-repository
      queue: max
    permissions: # the most that any of the called jobs may have
      actions: read
      checks: read
      contents: write
      issues: write
      pull-requests: write
      statuses: read
    uses: ./.github/workflows/ozma-jobs.yml
    with:
      workflow: ${{ github.event.schedule == '17 6 * * 1' && 'learn' || 'auto' }}
    secrets: inherit
