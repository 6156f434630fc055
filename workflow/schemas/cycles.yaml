title: Cycles
options:
  detrend:
    type: object
    properties:
      method: {enum: [linear, quadratic, cubic, exponential, fixed_intercept], description: The trend that is removed. Trend tests always use a line.}
      intercept_n: {type: number, description: "For `fixed_intercept`: the trend's value at time zero, at every node."}
      trial_samples: {enum: [all, stance], description: The samples that the trial-level trend goes through.}
  min_cycles: {type: integer, minimum: 4, description: A series with fewer accepted cycles is flagged and not tested.}
  compare:
    type: object
    properties:
      cycles: {type: [integer, "null"], minimum: 4, description: "How many of each trial's first stances are compared. All if empty, as curves always are."}
      region_tolerance_percent: {type: number, minimum: 0, description: Clusters of one sign this close (in % of the cycle) count as the same region.}
  group: {type: string, description: "Count only this group of subjects, such as `Older`, in the prevalence and in Table 1 of force."}
