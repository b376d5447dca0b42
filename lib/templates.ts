/**
 * The registry: everything that Ozma says, each with its purpose, its placeholders and its default text.
 *
 * Ids and placeholders are public, as repositories name them in `.github/oz/config.yml`: add, but never rename or remove.
 * Write defaults for a contributor who has never met the bot: short, kind, and the next step first.
 */

/** What each placeholder holds, with the sample that previews use. */
export const PLACEHOLDERS = {
  allowed_paths: { meaning: "The folders that this workflow may change.", example: "`specs/GH12/`" },
  answer_markdown: { meaning: "The agent's answer.", example: "The cache is keyed by path, so a rename empties it." },
  associated_issue_noun: { meaning: '"issue" or "issues".', example: "issue" },
  association_rationale: {
    meaning: "Why no ready issue matched.",
    example: "None of the ready issues is about the export format.",
  },
  author: { meaning: "Who opened the issue or pull request, without the `@`.", example: "reporter" },
  backend: { meaning: "The value of `agent.backend`.", example: "codex" },
  bot_login: { meaning: "The value of the `bot-login` input.", example: "github-actions[bot]" },
  branch: { meaning: "A branch's name, as code.", example: "`oz-agent/implement-issue-12`" },
  change_kind: { meaning: 'Always "implementation".', example: "implementation" },
  checks_markdown: { meaning: "A bullet list of hooks' names.", example: "- `npm test`" },
  command: { meaning: "A command, such as `/oz-spec`.", example: "/oz-spec" },
  commands_markdown: { meaning: "A bullet list of commands.", example: "- `/oz-review`: review this pull request" },
  commit: { meaning: "A commit's short id, as code.", example: "`1a2b3c4`" },
  compare_url: {
    meaning: "GitHub's page for opening a pull request from the branch.",
    example: "https://github.com/acme/lantern/compare/main...oz-agent/implement-issue-12",
  },
  contribution_docs_url: {
    meaning: "The default branch's CONTRIBUTING file, else the repository's page.",
    example: "https://github.com/acme/lantern/blob/main/CONTRIBUTING.md",
  },
  contribution_link: {
    meaning: "A link to the CONTRIBUTING file; empty if there is none.",
    example: "[How to contribute](https://github.com/acme/lantern/blob/main/CONTRIBUTING.md)",
  },
  count: { meaning: "How many.", example: "3" },
  detail_markdown: {
    meaning: "What GitHub, git, a hook or the agent reported, as a code block; may be empty.",
    example: "```\nconnection refused\n```",
  },
  duplicate_list_markdown: {
    meaning: "A bullet list of likely duplicates.",
    example: "- #7: The same crash on an empty file.",
  },
  earlier_markdown: { meaning: "An earlier comment's whole text.", example: "1. Which version are you using?" },
  event: { meaning: "The name of a GitHub event or of a hook's event.", example: "before_finish" },
  finding_markdown: { meaning: "One review finding.", example: "`rows[0]` is undefined when the file is empty." },
  findings_markdown: {
    meaning: "Review findings, each under its file and line.",
    example: "`src/export.ts:40`\n\nThe file is never closed.",
  },
  focus: { meaning: "What the requester asked the review to look at.", example: "error handling" },
  focus_suffix: {
    meaning: "Empty, or a clause with its own leading separator.",
    example: " (looking closely at: error handling)",
  },
  handle: { meaning: "The value of `agent.handle`, without the `@`.", example: "oz-agent" },
  hook: { meaning: "The hook's name, as code.", example: "`npm test`" },
  issue_number: { meaning: "An issue's number, without the `#`.", example: "12" },
  issue_refs: { meaning: "Issue numbers, each with its `#`.", example: "#12, #15" },
  issues_markdown: { meaning: "A bullet list of issues.", example: "- #7: Export crashes on an empty file" },
  items: { meaning: "Names, as code, separated by commas.", example: "`bug`, `area:export`" },
  label: { meaning: "A label's name.", example: "ready-to-spec" },
  limit: { meaning: "The limit that was reached.", example: "3" },
  linked_spec_prs_suffix: { meaning: "Empty, or a clause with its own leading separator.", example: " (#13)" },
  login: { meaning: "An account's name, without the `@`.", example: "contributor" },
  maintainer_details_markdown: {
    meaning: "The triage notes for maintainers.",
    example: "The exporter reads the first row before checking for one.",
  },
  needs_info_label: { meaning: "The first name in `labels.needs_info`.", example: "needs-info" },
  next_steps_markdown: {
    meaning: "The step in `shared.next_steps_section`; that whole block elsewhere.",
    example: "Read the specs, and comment on anything that should change.",
  },
  number: { meaning: "The number of the issue or pull request, without the `#`.", example: "12" },
  patch_markdown: { meaning: "The change, as a diff in a code block.", example: "```diff\n-old\n+new\n```" },
  patch_path: { meaning: "The patch's file in the run's artifact, as code.", example: "`results/1.patch`" },
  or_label: {
    meaning: "The `shared.or_label` clause; empty if no label approves a spec.",
    example: " or label it `plan-approved`",
  },
  paths: { meaning: "File paths, as code, separated by commas.", example: "`src/export.ts`" },
  percent: { meaning: "How often such a guess was right on Ozma's benchmark, without the `%`.", example: "89" },
  permission: { meaning: "A permission of the workflow's token.", example: "issues: write" },
  plan_approved_label: { meaning: "The first name in `labels.plan_approved`.", example: "plan-approved" },
  pr_refs: { meaning: "Pull request numbers, each with its `#`.", example: "#13" },
  pr_url: { meaning: "The pull request's address.", example: "https://github.com/acme/lantern/pull/13" },
  product_path: { meaning: "The product spec's path.", example: "specs/GH12/product.md" },
  product_url: {
    meaning: "The product spec's address.",
    example: "https://github.com/acme/lantern/blob/oz-agent/spec-issue-12/specs/GH12/product.md",
  },
  questions_markdown: {
    meaning: "A numbered list of at most five questions.",
    example: "1. Which version are you using?",
  },
  rationale: { meaning: "The agent's reason.", example: "Both are about exporting an empty file." },
  ready_labels: {
    meaning: "The labels that make an issue ready, as code.",
    example: "`ready-to-spec`, `ready-to-implement`",
  },
  ready_to_implement_label: {
    meaning: "The first name in `labels.ready_to_implement`.",
    example: "ready-to-implement",
  },
  ready_to_spec_label: { meaning: "The first name in `labels.ready_to_spec`.", example: "ready-to-spec" },
  reason: { meaning: "Why, in a sentence or two.", example: "The agent ran out of time." },
  reporter_mention: { meaning: "The issue's author, with the `@`.", example: "@reporter" },
  repository: { meaning: "The repository, as `owner/name`.", example: "acme/lantern" },
  required_label: { meaning: "The label that an issue needs.", example: "ready-to-implement" },
  review_label: { meaning: "The first name in `labels.review`.", example: "oz-review" },
  reviewer_mentions: { meaning: "The people and teams asked to review, each with the `@`.", example: "@maintainer" },
  rows_markdown: { meaning: "The rows of a three-column table.", example: "| smoke-test | passed | The app starts. |" },
  section: { meaning: "A heading of the issue template.", example: "Steps to reproduce" },
  session_link_markdown: {
    meaning: "A link to the agent's run, or to the workflow run for a local agent.",
    example: "[the run](https://github.com/acme/lantern/actions/runs/42)",
  },
  spec_folder: { meaning: "The folder for the issue's spec, as code.", example: "`specs/GH12/`" },
  spec_path: { meaning: "A spec's path.", example: "specs/GH12/tech.md" },
  spec_preview_markdown: {
    meaning: "The `shared.spec_preview` block.",
    example: "Read the [product spec](https://github.com/acme/lantern/blob/main/specs/GH12/product.md).",
  },
  spec_url: {
    meaning: "A spec's page on GitHub.",
    example: "https://github.com/acme/lantern/blob/oz-agent/spec-issue-12/specs/GH12/tech.md",
  },
  state: {
    meaning: '"closed", "closed as completed", "closed as not planned" or "closed as a duplicate".',
    example: "closed as completed",
  },
  statements_markdown: {
    meaning: "The agent's findings for the reporter.",
    example: "This happens when the file has no rows.",
  },
  subject: {
    meaning: "The issue or pull request: its number and title.",
    example: "#12 Export crashes on an empty file",
  },
  summary_markdown: {
    meaning: "The agent's summary.",
    example: "The exporter checks for an empty file before reading it.",
  },
  tech_path: { meaning: "The technical spec's path.", example: "specs/GH12/tech.md" },
  tech_url: {
    meaning: "The technical spec's address.",
    example: "https://github.com/acme/lantern/blob/oz-agent/spec-issue-12/specs/GH12/tech.md",
  },
  triage_verb: { meaning: '"triaging" or "re-triaging".', example: "triaging" },
  triaged_label: { meaning: "The first name in `labels.triaged`.", example: "triaged" },
  workflow: { meaning: "A workflow's name.", example: "implementation" },
  workflow_run_url: {
    meaning: "The address of the workflow run.",
    example: "https://github.com/acme/lantern/actions/runs/42",
  },
} as const;

/** A name that can stand in `${…}`. */
export type PlaceholderName = keyof typeof PLACEHOLDERS;

/** The placeholders that say where a text is posted. */
export const THREAD_PLACEHOLDERS: readonly PlaceholderName[] = ["author", "number", "repository"];

/** The placeholders that every text may use, beside its own. The samples of the config's names are their defaults. */
export const COMMON_PLACEHOLDERS: readonly PlaceholderName[] = [
  ...THREAD_PLACEHOLDERS,
  "handle",
  "triaged_label",
  "needs_info_label",
  "ready_to_spec_label",
  "ready_to_implement_label",
  "plan_approved_label",
  "review_label",
];

/** One thing that Ozma says. */
export interface Template {
  /** When it is said. */
  readonly purpose: string;
  readonly placeholders: readonly PlaceholderName[];
  /** The text for a placeholder that a caller leaves out. One that is added to a released template needs it. */
  readonly fallbacks?: Partial<Record<PlaceholderName, string>>;
  /** For previews, where a placeholder's own sample does not suit this text. */
  readonly examples?: Partial<Record<PlaceholderName, string>>;
  /** The default wording, as markdown. */
  readonly text: string;
}

