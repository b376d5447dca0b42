title: Give the module a plainer name
deleted: [salutation.py]
findings: []
recorded:
  review: { summary: A rename. }
