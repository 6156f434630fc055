title: Aerial-phase drift
options:
  drift:
    type: object
    properties:
      method:
        enum: [spline, stepwise, none]
        description: "How drift is drawn through the unloaded phases: a cubic spline, or one value a step. `none` leaves out the variant `aerial`."
      reach_s:
        type: number
        minimum: 1
        description: Force further than this from any unloaded phase is left out of the variant `aerial`, since its drift is unknown.
