# ---- Force: what chance alone would give
force_checks:
  shuffles: 100                 # orders of each trial's cycles, for the chance rates
  runs: 10000                   # simulated comparisons; the other simulations get a fifth, but at least 2,000
  serial_correlation: 0.3       # between one cycle and the next, simulated beside the dataset's own
power:
  effect_sizes: [0.5, 1.0, 2.0] # the true difference at its largest, in SDs between cycles
  cycles: [5, 10, 15, 20, 30, 50]
  fwhm_percent: null            # smoothness in % of stance; the dataset's own if null

demo:
  simulated_running:
    force_checks: {runs: 4000}  # one pair of trials

published:
  pataky_figure4:
    force_checks: {runs: 4000}  # one pair of trials
