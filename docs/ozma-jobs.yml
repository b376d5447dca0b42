# Ozma's job.
# `ozma upgrade` keeps your edits to this file.
name: Ozma jobs

on:
  workflow_call:
    inputs:
      workflow:
        type: string

jobs:
  ozma:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      actions: read # whether a run is still going
      contents: read
      issues: write
      pull-requests: write
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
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
        if: steps.install.outputs.pending != 'true'
        uses: ./.github/actions/ozma
        with:
          workflow: ${{ inputs.workflow || github.event.inputs.workflow || 'auto' }}
          number: ${{ github.event.inputs.number }}
          backlog: ${{ github.event.inputs.backlog }}
