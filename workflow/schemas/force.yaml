title: Force
options:
  use_plates: {type: array, items: {type: string}, uniqueItems: true, description: The plates to analyse. All if empty.}
  overground: {type: [boolean, "null"], description: "Pool a subject's trials of a condition, in order. If empty, they are pooled where they hold 3 contacts a plate at most."}
  components:
    type: array
    items: {enum: [anteroposterior, vertical, mediolateral]}
    description: The components to analyse where they are recorded. Vertical is always among them.
  filter:
    type: object
    properties:
      cutoff_hz: {type: number, exclusiveMinimum: 0, description: "Cutoff of the Butterworth low-pass, which runs forward and backward."}
      order: {type: integer, minimum: 1, maximum: 12, description: Order of each pass.}
      padding: {type: boolean, description: Mirror the ends before filtering. Pataky & Rao did not.}
  stance:
    type: object
    properties:
      above: {enum: [floor, zero], description: "What the threshold counts from: the plate's own floor, or zero as in the papers."}
      threshold_n: {type: number, exclusiveMinimum: 0, description: Stance is filtered vertical force above this.}
      extend: {type: boolean, description: "Walk each edge outward until the force nears the floor or stops falling."}
      nodes: {type: integer, minimum: 11, maximum: 1001, description: Points that each stance is interpolated to.}
  quality:
    type: object
    properties:
      crossover_fraction: {type: number, exclusiveMinimum: 0, description: Flag a contact time or impulse this far from the trial's median.}
      stumble_fraction: {type: number, exclusiveMinimum: 0, description: "Flag an outlying curve whose RMS distance from the median curve is over this fraction of the peak."}
      keep_flagged: {type: boolean, description: Analyse flagged stances all the same. Those that touch a gap are never kept.}
  walking_cohort:
    type: object
    properties:
      subjects: {type: integer, minimum: 1, description: Subjects in the demo's simulated walking cohort.}
      conditions:
        type: array
        minItems: 1
        items: {enum: [T01, T02, T03, T04, T05, T06, T07, T08]}
        description: Its speeds.
