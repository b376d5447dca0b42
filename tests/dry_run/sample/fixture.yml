repository: example/greeter

people:
  a-maintainer: admin
  a-reporter: read

labels: [bug, good first issue]

events:
  - do: open_issue
    by: a-reporter
    title: The greeting is misspelt
    body: It says “Helo”, even in the café.
  - { do: label, by: a-maintainer, on: 1, label: ready-to-implement }
  - { do: comment, by: a-maintainer, on: 1, body: "@${handle} please fix this" }

answers:
  triage:
    answer: { summary: A typo in the greeting., labels: [bug, good first issue] }
  implementation:
    answer: { pr_title: Fix the greeting, pr_summary: Adds the missing letter. }
    files:
      src/greet.js: |
        export const greeting = "Hello";
