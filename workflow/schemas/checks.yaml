title: Checks
options:
  force_checks:
    type: object
    properties:
      shuffles: {type: integer, minimum: 20, maximum: 10000, description: "How many times each trial's cycles are shuffled, for the chance rates of the prevalence and of Table 1."}
      runs: {type: integer, minimum: 100, maximum: 1000000, description: "Simulated comparisons without a trend, and with equal trends. The other simulations get a fifth as many, but 2,000 if this is at least that."}
      serial_correlation: {type: number, minimum: -0.9, maximum: 0.9, description: "A lag-1 correlation between cycles, at which error rates are simulated beside the dataset's own."}
  power:
    type: object
    properties:
      effect_sizes:
        type: array
        minItems: 1
        maxItems: 7
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0}
        description: True differences between two conditions, at their largest, in SDs between cycles.
      cycles:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 3, maximum: 1000}
        description: Cycles in each condition at which power is simulated. `compare.cycles` is always among them.
      fwhm_percent: {type: [number, "null"], exclusiveMinimum: 0, description: "Smoothness of the noise, as its FWHM in % of the cycle. The dataset's median if empty."}
