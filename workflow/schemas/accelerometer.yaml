title: Accelerometer
options:
  accelerometer:
    type: object
    properties:
      detector:
        enum: [auto, published, running, walking]
        description: "What places the contacts. `auto` takes `running` or `walking` by each bout's signal; `published` is Williams et al.'s wavelet method."
      mediolateral_positive:
        enum: [right, left, unknown]
        description: "The wearer's side that the mediolateral axis points to, as worn. Sensors differ, and the wrong value swaps left and right. `unknown` leaves the sides empty."
      highpass_hz: {type: number, exclusiveMinimum: 0, description: Lower edge of the band-pass that the published detector reads.}
      lowpass_hz: {type: number, exclusiveMinimum: 0, description: Its upper edge. Skipped above 0.45 of the sampling rate.}
      wavelet_scale: {type: number, minimum: 2, maximum: 20, description: "The published detector's wavelet scale at 100 Hz. It is scaled with the rate."}
      contact_level_g: {type: number, exclusiveMinimum: 0, maximum: 1, description: "For the running detector, a foot is down while the upward acceleration, gravity included, is above this."}
      side_cutoff_hz: {type: number, exclusiveMinimum: 0, description: Low-pass of the mediolateral signal that tells left from right.}
      min_steps: {type: integer, minimum: 2, description: "Fewer steps than this, with no others within 3 s, are not gait."}
      min_dfa_values: {type: integer, minimum: 24, description: A bout enters the DFA of a variable only with this many values of it.}
      shuffles: {type: integer, minimum: 2, description: Shuffled copies of each series that serve as the DFA's control.}
      series_gait:
        enum: [commonest, walking, running]
        description: Whose strides go on to the MARS and scaling stages and into the figures when a recording has both gaits.
