# ---- Waveforms
outliers:
  method: slope                 # iqr, zscore, mad or none
  threshold: null               # the method's own: 7.2, 2.3, 2.2, 7.7
  window: null                  # the method's own: 3, 8, 11, 6 samples
  fill: linear                  # spline, pchip, nearest or constant
  fill_value: 0                 # for constant
smoothing:
  method: butterworth           # moving_average, lowess, loess, robust_loess, savitzky_golay or none
  order: 5                      # for butterworth
  cutoff: 0.05                  # for butterworth, as a fraction of the Nyquist frequency
  window: 20                    # for the others, in samples
  degree: 2                     # for savitzky_golay
curve_nodes: null               # the mean length rounded to tens; curves all of one length keep it
synchronize:
  method: maximum               # cross_correlation or none
  within: subject               # condition or all
  normalize: auto               # sidewise or cyclic
  seam_percent: 5               # for cyclic; 0 leaves the step where a curve's ends meet
trials_in_order: true           # test for drift from trial to trial
curve_label: Value              # for the axes of figures
knee_cohort:                    # the demo's
  subjects: 20
  trials: 30

demo:
  simulated_knee:
    title: Simulated knee flexion
    source: simulated_knee
    curve_nodes: 200            # their mean length; saying so spares a pass over the cohort
    curve_label: Knee flexion
  spm1d_speed:
    title: Real force curves at three walking speeds, from spm1d
    source: spm1d_speed
    curve_label: Normalised force
    outliers: none              # these curves come cleaned and time-normalised
    smoothing: none
    synchronize: none
    curve_nodes: 101
    trials_in_order: false

published:
  fukuchi2018_knee:
    title: Knee flexion across walking speeds
    source: fukuchi2018_knee
    part_of: fukuchi2018
    curve_label: Knee flexion
    outliers: none              # each file holds one filtered, time-normalised mean cycle
    smoothing: none
    synchronize: none
    curve_nodes: 101
    trials_in_order: false
