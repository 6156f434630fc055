# Every option, with its default; docs/options.md has the details. A study file overrides any of them, at its top
# for all datasets or under one dataset. A dataset's own value wins.

# ---- Any dataset
title: null                     # heading in the report
seed: 0
alpha: 0.05                     # significance level of every test
gait: walking                   # or running
exclude: []                     # subject, subject/condition, subject/condition/trial, or a file name
conditions: []                  # their order; by speed, or naturally, if empty
condition_order: unknown        # as recorded: the same for all subjects, or varied
sensitivity: {}                 # values to try, as in filter.cutoff_hz: [10, 20]
source: files                   # or a built-in dataset, as those below name it
part_of: null                   # a published dataset whose files this one shares
downloads: {}                   # another url or checksum for a published file

# ---- Your own files (docs/formats.md)
kind: null                      # force, strides, accelerometer or waveforms
files: null                     # such as data/{subject}_{condition}.csv; {trial}, {plate} and * too
sheet: null                     # or a table with a row a file
subjects: null                  # a table with a row a subject: subject, mass_kg, group and others
window_s: null                  # [start, end] of each recording, such as [60, null]
simulated: false                # true marks every output as simulated
sampling_rate_hz: null          # optional where the file says it
plates: {}                      # such as "1": {vertical: Fz1, anteroposterior: Fy1}; found if empty
columns: {}                     # such as {ST: stride_time}; found if empty
units:                          # as the file says, or as the values show, if empty
  time: null
  force: null
  acceleration: null
  length: null
  speed: null
mass_kg: null                   # a number, or one for each subject
speed_m_s: null                 # a number, or one for each condition
table: null                     # the worksheet or variable, where a file has several
encoding: null                  # of text that is not Unicode
decimal_mark: null              # "." or ",", where a file leaves it open
missing_values: []              # numbers that stand for no value, such as -9999
max_gap_s: 0.04                 # longer gaps are not bridged
curves_in: null                 # rows or columns; found if empty
scale: null                     # counts a g, for an accelerometer's raw counts
rows_are: null                  # steps or strides, in a table of strides; found if empty
stride_side: left               # or right, where such a table holds both feet
stride_outliers:                # always named in the report
  remove: false
  robust_sds: 5                 # an outlier is this far from the median...
  fraction: 0.1                 # ...and this fraction of the median

# ---- Force
use_plates: []                  # all if empty
overground: null                # true pools each condition's trials; found from the contacts if empty
components: [anteroposterior, vertical]
filter:
  cutoff_hz: 20
  order: 5                      # of each pass, forward and backward
  padding: true
stance:
  above: floor                  # what the plate reads unloaded; or zero
  threshold_n: 30
  extend: true                  # walk each edge out to where the force nears the floor or stops falling
  nodes: 101
quality:
  crossover_fraction: 0.25      # contact time or impulse this far from the trial's median
  stumble_fraction: 0.12        # RMS distance from the median curve, as a fraction of its peak
  keep_flagged: false
walking_cohort:                 # the demo's
  subjects: 4
  conditions: [T04, T05, T06]

# ---- Cycles
detrend:
  method: linear                # quadratic, cubic, exponential or fixed_intercept
  intercept_n: 0                # for fixed_intercept
  trial_samples: all            # or stance
min_cycles: 5                   # fewer are flagged and not tested
compare:
  cycles: 10                    # the first of each trial; null for all
  region_tolerance_percent: 5
group: all                      # or one group of subjects

# ---- Cohort
design:
  factors: []                   # the pattern's own, condition and group if empty
  covariates: []                # columns of `subjects`
  equal_spread: false           # true pools the groups' variances
cohort:
  permutations: 10000
  splits: 2000                  # random halvings, to check the error rate

# ---- Aerial-phase drift
drift:
  method: spline                # stepwise or none
  reach_s: 3                    # force further from any unloaded phase is not shown as corrected

# ---- What chance alone would give
force_checks:
  shuffles: 100                 # orders of each trial's cycles, for the chance rates
  runs: 10000                   # simulated comparisons; the other simulations get a fifth, but at least 2,000
  serial_correlation: 0.3       # between one cycle and the next, simulated beside the dataset's own
power:
  effect_sizes: [0.5, 1.0, 2.0] # the true difference at its largest, in SDs between cycles
  cycles: [5, 10, 15, 20, 30, 50]
  fwhm_percent: null            # smoothness in % of stance; the dataset's own if null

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

# ---- Accelerometer
accelerometer:
  detector: auto                # by each bout's gait; or published, running or walking
  mediolateral_positive: right  # where that axis points as worn; left, or unknown to leave sides empty
  highpass_hz: 1                # the band that the published detector reads
  lowpass_hz: 40
  wavelet_scale: 10             # the published detector's, at 100 Hz
  contact_level_g: 0.4          # the running detector's
  side_cutoff_hz: 3
  min_steps: 4                  # fewer in a row are not gait
  min_dfa_values: 64            # a bout with fewer is left out of the DFA
  shuffles: 5
  series_gait: commonest        # or walking or running: whose strides go on to MARS and scaling

