# ---- Aerial-phase drift
drift:
  method: spline                # stepwise or none
  reach_s: 3                    # force further from any unloaded phase is not shown as corrected

demo:
  simulated_running:
    title: Simulated treadmill running
    source: simulated_running
    gait: running
    stride_details: false       # 30 s trials
    force_checks: {runs: 1000}

published:
  dryft:
    title: "Alcantara: running with drift added"
    source: dryft
    gait: running
    stride_details: false       # a 30 s trial
  fukuchi2017:
    title: "Fukuchi et al.: the same run as recorded"
    source: fukuchi2017
    gait: running
    stride_details: false       # a 30 s trial
