# ---- Strides
scaling:
  min_box: null                 # of DFA, in strides; 2(order + 1) if empty
  max_box: null                 # a quarter of the series if empty
  min_strides: 64               # a shorter series is flagged, and left out of means and tests
  bootstrap_runs: 1000          # at each true exponent, for the intervals
mars:
  max_terms: 49                 # the intercept, and two for each knot
  threshold: 0.001              # stop when a knot explains less of the sum of squares
  penalty: 2                    # more gives fewer knots
small_slope:
  longer_than: 40               # strides
  flatter_than: 0.001           # of the parameter's mean, per stride
surrogates:
  count: 50                     # of each kind: shuffled, independent Fourier, cross-correlated Fourier
  trend_shuffles: 100           # the trend plus shuffled residuals
stride_details: true            # trendless noise, surrogates, tests and a figure for each subject

demo:
  simulated_walking:
    stride_details: false       # 30 s trials
  simulated_running:
    stride_details: false       # short trials
  simulated_strides:
    title: Simulated stride series
    source: simulated_strides
    surrogates: {count: 20, trend_shuffles: 20}

published:
  fukuchi2018:
    stride_details: false       # 30 s trials
  dryft:
    stride_details: false       # one short trial
  fukuchi2017:
    stride_details: false       # one short trial
  alcantara2022:
    stride_details: false       # 5 s trials
  dingwell2010:
    title: "Kozłowska, Latka & West: trends in stride time and length"
    source: dingwell2010