# ---- Waveforms
cut:                            # of continuous recordings into cycles
  method: auto                  # events, force, period or none
  force: null                   # the trials' force, such as grf/{subject}_{condition}.mot
  force_rate_hz: null           # optional where those files say it
outliers:
  method: slope                 # iqr, zscore, mad or none
  threshold: null               # the method's own: 7.2, 2.3, 2.2, 7.7 at 200 samples a cycle
  window: null                  # the method's own: 3, 8, 11, 6 samples
  fill: linear                  # spline, pchip, nearest or constant
  fill_value: 0                 # for constant
smoothing:
  method: butterworth           # moving_average, lowess, loess, robust_loess, savitzky_golay or none
  order: 5                      # for butterworth
  cutoff: null                  # for butterworth, as a fraction of Nyquist; 0.05 at 200 samples a cycle
  window: null                  # for the others, in samples; 20 at 200 samples a cycle
  degree: 2                     # for savitzky_golay
curve_nodes: null               # the mean length rounded to tens; curves all of one length keep it
synchronize:
  method: auto                  # maximum, cross_correlation or none
  within: subject               # condition or all
  normalize: auto               # sidewise or cyclic
  seam_percent: 5               # for cyclic; 0 leaves the step where a curve's ends meet
trials_in_order: true           # test for drift from trial to trial
curve_label: Value              # for the axes of figures
knee_cohort:                    # the demo's
  subjects: 20
  trials: 30

# ---- What `gaitdrift demo` runs
demo:
  simulated_shoes:
    title: Simulated knee flexion in two shoes
    source: simulated_shoes
    condition_order: varied
    curve_label: Knee flexion
    outliers: none              # these curves come smooth and time-normalised
    smoothing: none
    synchronize: none
    curve_nodes: 101
  simulated_knee:
    title: Simulated knee flexion
    source: simulated_knee
    condition_order: varied
    curve_nodes: 200            # their mean length; saying so spares a pass over the cohort
    curve_label: Knee flexion
  simulated_walking:
    title: Simulated treadmill walking
    source: simulated_walking
    stride_details: false       # 30 s trials
  simulated_running:
    title: Simulated treadmill running
    source: simulated_running
    gait: running
    stride_details: false       # 30 s trials
    force_checks: {runs: 4000}  # one pair of trials
  simulated_strides:
    title: Simulated stride series
    source: simulated_strides
    surrogates: {count: 20, trend_shuffles: 20}
  simulated_trunk:
    title: Simulated accelerometer on the trunk
    source: simulated_trunk
    stride_details: false       # one recording
  spm1d_speed:
    title: Real force curves at three walking speeds, from spm1d
    source: spm1d_speed
    curve_label: Normalised force
    outliers: none              # these curves come cleaned and time-normalised
    smoothing: none
    synchronize: none
    curve_nodes: 101
    trials_in_order: false

# ---- What `gaitdrift reproduce` runs, with the settings that the authors' numbers came from
published:
  fukuchi2018:
    title: "Pataky & Rao: trends in treadmill forces"
    source: fukuchi2018
    use_plates: ["1"]
    filter: {padding: false}
    stance: {above: zero, extend: false}   # the paper describes the edge walk, but its code discards the result
    quality: {keep_flagged: true}
    sensitivity:                # run by `reproduce --sensitivity`
      filter.cutoff_hz: [10, 20]
      stance.threshold_n: [30, 50]
      stance.extend: [false, true]
      compare.cycles: [10, 15]
      use_plates: ["1", "2"]
      group: [all, Young, Older]
    stride_details: false       # 30 s trials
  pataky_figure4:
    title: "Pataky & Rao: the two trials of Figure 4"
    source: pataky_figure4
    detrend: {trial_samples: stance}
    force_checks: {runs: 4000}  # one pair of trials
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
  dingwell2010:
    title: "Kozłowska, Latka & West: trends in stride time and length"
    source: dingwell2010
  dryft:
    title: "Alcantara: running with drift added"
    source: dryft
    stance: {above: zero}       # the paper shows what drift does to a fixed threshold
    gait: running
    stride_details: false       # a 30 s trial
  fukuchi2017:
    title: "Pataky & Rao's method on another cohort: Fukuchi et al.'s 28 runners"
    source: fukuchi2017
    gait: running
    stride_details: false       # 30 s trials
  fukuchi2017_curves:
    title: "Fukuchi et al.: knee flexion at three running speeds"
    source: fukuchi2017_curves
    curve_label: Knee flexion
    outliers: none              # each curve is a filtered, time-normalised mean cycle
    smoothing: none
    synchronize: none
    curve_nodes: 101
    trials_in_order: false
  karas_run:
    title: "Williams et al.: variability of running, from an accelerometer"
    source: karas_run
    gait: running
    accelerometer:
      detector: published
      mediolateral_positive: left   # inferred: this gives the left foot the harder impacts at the left hip
    sensitivity:
      accelerometer.detector: [published, auto]
  alcantara2022:
    title: Accelerometer contacts against force
    source: alcantara2022
    gait: running
    stride_details: false       # 5 s trials

# ---- What `gaitdrift analyze` runs: a study file's datasets
datasets: {}