/** Every template, by `namespace.key`. */
export const TEMPLATES = {
  "shared.progress_session_session": {
    purpose: "Under the start text, while the agent works.",
    placeholders: ["session_link_markdown"],
    text: "You can follow along in ${session_link_markdown}.",
  },
  "shared.progress_session_conversation": {
    purpose: "In the footer: the link to the log.",
    placeholders: ["session_link_markdown"],
    text: "log: ${session_link_markdown}",
  },
  "shared.session_link_text": {
    purpose: "The words of the link in `${session_link_markdown}`.",
    placeholders: [],
    text: "the run",
  },
  "shared.spec_preview": {
    purpose: "After a spec was written.",
    placeholders: ["product_path", "product_url", "tech_path", "tech_url"],
    text: "Read them here: [${product_path}](${product_url}) and [${tech_path}](${tech_url}).",
  },
  "shared.spec_preview_single": {
    purpose: "In its place, when only one of the two specs was written.",
    placeholders: ["spec_path", "spec_url"],
    text: "Read it here: [${spec_path}](${spec_url}).",
  },
  "shared.or_label": {
    purpose: "The value of `${or_label}`.",
    placeholders: [],
    text: " or label it `${plan_approved_label}`",
  },
  "shared.next_steps_section": {
    purpose: "After a pull request was opened or updated.",
    placeholders: ["next_steps_markdown"],
    text: "**Next:** ${next_steps_markdown}",
  },
  "shared.details": {
    purpose: "Folds away what only maintainers need.",
    placeholders: ["maintainer_details_markdown"],
    text: "<details>\n<summary>For maintainers</summary>\n\n${maintainer_details_markdown}\n\n</details>",
  },
  "shared.error_with_run_link": {
    purpose: "Opens the report of any failure.",
    placeholders: ["workflow_run_url"],
    text: "I couldn't finish this ([log](${workflow_run_url})).",
  },
  "shared.error_without_run_link": {
    purpose: "The same, when there is no workflow run to link.",
    placeholders: [],
    text: "I couldn't finish this.",
  },
  "shared.error_for_others": {
    purpose: "Follows either, in place of the cause, where no maintainer asked.",
    placeholders: [],
    text: "There is nothing for you to fix. A maintainer can find the cause in the workflow's log, and re-run it.",
  },
  "shared.abandoned": {
    purpose: "Added to a comment whose run ended without finishing it.",
    placeholders: [],
    text: "This run stopped before it finished. A maintainer can re-run it or ask again.",
  },
  "shared.cut_notice": {
    purpose: "Where text was cut to fit GitHub's length limit.",
    placeholders: [],
    text: "*(Cut here to fit GitHub's length limit.)*",
  },
  "shared.left_out": {
    purpose: "When the prompt's budget did not hold everything.",
    placeholders: ["count", "items"],
    examples: { items: "`package-lock.json`, `src/export.ts`, `src/import.ts`" },
    text: "This was too large to read whole. Left out or cut short (${count}): ${items}.",
  },
  "shared.images_not_seen": {
    purpose: "When the agent was not shown some of a thread's images.",
    placeholders: ["count", "items"],
    examples: { items: "`https://example.com/before.png`, `https://example.com/after.png`" },
    text: "Images that I have not seen (${count}): ${items}. If one matters, please describe it in a comment.",
  },
  "shared.patch_kept": {
    purpose: "After a failure, when the agent's change was saved.",
    placeholders: ["patch_path"],
    text: "The change is not lost: it is ${patch_path} among the run's artifacts.",
  },
  "shared.omitted_ignored": {
    purpose: "When the agent made files that `.gitignore` covers.",
    placeholders: ["paths"],
    examples: { paths: "`dist/app.js`" },
    text: "Left out of the change, because `.gitignore` covers them: ${paths}.",
  },
  "shared.omitted_repository": {
    purpose: "When the agent wrote in a submodule, or made a git repository inside the work tree.",
    placeholders: ["paths"],
    examples: { paths: "`vendor/csv`" },
    text: "Left out of the change, because they belong to a submodule or another git repository: ${paths}.",
  },
  "shared.omitted_setup": {
    purpose: "When the agent edited files that the `setup` hook had created.",
    placeholders: ["paths"],
    examples: { paths: "`package-lock.json`" },
    text: "Left out of the change, because the `setup` hook created them: ${paths}.",
  },
  "shared.omitted_unstorable": {
    purpose: "When git refuses a new file's name, or cannot read it.",
    placeholders: ["paths"],
    text: "Left out of the change, because git cannot store them: ${paths}.",
  },
  "shared.omitted_branch": {
    purpose: "When the agent left work on a side branch or in the stash.",
    placeholders: ["items"],
    examples: { items: "`experiment`, `stash`" },
    text: "Left out of the change: what the agent set aside in ${items}.",
  },
  "shared.stored_unconverted": {
    purpose: "When a filter or an encoding that `.gitattributes` names could not be applied.",
    placeholders: ["paths"],
    text: "Stored as the agent wrote them, without the filter or encoding that `.gitattributes` names: ${paths}.",
  },
  "shared.checks_passed": {
    purpose: "In a pull request's description, when `before_finish` hooks passed.",
    placeholders: ["checks_markdown"],
    text: "**Checks that passed**\n\n${checks_markdown}",
  },
  "shared.hook_stopped_effect": {
    purpose: "When a `before_write` hook vetoed a write.",
    placeholders: ["detail_markdown", "hook", "items"],
    examples: { items: "`label`" },
    text: "This repository's ${hook} hook stopped a write (${items}).\n\n${detail_markdown}",
  },

  "triage-new-issues.start_new": {
    purpose: "While a new issue is triaged, where a start comment is posted.",
    placeholders: [],
    text: "Thanks for opening this. I'm reading it now.",
  },
  "triage-new-issues.start_retriage": {
    purpose: "While an issue is triaged again.",
    placeholders: [],
    text: "Thanks. I'm taking another look.",
  },
  "triage-new-issues.session": {
    purpose: "Under the start text, while the agent works.",
    placeholders: ["session_link_markdown", "triage_verb"],
    text: "You can watch me ${triage_verb} it in ${session_link_markdown}.",
  },
  "triage-new-issues.complete_without_user_facing_content_with_session": {
    purpose: "When an agent's triage has nothing for the reporter, but has notes or was asked for. Reworded, it is " +
      "posted without either.",
    placeholders: ["session_link_markdown"],
    text: "I've read this issue, and have no questions about it.",
  },
  "triage-new-issues.complete_without_user_facing_content_without_session": {
    purpose: "The same, with no agent run to link.",
    placeholders: [],
    text: "I've taken a first look, and have no questions.",
  },
  "triage-new-issues.session_link_only": {
    purpose: "After findings, questions or duplicates. The footer has the same link, so it is said only if reworded.",
    placeholders: ["session_link_markdown"],
    text: "My work is in ${session_link_markdown}.",
  },
  "triage-new-issues.statements_with_reporter": {
    purpose: "Findings for the reporter.",
    placeholders: ["reporter_mention", "statements_markdown"],
    text: "Thanks, ${reporter_mention}. Here is what I found:\n\n${statements_markdown}",
  },
  "triage-new-issues.statements_without_reporter": {
    purpose: "The same, when the reporter is a bot or a deleted account.",
    placeholders: ["statements_markdown"],
    text: "Here is what I found:\n\n${statements_markdown}",
  },
  "triage-new-issues.follow_up_with_reporter": {
    purpose: "Questions for the reporter.",
    placeholders: ["questions_markdown", "reporter_mention"],
    text: "${reporter_mention}, could you add a little more? Reply or edit the issue, and I'll look again.\n\n" +
      "${questions_markdown}",
  },
  "triage-new-issues.follow_up_without_reporter": {
    purpose: "The same, when the reporter is a bot or a deleted account.",
    placeholders: ["questions_markdown"],
    text: "A little more information would help:\n\n${questions_markdown}",
  },
  "triage-new-issues.duplicate_with_reporter": {
    purpose: "Likely duplicates; displaces findings and questions.",
    placeholders: ["duplicate_list_markdown", "reporter_mention"],
    text: "${reporter_mention}, this reads much like an earlier report, though it may be a different problem:\n\n" +
      "${duplicate_list_markdown}",
  },
  "triage-new-issues.duplicate_without_reporter": {
    purpose: "The same, when the reporter is a bot or a deleted account.",
    placeholders: ["duplicate_list_markdown"],
    text: "This reads much like an earlier report, though it may be a different problem:\n\n${duplicate_list_markdown}",
  },
  "triage-new-issues.duplicate_state": {
    purpose: "After a likely duplicate that is closed.",
    placeholders: ["state"],
    text: "*(${state})*",
  },
  "triage-new-issues.next_open_duplicate": {
    purpose: "The reporter's next step, when a likely duplicate is open.",
    placeholders: ["issue_number"],
    text: "If #${issue_number} is the same, please add your details there. If not, there is nothing to do: this " +
      "issue stays open.",
  },
  "triage-new-issues.next_completed_duplicate": {
    purpose: "The same, when none is open and one was closed as completed.",
    placeholders: ["issue_number"],
    text: "#${issue_number} was closed as completed, so this may be settled already, or it may be a regression. " +
      "Please try the latest version, and say here what you find.",
  },
  "triage-new-issues.next_closed_duplicate": {
    purpose: "The same, when they were closed for another reason.",
    placeholders: ["issue_number"],
    text: "Please see why #${issue_number} was closed, and say here what is different in your case.",
  },
  "triage-new-issues.earlier_round": {
    purpose: "Folds an earlier triage comment away, once it is answered or a newer one replaces it.",
    placeholders: ["earlier_markdown"],
    text: "<details>\n<summary>An earlier round of triage</summary>\n\n${earlier_markdown}\n\n</details>",
  },
  "triage-new-issues.maintainer_details": {
    purpose: "The collapsed notes for maintainers.",
    placeholders: ["maintainer_details_markdown"],
    text: "<details>\n<summary>Notes for maintainers</summary>\n\n${maintainer_details_markdown}\n\n</details>",
  },
  "triage-new-issues.disclaimer": {
    purpose: "In every triage comment, above the notes for maintainers.",
    placeholders: [],
    text: "*This is an automatic first look, and it can be wrong. Maintainers have the last word.*",
  },
  "triage-new-issues.unfilled_section": {
    purpose: "The `builtin` back end's question about an empty section of the issue template.",
    placeholders: ["section"],
    text: "What can you tell us under “${section}”?",
  },
  "triage-new-issues.bare_report": {
    purpose: "The `builtin` back end's question about an issue that does not say what it is about.",
    placeholders: [],
    text: "What were you trying to do, what happened instead, and with which version?",
  },
  "triage-new-issues.details_files": {
    purpose: "In the notes, when a search for the issue's words points clearly at some files.",
    placeholders: ["paths", "percent"],
    text: "**Likely files:** ${paths} (from the issue's words; on other projects, ${percent}% of such guesses " +
      "included a file that the fix changed)",
  },
  "triage-new-issues.details_labels": {
    purpose: "In the notes: the labels that triage chose.",
    placeholders: ["items"],
    text: "**Labels:** ${items}",
  },
  "triage-new-issues.details_possible_labels": {
    purpose: "In the notes: labels that `builtin` was not sure enough to apply.",
    placeholders: ["items"],
    text: "**Possible labels, not applied:** ${items}",
  },
  "triage-new-issues.details_related": {
    purpose: "In the notes: weaker matches than duplicates.",
    placeholders: ["issues_markdown"],
    text: "**Possibly related**\n\n${issues_markdown}",
  },
  "triage-new-issues.details_stakeholders": {
    purpose: "In the notes: owners of the likely files, and of those that the issue names.",
    placeholders: ["items"],
    examples: { items: "`@maintainer`" },
    text: "**Stakeholders:** ${items}",
  },
  "triage-new-issues.details_questions": {
    purpose: "In the notes: the agent's reason for each question.",
    placeholders: ["questions_markdown"],
    examples: { questions_markdown: "- Which version are you using? It would show whether this was fixed already." },
    text: "**Why I asked**\n\n${questions_markdown}",
  },

  "respond-to-triaged-issue.start": {
    purpose: "While a maintainer's question is answered.",
    placeholders: [],
    text: "I'm looking into your question.",
  },
  "respond-to-triaged-issue.complete": {
    purpose: "The answer.",
    placeholders: ["answer_markdown"],
    text: "${answer_markdown}",
  },

  "create-spec-from-issue.start_new": {
    purpose: "While the first spec is written.",
    placeholders: [],
    text: "I'm writing a product spec and a technical spec for this issue.",
  },
  "create-spec-from-issue.start_update": {
    purpose: "While an open spec pull request is revised.",
    placeholders: [],
    text: "I'm revising the specs for this issue.",
  },
  "create-spec-from-issue.complete_created": {
    purpose: "When the spec pull request was opened.",
    placeholders: ["next_steps_markdown", "pr_url", "spec_preview_markdown"],
    text: "The specs are ready for review in [a new pull request](${pr_url}).",
  },
  "create-spec-from-issue.complete_updated": {
    purpose: "When the spec pull request was updated.",
    placeholders: ["next_steps_markdown", "pr_url", "spec_preview_markdown"],
    text: "The revised specs are ready for review in [the same pull request](${pr_url}).",
  },
  "create-spec-from-issue.complete_no_diff": {
    purpose: "When the agent changed nothing.",
    placeholders: ["summary_markdown"],
    fallbacks: { summary_markdown: "" },
    text: "I made no change to the specs.\n\n${summary_markdown}\n\n" +
      "If you expected a change, comment `/oz-spec` with what should be different.",
  },
  "create-spec-from-issue.next_steps": {
    purpose: "The next step after a spec.",
    placeholders: ["handle", "or_label"],
    fallbacks: { or_label: " or label it `${plan_approved_label}`" },
    text: "When the specs are right, merge the pull request${or_label}, and label this issue " +
      "`${ready_to_implement_label}`: I'll then build it. To have them changed first, mention `@${handle}` there.",
  },
  "create-spec-from-issue.pull_request_body": {
    purpose: "The spec pull request's description.",
    placeholders: ["issue_number", "summary_markdown"],
    text: "${summary_markdown}\n\nSpecs for #${issue_number}.",
  },

  "create-implementation-from-issue.start_blocked_unapproved_specs": {
    purpose: "When the only spec is an open pull request that is not approved.",
    placeholders: ["linked_spec_prs_suffix", "or_label"],
    fallbacks: { or_label: " or label it `${plan_approved_label}`" },
    text: "I'll start once the spec${linked_spec_prs_suffix} is approved: please merge it${or_label}. " +
      "To go without it, close it and comment `/oz-implement`.",
  },
  "create-implementation-from-issue.approval_needs_maintainer": {
    purpose: "Follows it, when `plan-approved` was set by someone without write access.",
    placeholders: [],
    text: "The label that it has now was set by someone without write access, so a maintainer needs to remove it " +
      "and add it again.",
  },
  "create-implementation-from-issue.linked_spec_prs_suffix": {
    purpose: "The value of `${linked_spec_prs_suffix}`.",
    placeholders: ["pr_refs"],
    text: " (${pr_refs})",
  },
  "create-implementation-from-issue.start_from_approved_spec_new_pr": {
    purpose: "While a fork's approved spec is implemented for the first time.",
    placeholders: [],
    text: "I'm implementing the approved spec.",
  },
  "create-implementation-from-issue.start_from_approved_spec_update_pr": {
    purpose: "While an approved spec is implemented in an open pull request.",
    placeholders: [],
    text: "I'm implementing the approved spec in the open pull request.",
  },
  "create-implementation-from-issue.start_from_directory_specs_new_pr": {
    purpose: "While a merged spec is implemented for the first time.",
    placeholders: [],
    text: "I'm implementing this issue from its specs in the repository.",
  },
  "create-implementation-from-issue.start_from_directory_specs_update_pr": {
    purpose: "While a merged spec's open pull request is updated.",
    placeholders: [],
    text: "I'm updating the open pull request from this issue's specs in the repository.",
  },
  "create-implementation-from-issue.start_without_spec_context_new_pr": {
    purpose: "While an issue with no spec is implemented for the first time.",
    placeholders: [],
    text: "I'm implementing this issue from its description, as it has no spec.",
  },
  "create-implementation-from-issue.start_without_spec_context_update_pr": {
    purpose: "While the open pull request of an issue with no spec is updated.",
    placeholders: [],
    text: "I'm updating the open pull request from this issue's description, as it has no spec.",
  },
  "create-implementation-from-issue.complete_updated_spec_pr": {
    purpose: "When the work went onto the approved spec's branch.",
    placeholders: ["next_steps_markdown", "pr_url"],
    text: "I've added the implementation to [the spec's pull request](${pr_url}). Merging it closes this issue.",
  },
  "create-implementation-from-issue.complete_updated_existing_draft_pr": {
    purpose: "When the open pull request was updated.",
    placeholders: ["next_steps_markdown", "pr_url"],
    text: "I've pushed my latest changes to [the same pull request](${pr_url}).",
  },
  "create-implementation-from-issue.complete_created_new_draft_pr": {
    purpose: "When the pull request was opened.",
    placeholders: ["next_steps_markdown", "pr_url"],
    text: "I've implemented this in [a new pull request](${pr_url}). Merging it closes this issue.",
  },
  "create-implementation-from-issue.complete_no_diff": {
    purpose: "When the agent changed nothing.",
    placeholders: ["summary_markdown"],
    fallbacks: { summary_markdown: "" },
    text: "I made no change to the code.\n\n${summary_markdown}\n\n" +
      "If you expected a change, comment `/oz-implement` with what should be different.",
  },
  "create-implementation-from-issue.next_steps": {
    purpose: "The next step after an implementation.",
    placeholders: ["handle"],
    text:
      "Review it, and approve its checks if GitHub is waiting for that. To have it changed, mention `@${handle}` there.",
  },
  "create-implementation-from-issue.pull_request_body": {
    purpose: "The pull request's description. Ozma adds the line that closes the issue.",
    placeholders: ["summary_markdown"],
    text: "${summary_markdown}",
  },
  "create-implementation-from-issue.spec_changed_since_approval": {
    purpose: "When a fork was pushed to after its spec was approved, and the approved commit is unknown.",
    placeholders: ["pr_refs"],
    text: "Please read ${pr_refs} again, then remove and re-add `${plan_approved_label}`. Its fork changed after the " +
      "approval, and I can't tell which version was approved.",
  },

  "review-pull-request.start_first_review_code": {
    purpose: "While code is first reviewed.",
    placeholders: ["focus_suffix"],
    text: "I'm reviewing this pull request${focus_suffix}.",
  },
  "review-pull-request.start_first_review_spec": {
    purpose: "While a spec is first reviewed.",
    placeholders: ["focus_suffix"],
    text: "I'm reviewing these specs${focus_suffix}.",
  },
  "review-pull-request.start_rereview_code": {
    purpose: "While code is reviewed again.",
    placeholders: ["focus_suffix"],
    text: "I'm reviewing this pull request again${focus_suffix}.",
  },
  "review-pull-request.start_rereview_spec": {
    purpose: "While a spec is reviewed again.",
    placeholders: ["focus_suffix"],
    text: "I'm reviewing these specs again${focus_suffix}.",
  },
  "review-pull-request.focus_suffix": {
    purpose: "The value of `${focus_suffix}`.",
    placeholders: ["focus"],
    text: " (looking closely at: ${focus})",
  },
  "review-pull-request.complete_no_feedback": {
    purpose: "Opens a review that found nothing new.",
    placeholders: [],
    text: "I have no new findings.",
  },
  "review-pull-request.complete_in_part": {
    purpose: "The same, when some of the change was not read.",
    placeholders: [],
    text: "I have no new findings in what I read, but I have not read all of this change.",
  },
  "review-pull-request.complete_approved_with_reviewers": {
    purpose: "Opens the review of an outsider's change that passed with no findings, when it has stakeholders.",
    placeholders: ["reviewer_mentions"],
    text: "I found nothing to change in these commits. Next is a maintainer's review: ${reviewer_mentions}.",
  },
  "review-pull-request.complete_approved_no_reviewers": {
    purpose: "The same, when there is nobody to name.",
    placeholders: [],
    text: "I found nothing to change in these commits. Next is a maintainer's review.",
  },
  "review-pull-request.complete_approved_with_comments": {
    purpose: "Opens the review of an outsider's change that passed with minor findings.",
    placeholders: [],
    text: "My comments are optional: none of them has to hold this up.",
  },
  "review-pull-request.over_to_reviewers": {
    purpose: "Follows that, when the change has stakeholders.",
    placeholders: ["reviewer_mentions"],
    text: "Next is a maintainer's review: ${reviewer_mentions}.",
  },
  "review-pull-request.complete_changes_requested": {
    purpose: "Opens a review that requests changes (`review.verdicts`).",
    placeholders: [],
    text: "**This needs changes.** Please push a fix for the findings below. If you disagree with one, reply to " +
      "it: a maintainer has the last word.",
  },
  "review-pull-request.complete_commented": {
    purpose: "Opens any other review that has findings, new or still open.",
    placeholders: [],
    text: "Please have a look at the findings below. If you disagree with one, reply to it and I won't post it " +
      "again.",
  },
  "review-pull-request.still_open": {
    purpose: "In the review: links to the earlier findings that are not settled.",
    placeholders: ["findings_markdown"],
    examples: { findings_markdown: "- `src/export.ts`: https://github.com/acme/lantern/pull/14#discussion_r1" },
    text: "**Still open**\n\n${findings_markdown}",
  },
  "review-pull-request.part_failed": {
    purpose: "In the review, when one of its prompts got no answer.",
    placeholders: ["count", "items"],
    examples: { items: "`src/export.ts`, `src/import.ts`, `src/rows.ts`" },
    text: "Part of my review failed, so I have not read all of these files (${count}): ${items}.",
  },
  "review-pull-request.read_on": {
    purpose: "In the review, when another round can read what this one did not.",
    placeholders: [],
    text: "Comment `/oz-review`, and I will start with what I have not read.",
  },
  "review-pull-request.unreadable": {
    purpose: "In the review: binary files, and files whose diff is over 8 MB.",
    placeholders: ["count", "items"],
    examples: { items: "`tools/build.jar`, `tools/lint.jar`, `data/rows.db`" },
    text: "These files are binary or too large for me to read, so a maintainer has to check them (${count}): " +
      "${items}.",
  },
  "review-pull-request.marked_as_generated": {
    purpose: "In the review: files that only the pull request's own `.gitattributes` marks as generated or vendored.",
    placeholders: ["count", "items"],
    examples: { items: "`src/client.ts`, `src/types.ts`, `src/routes.ts`" },
    text: "This pull request marks files as generated or vendored, which can hide them on GitHub, so a " +
      "maintainer has to check them (${count}): ${items}.",
  },
  "review-pull-request.ignored": {
    purpose: "In the review: files that `.gitattributes` or `review.ignore.paths` keeps out of it.",
    placeholders: ["count", "items"],
    examples: { items: "`client/api.ts`, `client/types.ts`, `client/routes.ts`" },
    text: "I skipped the files that this repository marks as generated or not for review (${count}): ${items}.",
  },
  "review-pull-request.moved_on": {
    purpose: "In the review, when the pull request got another head or base meanwhile.",
    placeholders: [],
    text: "The pull request changed while I was reading, so this review is of its earlier state.",
  },
  "review-pull-request.review_body": {
    purpose: "The review's own text.",
    placeholders: ["summary_markdown"],
    text: "${summary_markdown}",
  },
  "review-pull-request.other_findings": {
    purpose: "In the review: findings that are not attached to a line.",
    placeholders: ["findings_markdown"],
    text: "**More findings**\n\n${findings_markdown}",
  },
  "review-pull-request.finding_critical": {
    purpose: "An inline comment of severity `critical`.",
    placeholders: ["finding_markdown"],
    text: "**Critical:** ${finding_markdown}",
  },
  "review-pull-request.finding_important": {
    purpose: "An inline comment of severity `important`.",
    placeholders: ["finding_markdown"],
    text: "**Important:** ${finding_markdown}",
  },
  "review-pull-request.finding_suggestion": {
    purpose: "An inline comment of severity `suggestion`.",
    placeholders: ["finding_markdown"],
    text: "**Suggestion:** ${finding_markdown}",
  },
  "review-pull-request.finding_nit": {
    purpose: "An inline comment of severity `nit`.",
    placeholders: ["finding_markdown"],
    text: "**Nit:** ${finding_markdown}",
  },
  "review-pull-request.verdict_withdrawn": {
    purpose: "The reason given when an obsolete request for changes is dismissed.",
    placeholders: [],
    text: "A newer review replaces this one.",
  },
  "review-pull-request.approval_withdrawn": {
    purpose: "The reason given when an approval is dismissed.",
    placeholders: [],
    text: "My earlier approval does not hold for this pull request as it is now.",
  },
  "review-pull-request.all_ignored": {
    purpose: "When a review is asked for, and every changed file is ignored.",
    placeholders: [],
    text: "There is nothing for me to review: this repository marks every changed file as generated or not for " +
      "review.",
  },
  "review-pull-request.ignored_pull_request": {
    purpose: "In the step summary, when `review.ignore` covers the pull request.",
    placeholders: [],
    text: "`review.ignore` lists this pull request's author or one of its labels, so it is reviewed only on " +
      "request.",
  },
  "review-pull-request.no_stale_approval": {
    purpose: "In the step summary, when a change leaves no approval to take back.",
    placeholders: [],
    text: "There is no approval to take back.",
  },
  "review-pull-request.refuted": {
    purpose: "In the step summary: the findings that the second look refuted, each with its reason.",
    placeholders: ["count", "findings_markdown"],
    examples: { findings_markdown: "- `src/export.ts:40` · The file is never closed. · Line 52 closes it." },
    text: "The second look refuted these findings, so they were not posted (${count}):\n\n${findings_markdown}",
  },
  "review-pull-request.second_look_failed": {
    purpose: "In the step summary, before the reason.",
    placeholders: [],
    text: "The second look failed, so the findings stand unchecked.",
  },
  "review-pull-request.below_threshold": {
    purpose: "In the step summary, when `review.min_severity` held findings back.",
    placeholders: ["count"],
    text: "Findings below `review.min_severity` were not posted (${count}).",
  },
  "review-pull-request.automatic_limit": {
    purpose: "Said once, when automatic re-reviews stop.",
    placeholders: ["limit"],
    text: "Comment `/oz-review` when you would like another review. I stop reviewing pushes on my own after " +
      "${limit} re-reviews.",
  },
  "review-pull-request.request_limit": {
    purpose: "Said once, when non-maintainers have used up their review requests.",
    placeholders: ["limit"],
    text: "Please ask a maintainer to comment `/oz-review`. Others can ask for ${limit} reviews on a pull " +
      "request, and those are used up.",
  },

  "respond-to-pr-comment.start_review_reply_with_spec_context": {
    purpose: "While a mention in an inline comment is handled, with a spec.",
    placeholders: [],
    text: "I'm working on this thread, with the spec at hand.",
  },
  "respond-to-pr-comment.start_review_reply_without_spec_context": {
    purpose: "While a mention in an inline comment is handled, with no spec.",
    placeholders: [],
    text: "I'm working on this thread.",
  },
  "respond-to-pr-comment.start_review_body_with_spec_context": {
    purpose: "While a mention in a review is handled, with a spec.",
    placeholders: [],
    text: "I'm working on your review, with the spec at hand.",
  },
  "respond-to-pr-comment.start_review_body_without_spec_context": {
    purpose: "While a mention in a review is handled, with no spec.",
    placeholders: [],
    text: "I'm working on your review.",
  },
  "respond-to-pr-comment.start_conversation_comment_with_spec_context": {
    purpose: "While a mention in a conversation comment is handled, with a spec.",
    placeholders: [],
    text: "I'm working on your request, with the spec at hand.",
  },
  "respond-to-pr-comment.start_conversation_comment_without_spec_context": {
    purpose: "While a mention in a conversation comment is handled, with no spec.",
    placeholders: [],
    text: "I'm working on your request.",
  },
  "respond-to-pr-comment.complete_no_diff": {
    purpose: "When the agent changed nothing; its summary follows.",
    placeholders: [],
    text: "I made no change to the branch.",
  },
  "respond-to-pr-comment.complete_pushed": {
    purpose: "When the change was pushed.",
    placeholders: ["summary_markdown"],
    text: "I pushed a commit.\n\n${summary_markdown}",
  },
  "respond-to-pr-comment.confirm_fix": {
    purpose: "The next step after a repair of failing checks was pushed.",
    placeholders: ["items"],
    examples: { items: "`test`" },
    text: "Please review it, and watch the next run of ${items}. GitHub may hold that for a maintainer's approval.",
  },
  "respond-to-pr-comment.complete_patch_offered": {
    purpose: "When the branch is one that Ozma does not push to, such as a fork's.",
    placeholders: ["patch_markdown", "summary_markdown"],
    text: "To take this change, save the patch below and run `git apply` on it. I don't push to this branch.\n\n" +
      "${summary_markdown}\n\n${patch_markdown}",
  },
  "respond-to-pr-comment.complete_patch_too_long": {
    purpose: "The same, when the patch does not fit in a comment.",
    placeholders: ["patch_path", "summary_markdown"],
    text: "To take this change, download ${patch_path} from the run's artifacts and run `git apply` on it. I don't " +
      "push to this branch, and the patch can't be shown here.\n\n${summary_markdown}",
  },
  "respond-to-pr-comment.complete_merged": {
    purpose: "When a merge of the base branch was pushed.",
    placeholders: ["branch", "summary_markdown"],
    examples: { branch: "`main`" },
    text: "I merged ${branch} into this branch. Please have a look at the merge commit.\n\n${summary_markdown}",
  },
  "respond-to-pr-comment.start_fix": {
    purpose: "While failing checks or conflicts are repaired.",
    placeholders: [],
    text: "I'm working on what keeps this pull request from merging.",
  },
  "respond-to-pr-comment.nothing_to_fix": {
    purpose: "When `/oz-fix` finds no failing check and no conflict.",
    placeholders: [],
    text: "There is nothing to fix: no check is failing, and the branch has no conflicts.",
  },
  "respond-to-pr-comment.nothing_to_fix_yet": {
    purpose: "The same, while checks are still running.",
    placeholders: ["items"],
    examples: { items: "`test`" },
    text: "There is nothing to fix so far: no check has failed, and the branch has no conflicts. Ask again if " +
      "one of those still running fails: ${items}.",
  },
  "respond-to-pr-comment.no_failure_seen": {
    purpose: "The same, when some checks could not be read; the reason follows.",
    placeholders: [],
    text: "I changed nothing: the branch has no conflicts, and I couldn't tell whether a check is failing.",
  },
  "respond-to-pr-comment.checks_forbidden": {
    purpose: "When the job lacks a permission to read checks or their logs.",
    placeholders: ["items"],
    examples: { items: "`checks: read`" },
    text: "I couldn't read all of this pull request's checks and their logs. A maintainer can allow that by adding " +
      "${items} to the permissions of my workflow.",
  },
  "respond-to-pr-comment.checks_unavailable": {
    purpose: "When GitHub failed to list the checks.",
    placeholders: [],
    text: "GitHub didn't give me all of this pull request's checks, so I may have missed a failure.",
  },
  "respond-to-pr-comment.logs_unavailable": {
    purpose: "When the log of a failing job could not be downloaded.",
    placeholders: ["items"],
    examples: { items: "`test`" },
    text: "I couldn't get the log of ${items}, and worked without it.",
  },
  "respond-to-pr-comment.merge_by_hand": {
    purpose: "When a merge is called for on a branch to which Ozma cannot push one, such as a fork's.",
    placeholders: ["branch"],
    examples: { branch: "`main`" },
    text: "This branch needs ${branch} merged into it by hand, because I can't push a merge here.",
  },
  "respond-to-pr-comment.not_merged": {
    purpose: "Under the result of a mention, when the branch has conflicts that it did not ask to settle.",
    placeholders: ["branch"],
    examples: { branch: "`main`" },
    text: "I didn't merge ${branch}, with which this branch had conflicts when I began. A maintainer can comment " +
      "`/oz-fix` for that.",
  },
  "respond-to-pr-comment.still_conflicts": {
    purpose: "When a conflict is left unsettled.",
    placeholders: ["branch"],
    examples: { branch: "`main`" },
    text: "The branch still conflicts with ${branch}.",
  },
  "respond-to-pr-comment.still_failing": {
    purpose: "When the automatic repairs end with checks that fail.",
    placeholders: ["commit", "items"],
    examples: { items: "`test`" },
    text: "Still failing on ${commit}: ${items}.",
  },
  "respond-to-pr-comment.attempt": {
    purpose: "Under the result of a repair that nobody asked for.",
    placeholders: ["count", "limit"],
    examples: { count: "1" },
    text: "This was automatic repair ${count} of at most ${limit}.",
  },
  "respond-to-pr-comment.attempt_unchanged": {
    purpose: "When a repair that nobody asked for changed nothing.",
    placeholders: [],
    text: "I won't try again on this commit. A maintainer can comment `/oz-fix` with a hint, or take it from here.",
  },
  "respond-to-pr-comment.attempts_used": {
    purpose: "Once, when `fix.attempts` is used up and something still fails.",
    placeholders: ["limit"],
    text: "I've stopped, having used all my automatic repairs (${limit}). A maintainer can comment `/oz-fix` with " +
      "a hint, or take it from here.",
  },
  "respond-to-pr-comment.thread_resolved": {
    purpose: "The reply in a review thread that the change settled.",
    placeholders: ["summary_markdown"],
    text: "I pushed a commit for this. ${summary_markdown}",
  },

  "verify-pull-request.start": {
    purpose: "While verification runs.",
    placeholders: [],
    text: "I'm running this repository's verification skills on the pull request.",
  },
  "verify-pull-request.complete": {
    purpose: "The results.",
    placeholders: ["rows_markdown", "summary_markdown"],
    text: "${summary_markdown}\n\n| Skill | Result | Notes |\n| --- | --- | --- |\n${rows_markdown}",
  },
  "verify-pull-request.no_result": {
    purpose: "In the table, for a skill that the agent did not report on.",
    placeholders: [],
    text: "no result",
  },
  "verify-pull-request.outdated": {
    purpose: "Under the results, when the branch moved while verification ran.",
    placeholders: ["commit"],
    text: "These results are for ${commit}, and the branch has moved on since. A maintainer can comment " +
      "`/oz-verify` to check it again.",
  },
  "verify-pull-request.no_skills": {
    purpose: "When the repository has no verification skill.",
    placeholders: [],
    text: "Add a skill under `.agents/skills/` on the default branch with `metadata.verification: true` in its " +
      "front matter, then ask again. There is none to run yet.",
  },

  "comment-on-unready-assigned-issue.start": {
    purpose: "When the handle is assigned to an issue that is not ready.",
    placeholders: [],
    text: "This issue isn't ready for me yet, so I'm stepping back from it.",
  },
  "comment-on-unready-assigned-issue.complete": {
    purpose: "Follows the start text.",
    placeholders: ["ready_labels"],
    fallbacks: { ready_labels: "`${ready_to_spec_label}`, `${ready_to_implement_label}`" },
    text: "To get me started, a maintainer can add a ready label (${ready_labels}), then assign me again.",
  },

  "announce-ready-issue.ready_to_spec": {
    purpose: "Once, when the issue is labelled ready for a spec and nobody is at work on it.",
    placeholders: ["issue_number", "spec_folder"],
    fallbacks: { spec_folder: "`specs/GH${issue_number}/`" },
    text: "Contributions are welcome: this issue is ready for a spec. To write one, open a pull request that adds " +
      "`product.md` and `tech.md` in ${spec_folder}.",
  },
  "announce-ready-issue.ready_to_implement": {
    purpose: "Once, when the issue is labelled ready to implement, has no approved spec and nobody is at work on it.",
    placeholders: ["issue_number"],
    text: "Contributions are welcome: this issue is ready to implement. To take it on, open a pull request that " +
      "mentions #${issue_number}.",
  },
  "announce-ready-issue.where_to_start": {
    purpose: "After the invitation, when a search for the issue's words points clearly at some files.",
    placeholders: ["paths", "percent"],
    text: "A good place to start reading: ${paths}. That is a guess from the issue's words; on other projects, " +
      "${percent}% of such guesses included a file that the fix changed.",
  },
  "announce-ready-issue.offer": {
    purpose: "Follows either, where that workflow is on and has a model.",
    placeholders: ["command"],
    text: "A maintainer can also hand it to me with `${command}`.",
  },

  "plan-approved.complete": {
    purpose: "On the issue, when its spec pull request is labelled as approved, or merged.",
    placeholders: ["pr_url"],
    text: "The plan in [the spec pull request](${pr_url}) is approved.",
  },
  "plan-approved.next_steps": {
    purpose: "Follows it, when nobody has asked for the implementation.",
    placeholders: [],
    text:
      "To have me build it, make sure that this issue has `${ready_to_implement_label}`, and comment `/oz-implement`.",
  },
  "plan-approved.next_steps_label": {
    purpose: "In its place, when only the label is missing.",
    placeholders: [],
    text: "Add `${ready_to_implement_label}` to this issue, and I'll build it.",
  },

  "enforce-pr-issue-state.start_explicit_issue": {
    purpose: "Opens a refusal, when the pull request names an issue.",
    placeholders: ["change_kind"],
    text: "Thanks for your pull request.",
  },
  "enforce-pr-issue-state.start_matching_ready_issue": {
    purpose: "Opens the search for a matching issue, and its result.",
    placeholders: ["change_kind"],
    text: "Thanks for your pull request.",
  },
  "enforce-pr-issue-state.close_explicit_issue_not_ready": {
    purpose: "Before closing, when no named issue is ready.",
    placeholders: [
      "associated_issue_noun",
      "change_kind",
      "contribution_docs_url",
      "contribution_link",
      "issue_refs",
      "required_label",
    ],
    fallbacks: { contribution_link: "[How to contribute](${contribution_docs_url})" },
    text: "This project agrees on a change in its issue first, and the `${required_label}` label is " +
      "not on ${issue_refs} yet, so I'm closing this pull request for now.\n\n**Please ask on the " +
      "${associated_issue_noun} whether the change is wanted.** Once a maintainer adds the label, I'll reopen this. " +
      "Your work is safe, but don't force-push or delete the branch meanwhile. If the label is there and this " +
      "stays closed, edit the description and I'll look again. ${contribution_link}",
  },
  "enforce-pr-issue-state.close_no_matching_ready_issue": {
    purpose: "Before closing, when no issue is named or matched.",
    placeholders: [
      "association_rationale",
      "change_kind",
      "contribution_docs_url",
      "contribution_link",
      "required_label",
    ],
    fallbacks: { contribution_link: "[How to contribute](${contribution_docs_url})" },
    text: "This project agrees on a change in an issue first, so I'm closing this pull request for now. " +
      "${association_rationale}\n\n**Please edit the description to name the issue that this solves,** or open " +
      "one to propose the change. I'll reopen this once it names an open issue that a maintainer has labelled " +
      "`${required_label}`. Your work is safe, but don't force-push or delete the branch meanwhile. ${contribution_link}",
  },
  "enforce-pr-issue-state.warn_explicit_issue_not_ready": {
    purpose: "When no named issue is ready, and the pull request stays open.",
    placeholders: [
      "associated_issue_noun",
      "change_kind",
      "contribution_docs_url",
      "contribution_link",
      "issue_refs",
      "required_label",
    ],
    fallbacks: { contribution_link: "[How to contribute](${contribution_docs_url})" },
    text: "This project agrees on a change in its issue first, and the `${required_label}` label is " +
      "not on ${issue_refs} yet. This pull request stays open, but a maintainer's review may wait.\n\n**Please ask " +
      "on the ${associated_issue_noun} whether the change is wanted.** A maintainer adds the label if it is. " +
      "${contribution_link}",
  },
  "enforce-pr-issue-state.warn_no_matching_ready_issue": {
    purpose: "When no issue is named or matched, and the pull request stays open.",
    placeholders: [
      "association_rationale",
      "change_kind",
      "contribution_docs_url",
      "contribution_link",
      "required_label",
    ],
    fallbacks: { contribution_link: "[How to contribute](${contribution_docs_url})" },
    text: "This project agrees on a change in an issue first. ${association_rationale}\n\n**Please edit the " +
      "description to name the issue that this solves,** or open one to propose the change. This pull request " +
      "stays open, but a maintainer's review may wait until that issue is labelled `${required_label}`. ${contribution_link}",
  },
  "enforce-pr-issue-state.contribution_link": {
    purpose: "Ends a refusal, where the repository has a CONTRIBUTING file.",
    placeholders: ["contribution_docs_url"],
    text: "[How to contribute](${contribution_docs_url})",
  },
  "enforce-pr-issue-state.rationale_no_ready_issues": {
    purpose: "The rationale when the repository has no ready issue.",
    placeholders: [],
    text: "This pull request names none, and no agreed issue is open at the moment.",
  },
  "enforce-pr-issue-state.rationale_missing_issue": {
    purpose: "The rationale when the pull request says that it fixes an issue that does not exist.",
    placeholders: ["issue_refs"],
    text: "I couldn't find ${issue_refs}: no such issue exists in this repository, so please check the number.",
  },
  "enforce-pr-issue-state.rationale_closed_issue": {
    purpose: "The rationale when every issue that the pull request names is closed.",
    placeholders: ["issue_refs"],
    text: "A closed issue doesn't count, and this pull request names only ${issue_refs}.",
  },
  "enforce-pr-issue-state.rationale_no_reference": {
    purpose: "The rationale when no agent was asked, or its match was not a ready issue.",
    placeholders: [],
    text: "This pull request doesn't name one.",
  },
  "enforce-pr-issue-state.rationale_capped": {
    purpose: "The rationale when a budget left no room to ask the agent. Nothing is closed then.",
    placeholders: [],
    text: "This pull request doesn't name one, and I can't look for one myself at the moment.",
  },
  "enforce-pr-issue-state.matching": {
    purpose: "Under the start text, while the agent looks for a matching issue.",
    placeholders: [],
    text: "I'm checking whether it is work on an issue that is ready, as it mentions none.",
  },
  "enforce-pr-issue-state.complete_matched": {
    purpose: "When the agent matched a ready issue.",
    placeholders: ["issue_number", "rationale"],
    text: "This looks like work on #${issue_number}, so it can go ahead. ${rationale}\n\nIf it settles that issue, " +
      "please add `Fixes #${issue_number}` to the description.",
  },
  "enforce-pr-issue-state.complete_lifted": {
    purpose: "Replaces a notice that is no longer true, where its marker must stay.",
    placeholders: [],
    text: "This pull request can go ahead.",
  },
  "enforce-pr-issue-state.reopen_refused": {
    purpose: "When the rule is met, but GitHub refuses to reopen the pull request.",
    placeholders: [],
    text: "**Please open a new pull request from your branch, mentioning the same issue.** This one qualifies " +
      "now, but GitHub wouldn't let me reopen it. That happens when a branch is force-pushed or deleted " +
      "while its pull request is closed.",
  },

  "help.commands": {
    purpose: "The answer to `/oz-help`.",
    placeholders: ["commands_markdown"],
    text: "Here you can comment:\n\n${commands_markdown}",
  },
  "help.mention": {
    purpose: "Follows it, for a maintainer on a pull request.",
    placeholders: [],
    text: "To have me change this branch, mention `@${handle}` and say what you want.",
  },
  "help.no_commands": {
    purpose: "In its place, when the person can give no command there.",
    placeholders: [],
    text: "I have no commands for you here. An ordinary comment reaches the maintainers.",
  },
  "help.near_miss": {
    purpose: "When a maintainer misspells a command.",
    placeholders: ["command"],
    text: "I don't know that command, so nothing has started. If you meant `${command}`, put it in a new comment.",
  },
  "help.command_ask": {
    purpose: "What `/oz-help` says of `/oz-ask`.",
    placeholders: [],
    text: "answer the question that follows, and change nothing",
  },
  "help.command_fix": {
    purpose: "What `/oz-help` says of `/oz-fix`.",
    placeholders: [],
    text: "repair the failing checks and conflicts",
  },
  "help.command_implement": {
    purpose: "What `/oz-help` says of `/oz-implement`.",
    placeholders: [],
    text: "build this in a draft pull request, once it is labelled `${ready_to_implement_label}`",
  },
  "help.command_review": {
    purpose: "What `/oz-help` says of `/oz-review`.",
    placeholders: [],
    text: "review this pull request; what follows says where to look closely",
  },
  "help.command_spec": {
    purpose: "What `/oz-help` says of `/oz-spec`.",
    placeholders: [],
    text: "write or revise the specs, once this is labelled `${ready_to_spec_label}`",
  },
  "help.command_triage": {
    purpose: "What `/oz-help` says of `/oz-triage`.",
    placeholders: [],
    text: "label this issue again, and look for duplicates",
  },
  "help.command_verify": {
    purpose: "What `/oz-help` says of `/oz-verify`.",
    placeholders: [],
    text: "run the repository's verification skills on this pull request",
  },

  "learn.pull_request_body": {
    purpose: "The description of a pull request that updates a `-local` skill.",
    placeholders: ["count", "summary_markdown"],
    text: "${summary_markdown}\n\nProposed from maintainers' corrections in the last seven days (${count}). " +
      "Nothing changes until this is merged.",
  },

  "own-workflow.start": {
    purpose: "When one of the repository's own workflows starts on long work.",
    placeholders: ["workflow"],
    examples: { workflow: "changelog" },
    text: "I'm running this repository's `${workflow}` workflow.",
  },
  "own-workflow.pushed": {
    purpose: "When it has pushed to the pull request's branch.",
    placeholders: ["paths"],
    text: "I pushed a change to ${paths}. Pull it before you push again.",
  },
  "own-workflow.proposed": {
    purpose: "When it has opened or updated a pull request of its own.",
    placeholders: ["pr_url"],
    text: "The change is ready for review in ${pr_url}.",
  },
  "own-workflow.issue_written": {
    purpose: "When it has opened or updated its own issue.",
    placeholders: ["issue_number"],
    text: "The result is in #${issue_number}.",
  },
  "own-workflow.labelled": {
    purpose: "When it was asked for, and only added labels.",
    placeholders: ["items"],
    text: "I added ${items}.",
  },
  "own-workflow.nothing_to_do": {
    purpose: "When it was asked for, and has nothing to write.",
    placeholders: ["workflow"],
    examples: { workflow: "changelog" },
    text: "I ran `${workflow}`, and it had nothing to add or change.",
  },
  "own-workflow.conflicts": {
    purpose: "When a change made on a pull request's head does not fit the workflow's own pull request.",
    placeholders: ["paths"],
    text: "My changes to ${paths} do not apply apart from this pull request, so I proposed none of them. They are " +
      "in the patch in this run's artifacts.",
  },
  "own-workflow.refused_paths": {
    purpose: "When the agent changed files that `writes` does not list.",
    placeholders: ["paths"],
    text: "I left out the changes to ${paths}, which this workflow may not write.",
  },
  "own-workflow.refused_labels": {
    purpose: "When the agent named labels that `writes` does not list.",
    placeholders: ["items"],
    text: "I left out labels that this workflow may not add: ${items}.",
  },
  "own-workflow.refused_fields": {
    purpose: "When the answer has a comment, issue or pull request that `writes` does not allow.",
    placeholders: ["items"],
    examples: { items: "`issue_body`" },
    text: "I left out parts of the answer that this workflow may not write: ${items}.",
  },
  "own-workflow.pull_request_body": {
    purpose: "The description of its own pull request.",
    placeholders: ["summary_markdown", "workflow"],
    examples: { workflow: "changelog" },
    text: "${summary_markdown}\n\nProposed by this repository's `${workflow}` workflow.",
  },
  "own-workflow.pull_request_body_for_thread": {
    purpose: "The same, when it ran on an issue or pull request.",
    placeholders: ["issue_number", "summary_markdown", "workflow"],
    examples: { workflow: "changelog" },
    text: "${summary_markdown}\n\nProposed for #${issue_number} by this repository's `${workflow}` workflow.",
  },
  "own-workflow.label_removed": {
    purpose: "When the label that started it has been taken off.",
    placeholders: ["label"],
    text: "I stopped, because `${label}` was taken off. Add it again to start over.",
  },
  "own-workflow.has_mistakes": {
    purpose: "When a maintainer asks for one whose file has mistakes.",
    placeholders: ["detail_markdown", "workflow"],
    text: "Correct `.github/oz/workflows/${workflow}.md` on the default branch, then ask again.\n\n${detail_markdown}",
  },

  "skipped.not_our_event": {
    purpose: "In the step summary, for an event that calls for nothing.",
    placeholders: ["event", "workflow"],
    examples: { event: "issues.pinned" },
    text: "This `${event}` event calls for nothing from the `${workflow}` entrypoint.",
  },
  "skipped.read_only_fork": {
    purpose: "In the step summary, for a fork's event that has no write access.",
    placeholders: [],
    text: "This event comes from a fork or Dependabot, with a read-only token and no secrets. The sweep, or a " +
      "command in the conversation, picks it up.",
  },
  "skipped.disabled": {
    purpose: "When the workflow is turned off.",
    placeholders: ["workflow"],
    text: "The `${workflow}` workflow is turned off in `.github/oz/config.yml`.",
  },
  "skipped.not_a_maintainer": {
    purpose: "In the step summary, when the requester lacks write access.",
    placeholders: ["login"],
    text: "Only maintainers can start this, and `${login}` does not have write access.",
  },
  "skipped.denounced": {
    purpose: "In the step summary, for work that a denounced account would cause.",
    placeholders: ["login"],
    text: "`${login}` is denounced in `VOUCHED.td`, so the agent runs only if a maintainer asks.",
  },
  "skipped.already_handled": {
    purpose: "In the step summary, for a repeated event.",
    placeholders: [],
    text: "This request has already been handled.",
  },
  "skipped.busy": {
    purpose: "A request came while another run was at work on the same branch.",
    placeholders: [],
    text: "I was already working on this when you asked, so that work leaves out your comment. Please ask again " +
      "once I have finished.",
  },
  "skipped.superseded": {
    purpose: "In the step summary, when two runs took the same request.",
    placeholders: [],
    text: "Another run has taken over this request.",
  },
  "skipped.gone": {
    purpose: "In the step summary, for a deleted or transferred thread.",
    placeholders: ["issue_number"],
    text: "#${issue_number} was deleted or transferred, or the token cannot see it.",
  },
  "skipped.locked": {
    purpose: "In the step summary, for a locked thread.",
    placeholders: ["issue_number"],
    text: "#${issue_number} is locked.",
  },
  "skipped.closed": {
    purpose: "When the thread is closed, or was closed while the agent worked.",
    placeholders: ["issue_number"],
    text: "#${issue_number} is closed, so I stopped. Reopen it and ask again if this is still wanted.",
  },
  "skipped.needs_issue": {
    purpose: "When an issue's command is used on a pull request.",
    placeholders: ["command"],
    text: "Please use `${command}` on an issue: it does nothing on a pull request.",
  },
  "skipped.needs_pull_request": {
    purpose: "When a pull request's command is used on an issue.",
    placeholders: ["command"],
    text: "Please use `${command}` on a pull request: it does nothing on an issue.",
  },
  "skipped.needs_label": {
    purpose: "When the issue lacks the ready label, or lost it while the agent worked.",
    placeholders: ["label"],
    text: "I don't work on an issue without the `${label}` label. Please add it and ask again.",
  },
  "skipped.needs_model": {
    purpose: "When the task needs a model, and the back end is `builtin`.",
    placeholders: ["workflow"],
    text: "`${workflow}` needs a model, and the `builtin` back end has none. To turn it on, set `agent.backend` in " +
      "`.github/oz/config.yml` to `codex`, `claude`, `acp`, `oz` or `command` (or `openai`, for reviews and " +
      "answers).",
  },
  "skipped.unavailable": {
    purpose: "In its place, for anyone but a maintainer.",
    placeholders: [],
    text: "I can't do that in this repository. A maintainer will take it from here.",
  },
  "skipped.needs_question": {
    purpose: "When `/oz-ask` stands alone.",
    placeholders: [],
    text: "Write your question in the same comment, as in `/oz-ask Where is this limit set?`",
  },
  "skipped.still_unanswered": {
    purpose: "In the step summary, for an edit that leaves a gap which triage asked about.",
    placeholders: [],
    text: "The issue still lacks something that was asked for.",
  },
  "skipped.needs_request": {
    purpose: "When a manual run finds no mention to act on.",
    placeholders: ["handle", "issue_number"],
    text: "No maintainer has mentioned `@${handle}` on #${issue_number}. Comment there with the request.",
  },
  "skipped.withdrawn": {
    purpose: "When the handle's assignment or the plan's approval was taken back.",
    placeholders: [],
    text: "The assignment or approval behind this request was taken back, so I stopped.",
  },
  "skipped.state_changed": {
    purpose: "In the step summary, when the event no longer describes the thread.",
    placeholders: ["issue_number"],
    text: "#${issue_number} has changed since this event, and no longer calls for this.",
  },
  "skipped.already_triaged": {
    purpose: "In the step summary, for an issue that needs no triage.",
    placeholders: ["issue_number"],
    text: "#${issue_number} is already triaged.",
  },
  "skipped.bot_author": {
    purpose: "In the step summary, for an issue that a bot opened.",
    placeholders: ["login"],
    text: "`${login}` is a bot that is not in `triage.bot_author_allowlist`.",
  },
  "skipped.refused": {
    purpose: "In the step summary, when `review` runs by name on a pull request that enforcement refused.",
    placeholders: [],
    text: "This pull request has no ready issue, so it is reviewed only on request.",
  },
  "skipped.draft": {
    purpose: "In the step summary, for a draft.",
    placeholders: [],
    text: "Drafts are reviewed only on request.",
  },
  "skipped.already_reviewed": {
    purpose: "In the step summary, when the head has been reviewed.",
    placeholders: [],
    text: "This commit has already been reviewed.",
  },
  "skipped.nothing_changed": {
    purpose: "When the pull request has an empty diff.",
    placeholders: [],
    text: "This pull request changes no file, so there is nothing to review.",
  },
  "skipped.not_a_spec": {
    purpose: "In the step summary, when `plan-approved` is on something else.",
    placeholders: ["issue_number"],
    text: "#${issue_number} is not the spec pull request of an issue.",
  },
  "skipped.under_way": {
    purpose: "In the step summary, when a ready issue gets no invitation.",
    placeholders: ["issue_number"],
    text: "#${issue_number} has an open pull request, an approved spec or a waiting request, so nobody is invited.",
  },
  "skipped.not_closable": {
    purpose: "In the step summary, when an edit or a push finds the rule unmet.",
    placeholders: ["issue_number"],
    text: "#${issue_number} has no ready issue, but a change after it was opened never closes a pull request.",
  },
  "skipped.notice_deleted": {
    purpose: "In the step summary, when enforcement's warning was deleted.",
    placeholders: ["issue_number"],
    text:
      "#${issue_number} has no ready issue, but it has been looked at before and holds no warning, so none is added.",
  },
  "skipped.no_fix_attempts": {
    purpose: "In the step summary, when checks finish and automatic repairs are off.",
    placeholders: [],
    text: "Automatic repairs are off. Set `fix.attempts` to turn them on.",
  },
  "skipped.not_own_branch": {
    purpose: "In the step summary, when an automatic repair would interfere with a person's work.",
    placeholders: [],
    text: "No automatic repair: a person opened this pull request, pushed to it or deleted a comment on it. " +
      "`/oz-fix` still works.",
  },
  "skipped.nothing_to_repair": {
    purpose: "In the step summary, when finished checks call for no automatic repair.",
    placeholders: [],
    text: "No automatic repair: the checks pass, are still running, or fail on the base branch too.",
  },
  "skipped.fork_deleted": {
    purpose: "When the pull request's fork is gone.",
    placeholders: [],
    text: "The fork behind this pull request was deleted, so there is no branch to work on.",
  },
  "skipped.fork_needs_three_jobs": {
    purpose: "When a fork's code would have to run in the one-job form.",
    placeholders: [],
    text: "To do this on a fork, a maintainer can switch to the three-job workflow (`ozma-three-jobs.yml` in " +
      "Ozma's docs) and ask again. It runs the fork's code, which I only do in a job that has no GitHub " +
      "token.",
  },
  "skipped.fork_pushed": {
    purpose: "When the fork was pushed to after the maintainer asked.",
    placeholders: [],
    text: "Please look over the latest commits and ask again. The fork was pushed to after you asked, and I only " +
      "run code that a maintainer has had the chance to see.",
  },
  "skipped.thread_budget": {
    purpose: "Said once, when non-maintainers have used up a thread's agent runs.",
    placeholders: ["limit"],
    text: "This thread has used its ${limit} automatic runs, so a maintainer will take it from here.",
  },
  "skipped.day_budget": {
    purpose: "Said once, when non-maintainers have used up the day's agent runs.",
    placeholders: ["limit"],
    text: "I have used today's ${limit} automatic runs in this repository. There is nothing for you to do: I'll try " +
      "again later, and a maintainer can ask me sooner.",
  },
  "skipped.hook": {
    purpose: "When a `before_workflow` hook skipped the workflow.",
    placeholders: ["detail_markdown", "hook", "workflow"],
    text: "This repository's ${hook} hook (`before_workflow`) stopped `${workflow}` from starting.\n\n" +
      "${detail_markdown}",
  },
  "skipped.no_signal": {
    purpose: "In the step summary, when `learn` has nothing to learn from.",
    placeholders: [],
    text: "Maintainers made no corrections to learn from in the last seven days.",
  },
  "skipped.no_lesson": {
    purpose: "In the step summary, when `learn` proposes no edit.",
    placeholders: [],
    text: "The agent found nothing in the corrections that is worth writing down.",
  },
  "skipped.no_tasks": {
    purpose: "In the step summary, when a phase has nothing to do.",
    placeholders: [],
    text: "There is no task for this phase.",
  },

  "summary.declined": {
    purpose: "In the step summary, when GitHub refused a write that the work can do without.",
    placeholders: ["items"],
    examples: { items: "`label`" },
    text: "GitHub refused all or part of this, and the work went on without it: ${items}.",
  },
  "summary.resumed": {
    purpose: "In the step summary, when a ready label is all that an earlier request lacked.",
    placeholders: [],
    text: "The implementation was asked for earlier and its plan is approved, so it starts now.",
  },
  "summary.allowed": {
    purpose: "In the step summary, when enforcement lets a pull request through.",
    placeholders: ["issue_number"],
    text: "#${issue_number} meets the contribution policy.",
  },
  "summary.sweep": {
    purpose: "In the step summary of a sweep.",
    placeholders: ["count"],
    text: "Items taken: ${count}.",
  },
  "summary.sweep_left": {
    purpose: "The same, when items remain.",
    placeholders: ["count", "issue_refs"],
    text: "Items left for the next sweep: ${count} (${issue_refs}).",
  },
  "summary.sweep_unread": {
    purpose: "The same, when the sweep could not look at everything.",
    placeholders: [],
    text: "There is more than one sweep can read. Run it again to go on.",
  },
  "summary.sweep_list_failed": {
    purpose: "The same, when GitHub keeps failing to list the repository's comments.",
    placeholders: ["detail_markdown"],
    text: "GitHub would not list the repository's comments, so this sweep may have missed something. The next one " +
      "tries again.\n\n${detail_markdown}",
  },
  "summary.sweep_time": {
    purpose: "The same, when more work might not end in time.",
    placeholders: ["limit"],
    text: "Stopped so that the agents end within the job's ${limit} minutes. A lower `agent.timeout_minutes` makes " +
      "room for more.",
  },
  "summary.sweep_writes": {
    purpose: "The same, when GitHub's limit on writes is near.",
    placeholders: [],
    text: "Stopped to stay within GitHub's limit on writes in an hour.",
  },
  "summary.sweep_rate_limit": {
    purpose: "The same, when the rate limit is near.",
    placeholders: ["count", "limit"],
    text: "Stopped to spare the rate limit: ${count} requests remain, and `sweep.reserve_requests` is ${limit}.",
  },
  "summary.search_failed": {
    purpose: "In the step summary, when the search for duplicates keeps failing.",
    placeholders: ["detail_markdown"],
    text: "The search for duplicates failed, so one that is older than the newest 500 issues and pull requests may " +
      "have been missed.\n\n${detail_markdown}",
  },
  "summary.unsigned": {
    purpose: "In the step summary, when a rule demands signed commits and GitHub did not sign Ozma's.",
    placeholders: [],
    text: "A rule demands signed commits, but GitHub left this one unsigned, so it may block the merge. GitHub signs " +
      "for the workflow's own token or an app's, and not for a personal one.",
  },
  "summary.no_drafts": {
    purpose: "In the step summary, when the repository cannot have draft pull requests.",
    placeholders: [],
    text: "GitHub allows no drafts in this repository, so the pull request was opened as ready for review.",
  },
  "summary.verdict_refused": {
    purpose: "In the step summary, when GitHub keeps refusing an approval or a request for changes.",
    placeholders: ["detail_markdown"],
    text: "GitHub refused the review's verdict, so it was posted as a comment.\n\n${detail_markdown}",
  },
  "summary.inline_refused": {
    purpose: "In the step summary, when GitHub keeps refusing a review's inline comments.",
    placeholders: ["detail_markdown"],
    text: "GitHub refused the inline comments, so the findings are in the review's text.\n\n${detail_markdown}",
  },
  "summary.dry_run": {
    purpose: "In the step summary of a run with `dry-run`.",
    placeholders: [],
    text: "This was a dry run: nothing was written to GitHub.",
  },

  "errors.permission": {
    purpose: "When GitHub refuses the token a request.",
    placeholders: ["detail_markdown", "permission"],
    text: "GitHub refused a request. Please give the job the `${permission}` permission in the workflow " +
      "file.\n\n${detail_markdown}",
  },
  "errors.token": {
    purpose: "When GitHub rejects the token.",
    placeholders: ["detail_markdown"],
    text: "GitHub rejected the token. Please check the `github-token` input. An app's token expires after an hour; " +
      "re-running the `apply` phase publishes finished work with a new one.\n\n${detail_markdown}",
  },
  "errors.bot_login": {
    purpose: "In the step summary, when the token acts as someone other than `bot-login`.",
    placeholders: ["bot_login", "login"],
    text: "Set the `bot-login` input to `${login}`, which is who the token acts as. With `${bot_login}` I would not " +
      "know my own comments, and would repeat my work on every run.",
  },
  "errors.rate_limit": {
    purpose: "When GitHub's rate limit is used up.",
    placeholders: ["detail_markdown"],
    text: "GitHub's rate limit is used up. Please re-run this later.\n\n${detail_markdown}",
  },
  "errors.github": {
    purpose: "When a request to GitHub fails for another reason.",
    placeholders: ["detail_markdown"],
    text: "A request to GitHub failed. Please re-run this in a while, in case the fault is a passing " +
      "one.\n\n${detail_markdown}",
  },
  "errors.git": {
    purpose: "When a git command fails.",
    placeholders: ["detail_markdown"],
    text: "Git failed. Please ask again. If it repeats, check that the workflow checks out the default branch, and " +
      "that the token may read the repository.\n\n${detail_markdown}",
  },
  "errors.push_refused": {
    purpose: "When the push is refused.",
    placeholders: ["branch", "detail_markdown"],
    text: "GitHub refused my push to ${branch}. If the branch has new commits, ask again and I'll build on them. " +
      "Otherwise check the job's `contents: write` permission and the branch's rules.\n\n${detail_markdown}",
  },
  "errors.push_outdated": {
    purpose:
      "When a push is refused for workflow files that changed on the base, and the change cannot be moved there.",
    placeholders: ["branch", "detail_markdown"],
    text: "GitHub refused my push because the base has newer workflow files, and I could not move the change onto " +
      "them. If ${branch} exists, please bring it up to date with its base. Then ask " +
      "again.\n\n${detail_markdown}",
  },
  "errors.cannot_push": {
    purpose: "Before the agent starts, when the token may not push.",
    placeholders: ["detail_markdown"],
    text: "I did not start, because GitHub would refuse my push. Please give the job the `contents: write` " +
      "permission, then ask again.\n\n${detail_markdown}",
  },
  "errors.branch_rules": {
    purpose: "Before the agent starts, when a ruleset would refuse the push.",
    placeholders: ["branch", "items"],
    examples: { items: "`creation`" },
    text: "I did not start, because GitHub would refuse my push. Please exempt ${branch} from the ruleset that has " +
      "${items}, then ask again.",
  },
  "errors.cannot_sign": {
    purpose: "When a commit is to be signed, and GitHub does not make it so.",
    placeholders: ["detail_markdown"],
    text: "Nothing was pushed, because GitHub did not sign my commit. That takes the workflow's own token or an " +
      "app's, with `contents: write`. To push without a signature, set `commits.signed: never`.\n\n${detail_markdown}",
  },
  "errors.merge_protected": {
    purpose: "Before the agent starts, when both sides of a merge changed a path that Ozma may not change.",
    placeholders: ["paths"],
    examples: { paths: "`.github/workflows/ci.yml`" },
    text: "Both branches changed ${paths}, which I may only take from the base as it is. Please merge the base " +
      "branch by hand.",
  },
  "errors.merge_unsettled": {
    purpose: "When the agent left a conflict of a merge unsettled.",
    placeholders: ["paths"],
    text: "Nothing was pushed, because the conflict in ${paths} is not settled. Tell me which side to prefer, or " +
      "merge the base branch by hand.",
  },
  "errors.merge_abandoned": {
    purpose: "When the agent called off the merge that it was to finish.",
    placeholders: [],
    text: "Nothing was pushed, because the agent called off the merge, and its files would undo the base branch's " +
      "work. Ask again, or merge the base branch by hand.",
  },
  "errors.merge_unasked": {
    purpose: "When the agent merged or rebased by itself, which cannot be published as one commit.",
    placeholders: [],
    text: "Nothing was pushed, because the agent merged by itself, and the base's files would show as this " +
      "branch's own. For a real merge, comment `@${handle} merge the base branch` on the pull request.",
  },
  "errors.branch_name_taken": {
    purpose: "Before the agent starts, when another branch's name rules out the one that is needed.",
    placeholders: ["branch", "items"],
    examples: { items: "`oz-agent`" },
    text: "I did not start, because git cannot keep a branch named ${branch} beside ${items}. Please rename that, " +
      "then ask again.",
  },
  "errors.needs_filter": {
    purpose: "When the agent wrote a file that is stored through Git LFS or encrypted.",
    placeholders: ["paths"],
    examples: { paths: "`tables/prices.tsv`" },
    text: "Nothing was pushed, because `.gitattributes` stores these through Git LFS or a similar filter, which I " +
      "cannot run: ${paths}. Please apply the patch in a clone that has the filter.",
  },
  "errors.left_the_branch": {
    purpose: "When the agent ended its work on the base branch.",
    placeholders: [],
    text: "Nothing was pushed, because the agent switched to the base branch, and its files would undo this " +
      "branch's work. Please ask again.",
  },
  "errors.push_unconfirmed": {
    purpose: "When the push fails without being refused, so that it may have arrived.",
    placeholders: ["branch", "detail_markdown"],
    text: "I couldn't confirm my push to ${branch}. Please re-run this once GitHub is answering " +
      "normally.\n\n${detail_markdown}",
  },
  "errors.pull_request_refused": {
    purpose: "When the branch was pushed, but opening the pull request is refused.",
    placeholders: ["branch", "compare_url", "detail_markdown"],
    text: "The work is on ${branch}, and you can [open the pull request yourself](${compare_url}). GitHub didn't " +
      "let me: turn on “Allow GitHub Actions to create and approve pull requests” under Settings > Actions > " +
      "General, and give the job `pull-requests: write`.\n\n${detail_markdown}",
  },
  "errors.protected_path": {
    purpose: "When the agent changed a path that is never pushed.",
    placeholders: ["paths"],
    examples: { paths: "`.github/workflows/ci.yml`" },
    text: "Nothing was pushed, because I never change protected paths, add submodules, or add links that leave the " +
      "repository: ${paths}. Please make this change by hand.",
  },
  "errors.outside_folder": {
    purpose: "When the agent changed something outside the workflow's folders.",
    placeholders: ["allowed_paths", "paths"],
    text: "Nothing was pushed, because this work may only change ${allowed_paths}, and the agent changed ${paths}. " +
      "Please ask again.",
  },
  "errors.secret_in_patch": {
    purpose: "When the agent wrote a secret into a file.",
    placeholders: ["paths"],
    text: "Nothing was pushed, because the agent wrote one of this workflow's secrets into ${paths}. Please " +
      "consider rotating them.",
  },
  "errors.patch_too_large": {
    purpose: "When the change passes the limits.",
    placeholders: [],
    text: "Nothing was pushed, because the change is over the limit of 5 MiB or 300 files. Please split the work " +
      "into smaller issues, or add generated files to `.gitignore`.",
  },
  "errors.patch_invalid": {
    purpose: "When the stored patch does not apply.",
    placeholders: ["detail_markdown"],
    text: "Nothing was pushed, because the agent's patch does not apply. Please ask again.\n\n${detail_markdown}",
  },
  "errors.issue_history": {
    purpose: "When the issue's text at the go-ahead cannot be recovered.",
    placeholders: ["command"],
    text: "The issue was edited after the go-ahead, and its earlier text is gone. Please read it as it stands, then " +
      "ask with `${command}`.",
  },
  "errors.hook": {
    purpose: "When a blocking hook failed the workflow.",
    placeholders: ["detail_markdown", "event", "hook"],
    text: "This repository's ${hook} hook (`${event}`) stopped the work.\n\n${detail_markdown}",
  },
  "errors.no_result": {
    purpose: "When the `agent` phase left no answer.",
    placeholders: [],
    text: "The `agent` job failed or was cancelled before it left an answer. Please re-run all jobs of the " +
      "workflow.",
  },
  "errors.write_not_allowed": {
    purpose: "A write goes beyond what its workflow declares, or is a push to the default branch.",
    placeholders: ["items"],
    examples: { items: "`close #12`" },
    text: "I stopped before a write that this work may not make: ${items}. Please look at the run, and ask again.",
  },
  "errors.state": {
    purpose: "When the state folder is missing, damaged or altered.",
    placeholders: ["detail_markdown"],
    text: "What the `prepare` job handed on is missing or damaged. Please re-run all jobs of the " +
      "workflow.\n\n${detail_markdown}",
  },
  "errors.unexpected": {
    purpose: "For a fault in Ozma itself.",
    placeholders: ["detail_markdown"],
    text: "This is a fault that I didn't expect. Please report it to Ozma's maintainers.\n\n${detail_markdown}",
  },

  "agent-errors.missing_key": {
    purpose: "When the back end has no key.",
    placeholders: ["backend", "detail_markdown"],
    text: "The `${backend}` back end has no key. Please add the model's key as a repository secret, and pass it as " +
      "the action's `agent-api-key` input.\n\n${detail_markdown}",
  },
  "agent-errors.missing_program": {
    purpose: "When the agent's program cannot be started.",
    placeholders: ["detail_markdown"],
    text: "The agent's program could not be started. Please check `agent.command` in `.github/oz/config.yml`, and " +
      "that the program is installed and executable.\n\n${detail_markdown}",
  },
  "agent-errors.misconfigured": {
    purpose: "When the back end's settings are incomplete or refused.",
    placeholders: ["backend", "detail_markdown"],
    text: "The `${backend}` back end can't run with these settings. Please check the `agent` section of " +
      "`.github/oz/config.yml`.\n\n${detail_markdown}",
  },
  "agent-errors.unauthorized": {
    purpose: "When the model's service rejects the key.",
    placeholders: ["detail_markdown"],
    text: "The model's service rejected the key. Please check the secret behind the action's `agent-api-key` input, " +
      "or behind `agent.key_env`.\n\n${detail_markdown}",
  },
  "agent-errors.rate_limited": {
    purpose: "When the model's service limits the account.",
    placeholders: ["detail_markdown"],
    text: "The model's service says that a rate limit was reached. Please try again later, or check the account's " +
      "quota and billing.\n\n${detail_markdown}",
  },
  "agent-errors.no_credit": {
    purpose: "When the account's credit or quota is used up.",
    placeholders: ["detail_markdown"],
    text: "The model's service says that the account's credit is used up. Please add credit, or raise the spending " +
      "limit, then ask again.\n\n${detail_markdown}",
  },
  "agent-errors.overloaded": {
    purpose: "When the model's service stays too busy to answer.",
    placeholders: ["detail_markdown"],
    text: "The model's service was overloaded, and stayed so while I waited. Please try again " +
      "later.\n\n${detail_markdown}",
  },
  "agent-errors.prompt_too_long": {
    purpose: "When the prompt does not fit the model, even rebuilt smaller.",
    placeholders: ["detail_markdown"],
    text: "What the model has to read does not fit. Please give it a longer context, or choose another " +
      "model.\n\n${detail_markdown}",
  },
  "agent-errors.answer_cut_off": {
    purpose: "When the model's reply stops at its limit on output.",
    placeholders: ["detail_markdown"],
    text: "The model's reply was cut off before the end. Please raise its limit on output, or lower " +
      "`agent.effort`.\n\n${detail_markdown}",
  },
  "agent-errors.limit_reached": {
    purpose: "When the agent stops at a limit on turns or spending.",
    placeholders: ["detail_markdown"],
    text: "The agent stopped at its limit on turns or spending. Please raise that limit, which `agent.args` may " +
      "set, or ask for less at once.\n\n${detail_markdown}",
  },
  "agent-errors.needs_sign_in": {
    purpose: "When an acp agent asks for a sign-in.",
    placeholders: ["detail_markdown"],
    text: "The agent asked for a sign-in, which nobody can do in a job. Please give it an API key: set " +
      "`agent.key_env` to the variable that it reads its key from, and set that from a secret under `env:` in " +
      "the workflow file.\n\n${detail_markdown}",
  },
  "agent-errors.unreachable": {
    purpose: "When the model's service cannot be reached.",
    placeholders: ["detail_markdown"],
    text: "I couldn't reach the model's service. Please check `agent.base_url` or `agent.url` and the service's " +
      "status, then try again.\n\n${detail_markdown}",
  },
  "agent-errors.sandbox": {
    purpose: "When the agent's sandbox cannot start.",
    placeholders: ["detail_markdown"],
    text: "The agent's sandbox couldn't start, and I don't run it without one. Please allow unprivileged user " +
      "namespaces on the runner, as Ozma's page on agents describes.\n\n${detail_markdown}",
  },
  "agent-errors.unsupported_task": {
    purpose: "When the back end cannot do this workflow's task.",
    placeholders: ["backend", "detail_markdown", "workflow"],
    text: "The `${backend}` back end can't edit files or run code. Please set `agent.workflows.${workflow}.backend` " +
      "to `codex`, `claude`, `acp`, `oz` or `command`.\n\n${detail_markdown}",
  },
  "agent-errors.empty_answer": {
    purpose: "When the agent gives no answer.",
    placeholders: ["detail_markdown"],
    text: "The agent gave no answer. Please try again, and check its settings if it repeats.\n\n${detail_markdown}",
  },
  "agent-errors.invalid_answer": {
    purpose: "When the answer does not fit its schema, twice.",
    placeholders: ["detail_markdown"],
    text: "The agent's answer was not the JSON that I asked for, even after a second try. Please try again, or " +
      "choose a stronger model.\n\n${detail_markdown}",
  },
  "agent-errors.answer_too_large": {
    purpose: "When the answer passes the limit.",
    placeholders: ["detail_markdown"],
    text: "The agent's answer was over the limit of 1 MiB. Please try again with a narrower " +
      "request.\n\n${detail_markdown}",
  },
  "agent-errors.needs_person": {
    purpose: "When a cloud agent stops to wait for a person.",
    placeholders: ["detail_markdown"],
    text: "The agent stopped to wait for a person. Please open its run to see what it needed, then ask " +
      "again.\n\n${detail_markdown}",
  },
  "agent-errors.timeout": {
    purpose: "When the agent runs out of time.",
    placeholders: ["detail_markdown"],
    text: "The agent timed out. Please raise `agent.timeout_minutes`, or ask for less at " +
      "once.\n\n${detail_markdown}",
  },
  "agent-errors.cancelled": {
    purpose: "When the job is cancelled.",
    placeholders: ["detail_markdown"],
    text: "The run was cancelled. Please re-run the workflow if this is still wanted.\n\n${detail_markdown}",
  },
  "agent-errors.crashed": {
    purpose: "When the agent fails for another reason.",
    placeholders: ["detail_markdown"],
    text: "The agent stopped with an error. Please try again, and check its settings if it " +
      "repeats.\n\n${detail_markdown}",
  },

  "notify.title_failed": {
    purpose: "A chat notice's title, for a failure.",
    placeholders: ["repository", "workflow"],
    text: "${repository}: ${workflow} failed",
  },
  "notify.title_waiting": {
    purpose: "A chat notice's title, when something waits for a maintainer.",
    placeholders: ["repository", "workflow"],
    text: "${repository}: ${workflow} is ready for a maintainer",
  },
  "notify.title_done": {
    purpose: "A chat notice's title, for finished work.",
    placeholders: ["repository", "workflow"],
    text: "${repository}: ${workflow} is done",
  },
  "notify.title_skipped": {
    purpose: "A chat notice's title, for a skipped request.",
    placeholders: ["repository", "workflow"],
    text: "${repository}: ${workflow} was skipped",
  },
  "notify.text": {
    purpose: "A chat notice's text. It is sent as plain text.",
    placeholders: ["reason", "subject"],
    text: "${subject}\n${reason}",
  },
  "notify.button": {
    purpose: "The words on a chat notice's button.",
    placeholders: [],
    text: "Open on GitHub",
  },
} as const satisfies Record<string, Template>;

/** A template's `namespace.key`. */
export type TemplateId = keyof typeof TEMPLATES;

/** Every id, in the registry's order. */
export const TEMPLATE_IDS: readonly TemplateId[] = Object.keys(TEMPLATES) as TemplateId[];

/** Whether the text names a template. */
export function isTemplateId(id: string): id is TemplateId {
  return Object.hasOwn(TEMPLATES, id);
}

/** The sample that previews of this template give the placeholder. */
export function exampleOf(id: TemplateId, name: PlaceholderName): string {
  const { examples }: Template = TEMPLATES[id];
  return examples?.[name] ?? PLACEHOLDERS[name].example;
}

/** What a repository has reworded or silenced. */
export interface Wording {
  readonly overrides: Partial<Record<TemplateId, string>>;
  readonly silenced: readonly TemplateId[];
  /** The values of the common placeholders. */
  readonly about?: Partial<Record<PlaceholderName, string | number>>;
}
