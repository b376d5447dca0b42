# The keys of format 1 that config_v1.yml lacks. Later versions must read this file as it stands.
version: 1
labels:
  triaged: [seen]
  needs_triage: [needs-triage]
  needs_info: ["status: waiting"]
  ready_to_spec: [needs-design]
  ready_to_implement: [accepted, help wanted]
  plan_approved: [design-ok]
  review: [bot-review]
specs: { folder: "docs/rfcs/${number}" }
branches: { prefix: bot/ }
comments: { progress: never }
triage: { comment: never, labels: { allow: ["kind/*"], deny: [kind/security] } }
enforce: { exempt: { authors: [octocat], labels: [trivial], paths: [docs/] } }
review:
  ignore: { authors: ["dependabot[bot]"], labels: [no-review], paths: ["*.lock"] }
  min_severity: important
  max_comments: 5
  max_parts: 2
  verify: false
fix: { attempts: 2 }
commits: { signed: never }
agent:
  backend: claude
  effort: high
  args: [--max-turns, "40"]
  allow_unsafe_args: true
  network: true
  key_env: ANTHROPIC_API_KEY
  max_prompt_tokens: 50000
  workflows:
    triage: { backend: acp, command: [gemini, --acp], key_env: GEMINI_API_KEY }
hooks:
  - { event: setup, command: npm ci }
