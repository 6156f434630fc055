title: Any dataset
options:
  title: {type: [string, "null"], description: The dataset's heading in the report. Its name if empty.}
  seed: {type: integer, minimum: 0, description: Seeds all random numbers together with each recording's identity.}
  alpha: {type: number, exclusiveMinimum: 0, maximum: 0.5, description: The significance level of every test.}
  gait: {enum: [walking, running], description: Sets which contact and step times are plausible.}
  exclude:
    type: array
    items: {type: string}
    description: Recordings to leave out, each as `subject`, `subject/condition`, `subject/condition/trial` or a file name. The report lists them.
  conditions:
    type: array
    items: {type: string}
    uniqueItems: true
    description: All conditions, in order. If empty they are ordered by speed, or else naturally (2 before 10).
  condition_order:
    enum: [unknown, same, varied]
    description: Whether all subjects were recorded in the same order. Unless it varied, verdicts carry a caution.
  sensitivity:
    type: object
    additionalProperties: {type: array, minItems: 1, uniqueItems: true}
    description: "Values to try for any options, as in `filter.cutoff_hz: [10, 20]`. Every combination is run."
  source:
    type: string
    pattern: "^[a-z][a-z0-9_]*$"
    description: What lists the recordings, which for a built-in dataset is its name. Your own data needs only the default.
  part_of:
    type: [string, "null"]
    description: Another published dataset whose files this one shares, and with which it is run and scored.
  downloads:
    type: object
    additionalProperties:
      type: object
      properties:
        url: {type: string, pattern: "^https?://"}
        checksum: {type: string, pattern: "^(md5|sha256):[0-9a-f]+$"}
    description: Another `url` or `checksum` for a published file, by its name, in case it has moved.
