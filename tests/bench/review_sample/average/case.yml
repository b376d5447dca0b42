title: Add the average
body: Shows the mean weight of the rows.
findings:
  - { path: stats.py, line: 6, note: An empty list divides by zero. }
  - { path: stats.py, line: 14, note: The slice drops the last of the heaviest rows. }
# Recorded answers, written by a model to try the scoring: one finding is right, one is wrong, and one is missed.
recorded:
  review:
    summary: Adds two functions.
    comments:
      - { path: stats.py, line: 6, severity: important, body: With no rows this divides by zero. }
      - { path: stats.py, line: 1, severity: important, body: "`total` fails on an empty list." }
  review-check:
    findings:
      - { number: 1, valid: true, reason: Nothing checks the length. }
      - { number: 2, valid: false, reason: On line 2 the sum of nothing is 0. }
