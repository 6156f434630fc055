title: Waveforms
options:
  cut:
    type: object
    properties:
      method:
        enum: [auto, events, force, period, none]
        description: "How continuous recordings are cut into cycles. `auto` takes `cut.force`, or the files' events, or their own treadmill, or the period. With `none` each curve is one cycle."
      force:
        type: [string, "null"]
        description: "The force of the same trials, as a pattern with the labels of `files`. The options of force apply to it."
      force_rate_hz: {type: [number, "null"], exclusiveMinimum: 0, description: "Its rate, where the files do not say it."}
  outliers:
    type: object
    properties:
      method: {enum: [slope, iqr, zscore, mad, none], description: How outlying samples are found in sliding windows.}
      threshold:
        type: [number, "null"]
        exclusiveMinimum: 0
        description: "If empty, the method's own: a step of 7.2 (in the curves' units, and more under 200 samples a cycle), 2.3 IQRs, 2.2 SDs or 7.7 MADs."
      window:
        type: [integer, "null"]
        minimum: 2
        maximum: 1000
        description: "In samples. If empty, the method's own: 3 for slope, 8 for iqr, 11 for zscore, 6 for mad, and more over 200 samples a cycle."
      fill: {enum: [linear, spline, pchip, nearest, constant], description: How outliers and gaps are replaced.}
      fill_value: {type: number, description: The value for `constant`.}
  smoothing:
    type: object
    properties:
      method:
        enum: [butterworth, moving_average, lowess, loess, robust_loess, savitzky_golay, none]
        description: How each curve is smoothed.
      order: {type: integer, minimum: 1, maximum: 12, description: "For `butterworth`: the order of each pass, forward and backward."}
      cutoff:
        type: [number, "null"]
        minimum: 0.001
        exclusiveMaximum: 1
        description: "For `butterworth`: the cutoff as a fraction of the Nyquist frequency. If empty, 5 oscillations a cycle, which is 0.05 at 200 samples."
      window:
        type: [integer, "null"]
        minimum: 2
        maximum: 1000
        description: "For the other methods: the window, in samples. If empty, a tenth of the curve."
      degree: {type: integer, minimum: 0, maximum: 6, description: "For `savitzky_golay`: the degree of the polynomial."}
  curve_nodes:
    type: [integer, "null"]
    minimum: 10
    maximum: 5000
    description: Points that each curve is resampled to. If empty, the mean length rounded to tens; curves all of one length keep it.
  synchronize:
    type: object
    properties:
      method:
        enum: [auto, maximum, cross_correlation, none]
        description: "What the curves are aligned by. `auto` is `maximum`, but `none` for cycles that gaitdrift has cut."
      within:
        enum: [subject, condition, all]
        description: "The curves that are aligned with each other: one subject's in one condition, one condition's, or all."
      normalize:
        enum: [auto, sidewise, cyclic]
        description: Stretch the two sides of the peak, or shift around the cycle. `auto` is sidewise for `maximum`, else cyclic.
      seam_percent:
        type: number
        minimum: 0
        maximum: 50
        description: "For `cyclic`: the step between a curve's end and start is spread over this much of the cycle on each side."
  trials_in_order: {type: boolean, description: "Whether the curves are in the order of recording, so that they can be tested for drift."}
  curve_label: {type: string, description: "What the curves show, for the axes of figures."}
  knee_cohort:
    type: object
    properties:
      subjects: {type: integer, minimum: 1, description: Subjects in the demo's simulated knee cohort.}
      trials: {type: integer, minimum: 1, description: Its trials of each subject in each condition.}
