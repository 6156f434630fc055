title: Strides
options:
  scaling:
    type: object
    properties:
      min_box: {type: [integer, "null"], minimum: 4, description: "DFA's smallest box, in strides. It is never below 2(order + 1), which is also the default."}
      max_box: {type: [integer, "null"], minimum: 8, description: "DFA's largest box, in strides. A quarter of the series if empty."}
      min_strides: {type: integer, minimum: 20, description: A shorter series is flagged and left out of all means and tests.}
      bootstrap_runs: {type: integer, minimum: 100, description: "Simulated series at each true exponent, for the confidence intervals. Series of over 1,000 strides get fewer."}
  mars:
    type: object
    properties:
      max_terms: {type: integer, minimum: 3, maximum: 401, description: "Terms of the forward pass: the intercept, and two for each knot."}
      threshold: {type: number, minimum: 0, exclusiveMaximum: 1, description: The forward pass stops when a knot explains less than this share of the sum of squares.}
      penalty: {type: number, minimum: 0, description: What a knot costs in the cross-validation error. More gives fewer knots.}
  small_slope:
    type: object
    properties:
      longer_than: {type: number, minimum: 20, description: A small-slope segment lasts more than this many strides.}
      flatter_than: {type: number, exclusiveMinimum: 0, description: It changes by less than this fraction of the parameter's mean in a stride.}
  surrogates:
    type: object
    properties:
      count: {type: integer, minimum: 1, description: "Shuffled, independent Fourier and cross-correlated Fourier surrogates of each recording, of each kind."}
      trend_shuffles: {type: integer, minimum: 1, description: Surrogates made of the trend and the shuffled residuals.}
  stride_details: {type: boolean, description: "Go beyond the exponents: trendless noise, surrogates, tests and a figure for each subject. Trials under a minute are too short for these."}
