# Every option, with its default. A study file overrides any of them, at its top for all datasets or under one dataset.
# `python docs/generate.py` writes the options from src/gaitdrift/options/, and keeps the datasets that follow them.

# ---- Any dataset
# The dataset's heading in the report. Its name if empty.
title: null
# The seed of all random numbers. The same seed gives the same results.
seed: 0
# The significance level of every test.
alpha: 0.05
# Sets which contact and step times are plausible. It can also be `running`.
gait: "walking"
# Recordings to leave out, each as `subject`, `subject/condition`, `subject/condition/trial` or a file name. The report
# lists them.
exclude: []
# A table of single cycles to leave out, with the columns `subject`, `condition`, `time_s` (any time within the cycle)
# and `reason`. Add `trial` or `side` where they are needed, and `end_s` for a stretch of time. The explorer's Review
# tab writes it.
exclude_cycles: null
# All conditions, in order. If empty they are ordered by speed, or else naturally (2 before 10).
conditions: []
# Whether all subjects had their conditions in the same order. A `period` or `start_s` for each recording says more, and
# overrules this. It can also be `same`, `varied`.
condition_order: "unknown"
# Values to try for any options, as in `filter.cutoff_hz: [10, 20]`. Every combination is run.
sensitivity: {}
# The name of a built-in dataset. For your own data, leave it out.
source: "files"
# Another published dataset whose files this one shares, and with which it is run and scored.
part_of: null
# Another `url` or `checksum` for a published file, by its name, in case it has moved.
downloads: {}

# ---- Your own files
# What the files hold. Choices: `force`, `strides`, `accelerometer`, `waveforms`, `measures`, `events`.
kind: null
# A pattern for the files' paths, starting at the study file's folder, as in `data/{subject}_{condition}.csv`. It may
# also hold `{trial}`, `{period}`, `{plate}`, a factor of your own such as `{shoe}`, and `*`.
files: null
# In place of `files`: a table with a row for each file. Its columns are `file` and any of `subject`, `condition`,
# `trial`, `plate`, `group`, `speed_m_s`, `mass_kg`, `sampling_rate_hz`, `table`, `period` and `start_s`. With
# `block_start` and `block_end`, it has a row for each block of a file.
sheet: null
# A table that describes the subjects, with the columns `subject` and any of `mass_kg`, `group` and others. A subject
# may have several rows if they agree, and a subject `001` in the files may be `1` in the table.
subjects: null
# The part of each recording to analyse, in seconds from its start. `[60, null]` skips the first minute.
window_s: null
# Factors for recordings that are mirrored or in another unit, each named as `subject`, `subject/condition` or
# `subject/condition/trial`: `{s2/bare: -1}`, or for one measure `{s2/bare: {knee: -1}}`.
multiply: {}
# Recordings to analyse as they are, though they look mirrored, rescaled or copied. They are named as for `multiply`.
accept_unlike: []
# The files are simulated. Every table and figure then says so.
simulated: false
# Needed where a file has neither times nor a rate. It is an error if the file's own differs by more than 1 %.
sampling_rate_hz: null
# For each plate, the column of `vertical` and of any of `anteroposterior` and `mediolateral`, by name or number. A list
# is summed, and `-Fx1` changes the sign. `cop_right` is the centre of pressure that grows to the subject's right. Found
# from the names and the forces if empty.
plates: {}
# Columns by name or number (from 1), or `none`. Force: `time`. Accelerometer: `time`, `vertical`, `mediolateral`,
# `anteroposterior`, `speed`. Strides: `ST`, `SL`, `SS`, `bout`, `side`, further series by any name, and the labels.
# Waveforms: `curve` (a list gives several measures), `time` and the labels `subject`, `condition`, `trial`. Measures:
# `time`, `side`, the labels, and each measure by a name of your choice. Events: `time`, `side` and the labels.
columns: {}
units:
  # The unit of the time column, or of stride time: `s`, `ms`, `us`, `ns`, `min` or `frames`.
  time: null
  # The unit of force: `N`, `kN`, `lbf` or `kgf`. With `mass_kg`, also `BW`, `%BW` or `N/kg`.
  force: null
  # The unit of acceleration: `g`, `m/s2`, `mg` or `mm/s2`.
  acceleration: null
  # The unit of stride length: `m`, `cm`, `mm`, `ft` or `in`.
  length: null
  # The unit of a speed column: `m/s`, `km/h`, `mph`, `cm/s` or `mm/s`.
  speed: null
# Body mass, as a number or by subject, as in `{s01: 71.5}`. Forces in body weights need it.
mass_kg: null
# A constant speed, as a number or by condition, as in `{slow: 0.8, fast: 1.6}`. It orders the conditions, and gives
# lengths.
speed_m_s: null
# The worksheet, or the MATLAB or netCDF variable or struct, where a file has several.
table: null
# The code page of text that is not Unicode, such as `cp1250`.
encoding: null
# The decimal mark. It is needed only if the file leaves numbers such as `1,234` in doubt. Choices: `.`, `,`.
decimal_mark: null
# Numbers that stand for no value, such as `-9999`.
missing_values: []
# Gaps in force or acceleration up to this long are bridged. Longer ones drop the cycles that they touch.
max_gap_s: 0.04
# Whether each row or each column of a table is a curve. If empty, this is worked out from the table. Choices: `rows`,
# `columns`.
curves_in: null
# For an accelerometer's raw counts: how many make 1 g, such as 256.
scale: null
# Whether a row of a table of strides or contacts is a step or a stride. If empty, this is worked out. Choices: `steps`,
# `strides`.
rows_are: null
# The foot whose strides are analysed, in a table that holds both. It can also be `right`.
stride_side: "left"
stride_outliers:
  # Remove outlying strides from a table of strides. The report names them either way.
  remove: false
  # An outlier is further than this many robust SDs from the median.
  robust_sds: 5
  # An outlier must also differ from the median by more than this fraction of it.
  fraction: 0.1

# ---- Events and blocks
events:
  # For `kind: events`: what the table calls the left foot's contact, as a label or as a column's name. If none of the
  # four events is named, usual names such as `LHS` and `Left Foot Strike` are looked for.
  left_contact: null
  # What it calls the moment when the left foot leaves the ground.
  left_off: null
  # What it calls the right foot's contact.
  right_contact: null
  # What it calls the moment when the right foot leaves the ground.
  right_off: null
# Cuts each recording into parts, which become its conditions. Each has a start and an end, as in `{slow: [B1, End B1],
# fast: [400, null]}`. Text is a marker in the file or a column of the sheet, a number is in seconds, and `null` is the
# recording's own beginning or end.
blocks: {}
# The column that holds the names of the events and markers, by name or number. Found if empty.
marker_column: null
# A block or a condition. Each measure is then expressed as a change from that one's last epoch.
baseline: null
epochs:
  # A block's first epoch is this many of its first accepted cycles, of each foot.
  first: 5
  # A block's last epoch is this many of its last accepted cycles, of each foot.
  last: 30

# ---- Force
# The plates to analyse. All if empty.
use_plates: []
# Whether to join a subject's trials of a condition into one series, in their order. If empty, they are joined when each
# has at most 3 contacts on a plate.
overground: null
# The components to analyse where they are recorded. Vertical is always among them. If `null`, they are
# `anteroposterior`, `vertical`, and `mediolateral` if `plates` names its column.
components: null
filter:
  # Cutoff of the Butterworth low-pass, which runs forward and backward.
  cutoff_hz: 20
  # The filter's order in each of its two passes.
  order: 5
  # Mirror the ends before filtering. Pataky & Rao did not.
  padding: true
impact:
  # Cutoff of the low-pass for a runner's impact peak and loading rates, which `filter.cutoff_hz` would flatten. The
  # order is `filter.order`.
  cutoff_hz: 50
stance:
  # What the threshold is measured from: `floor` is what the plate reads when unloaded, and `zero` is 0 N, as in the
  # papers.
  above: "floor"
  # The foot is in stance while the filtered vertical force is above this.
  threshold_n: 30
  # Extend each stance at both ends until the force nears its unloaded level or stops falling.
  extend: true
  # Points that each stance is interpolated to.
  nodes: 101
quality:
  # Flag a stance whose contact time or impulse differs from the trial's median by this fraction.
  crossover_fraction: 0.25
  # Flag an outlying curve whose RMS distance from the median curve is over this fraction of the peak.
  stumble_fraction: 0.12
  # Analyse flagged stances all the same. Those that touch a gap are never kept.
  keep_flagged: false
walking_cohort:
  # Subjects in the demo's simulated walking cohort.
  subjects: 4
  # That cohort's speeds. Choices: `T01`, `T02`, `T03`, `T04`, `T05`, `T06`, `T07`, `T08`.
  conditions: ["T04", "T05", "T06"]

# ---- Aerial-phase drift
drift:
  # How the plate's drift is estimated from the phases in which it is unloaded: as a cubic spline through them, or as
  # one value for each step. `none` skips this correction, which the tables call `aerial`. It can also be `stepwise`.
  method: "spline"
  # Force that is further than this from any unloaded phase is left out of the corrected results, since its drift is
  # unknown.
  reach_s: 3

# ---- Cycles
# Measures of your own, by name, as in `{late_braking: {of: anteroposterior, take: min, between_percent: [20, 50]}}`.
# `of` names a curve. `take` is `max`, `min`, `mean`, `range`, `integral`, `time_of_max`, `time_of_min`, or `value` with
# `at_percent`. `label` is what the report calls it.
measures: {}
detrend:
  # The shape of the trend that is removed. The tests for a trend always use a straight line. It can also be
  # `quadratic`, `cubic`, `exponential`, `fixed_intercept`.
  method: "linear"
  # For `fixed_intercept`: the trend's value at time zero, at every point of the cycle.
  intercept_n: 0
  # The samples to which a whole trial's trend is fitted: all of them, or those in stance. It can also be `stance`.
  trial_samples: "all"
# The fewest usable cycles that one foot needs in a trial, for each measure. With fewer, its trend is not tested and its
# mean stays out of the tests across subjects. Where a condition's recordings are short, a quarter of their usual number
# of cycles is enough for the mean.
min_cycles: 5
compare:
  # How many stances, from the start of each trial, are used to compare a subject's conditions. If empty, all are. Of
  # curves, all are always used.
  cycles: 10
  # Significant regions before and after drift correction count as the same if they have one sign and are this close, in
  # % of the cycle.
  region_tolerance_percent: 5
# For force, count only this group of subjects, such as `Older`, in the rates of trends and of changed results.
group: "all"

# ---- Cohort
design:
  # The factors to test: labels in the file names or tables, or `side`. If empty, they are the labels in `files`, with
  # `condition` and `group`.
  factors: []
  # Columns of numbers in `subjects`, to adjust for and to test.
  covariates: []
  # The measures that the study was made to test. They lead every answer, and p values are corrected among them. Any
  # measure's `_asymmetry`, `_symmetry_index`, `_sd` or `_cv` may be named too.
  primary: []
  # For any measure, the smallest difference that matters, in the unit of the tables, as in `{contact_time_s: 0.005}`.
  # Effects are then also tested for being smaller than that.
  margins: {}
  # Assume that the groups have equal variances, as the classical ANOVA does.
  equal_spread: false
cohort:
  # The most permutations that a permutation test tries. 0 turns these tests off.
  permutations: 10000
  # How often the subjects are split at random into two halves, to check the rate of false positives.
  splits: 2000

# ---- Checks
force_checks:
  # How often each trial's cycles are shuffled, to find how many trends and changed results arise by chance.
  shuffles: 100
  # How many comparisons are simulated without a trend, and how many with equal trends. Each other simulation gets a
  # fifth as many runs, but no fewer than 2,000 unless this number is lower.
  runs: 10000
  # Error rates are simulated at this correlation between one cycle and the next, and at the dataset's own.
  serial_correlation: 0.3
power:
  # The effect sizes at which power is simulated: the largest true difference, divided by the SD between cycles.
  effect_sizes: [0.5, 1.0, 2.0]
  # Cycles in each condition at which power is simulated. `compare.cycles` is always among them.
  cycles: [5, 10, 15, 20, 30, 50]
  # Smoothness of the simulated noise, as its full width at half maximum in % of the cycle. If empty, the dataset's
  # median is used.
  fwhm_percent: null

# ---- Strides
scaling:
  # The shortest window (box) of detrended fluctuation analysis (DFA), in strides. It is never below 2 × (order + 1),
  # which is also the default.
  min_box: null
  # DFA's longest window, in strides. If empty, a quarter of the series.
  max_box: null
  # The exponents of a shorter series are flagged, and left out of all means and tests.
  min_strides: 64
  # Simulated series at each true exponent, for the confidence intervals. Series of over 1,000 strides get fewer.
  bootstrap_runs: 1000
mars:
  # MARS fits a trend as a chain of straight lines that meet at knots. This is the most terms that it may use: one for
  # the intercept, and two for each knot.
  max_terms: 49
  # MARS stops adding knots when one explains less than this share of the sum of squares.
  threshold: 0.001
  # The penalty for each knot when the fit is pruned. A higher one gives fewer knots.
  penalty: 2
small_slope:
  # Long, nearly flat segments of a trend get an exponent of their own. They last more than this many strides.
  longer_than: 40
  # Such a segment changes by less than this fraction of the series' mean in each stride.
  flatter_than: 0.001
surrogates:
  # How many randomised copies (surrogates) of each recording are made of each kind: shuffled, independent and cross-
  # correlated.
  count: 50
  # How many surrogates keep the trend and shuffle the fluctuations around it.
  trend_shuffles: 100
# Besides the exponents, compare the strides with simulated noise and with surrogates, run the tests of Kozłowska et
# al., and draw a figure for each subject. Trials under a minute are too short for these.
stride_details: true

# ---- Accelerometer
accelerometer:
  # The method that finds the contacts. `auto` chooses `running` or `walking` for each bout. `published` is the wavelet
  # method of Williams et al.
  detector: "auto"
  # The wearer's side that the mediolateral axis points to, as worn. Sensors differ, and the wrong value swaps left and
  # right. `unknown` leaves the sides empty. It can also be `left`.
  mediolateral_positive: "right"
  # Lower edge of the band-pass that the published detector reads.
  highpass_hz: 1
  # Upper edge of that band-pass. It is skipped if above 0.45 of the sampling rate.
  lowpass_hz: 40
  # The published detector's wavelet scale at 100 Hz. It is scaled with the rate.
  wavelet_scale: 10
  # For the running detector, a foot is down while the upward acceleration, gravity included, is above this.
  contact_level_g: 0.4
  # Low-pass cutoff for the mediolateral signal, which tells left from right.
  side_cutoff_hz: 3
  # A group of fewer steps, more than 3 s from any others, is not counted as gait.
  min_steps: 4
  # The fewest values that a bout needs to be used for a DFA exponent.
  min_dfa_values: 64
  # How many shuffled copies of each series are analysed, as a control for DFA.
  shuffles: 5
  # If a recording has both walking and running, the gait whose strides are tested for trends and drawn. It can also be
  # `walking`, `running`.
  series_gait: "commonest"

# ---- Waveforms
cut:
  # How continuous recordings are cut into cycles. `auto` uses the first that is available of: `cut.force`, the gait
  # events in the files, the treadmill forces in the files, and the signal's own period. With `none`, each curve is
  # taken as one cycle. It can also be `events`, `force`, `period`.
  method: "auto"
  # The force files of the same trials, as a pattern with the same labels as `files`. The options for force apply to
  # them.
  force: null
  # The sampling rate of those force files, if they do not state it.
  force_rate_hz: null
outliers:
  # How outlying samples are found in sliding windows. It can also be `iqr`, `zscore`, `mad`, `none`.
  method: "slope"
  # How far out a sample must be. If empty: for `slope`, a change of 7.2 in the curves' units from one sample to the
  # next (more if a cycle has under 200 samples); for the others, 2.3 IQRs, 2.2 SDs or 7.7 median absolute deviations.
  threshold: null
  # The window's length in samples. If empty: 3 for `slope`, 8 for `iqr`, 11 for `zscore` and 6 for `mad`, or more if a
  # cycle has over 200 samples.
  window: null
  # How outliers and gaps are replaced. It can also be `spline`, `pchip`, `nearest`, `constant`.
  fill: "linear"
  # The value that replaces them if `fill` is `constant`.
  fill_value: 0
smoothing:
  # How each curve is smoothed. It can also be `moving_average`, `lowess`, `loess`, `robust_loess`, `savitzky_golay`,
  # `none`.
  method: "butterworth"
  # For `butterworth`: the order of each pass, forward and backward.
  order: 5
  # For `butterworth`: the cutoff as a fraction of the Nyquist frequency. If empty, 5 oscillations a cycle, which is
  # 0.05 at 200 samples.
  cutoff: null
  # For the other methods: the window, in samples. If empty, a tenth of the curve.
  window: null
  # For `savitzky_golay`: the degree of the polynomial.
  degree: 2
# Points that each curve is resampled to. If empty, the mean length rounded to tens; curves all of one length keep it.
curve_nodes: null
synchronize:
  # How the curves are aligned in time. `auto` aligns their maxima, but leaves alone cycles that gaitdrift has cut from
  # a continuous recording. It can also be `maximum`, `cross_correlation`, `none`.
  method: "auto"
  # The curves that are aligned with each other: one subject's in one condition, one condition's, or all. It can also be
  # `condition`, `all`.
  within: "subject"
  # How a curve is moved. `sidewise` stretches the parts before and after its peak. `cyclic` shifts it, and wraps its
  # end round to its start. `auto` is `sidewise` for `maximum`, and otherwise `cyclic`.
  normalize: "auto"
  # For `cyclic`: the step between a curve's end and start is spread over this much of the cycle on each side.
  seam_percent: 5
# Whether the curves are in the order of recording, so that they can be tested for drift.
trials_in_order: true
# What the curves show, for the axes of figures.
curve_label: "Value"
knee_cohort:
  # Subjects in the demo's simulated knee cohort.
  subjects: 20
  # That cohort's trials for each subject and condition.
  trials: 30

# ---- The paper's table and figures
# What sentences, figures and the paper's table call any measure, factor or level, as in `{loading_rate: vertical
# loading rate, condition: shoe, A: barefoot}`. Where two factors have a level of the same name, write `shoe.A`.
labels: {}
figures:
  # The measures of the figures `cohort_means` and `time_course`, which get a panel each. If empty: the primary
  # measures, or else those that lead the answers.
  measures: []
  # A colour for any level, as in `{T25: navy, T35: "#E69F00"}`.
  colours: {}
  # The width of the figures `cohort_means` and `time_course`. If empty, it follows from the panels.
  width_cm: null
  # Their height.
  height_cm: null
  # The size of its letters.
  font_size_pt: 9
paper_table:
  # The measures of the paper's table, in order. If empty: the primary ones, and then every other number.
  measures: []

# ---- What `gaitdrift demo` runs
demo:
  simulated_shoes:
    title: Simulated knee flexion in two shoes
    source: simulated_shoes
    labels: {condition: shoe type, old: old shoes, new: new shoes}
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
    labels: {condition: speed, T04: 85 % speed, T05: 100 % speed, T06: 115 % speed}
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
  simulated_adaptation:
    title: Simulated adaptation to split belts
    source: simulated_adaptation
    baseline: baseline
  spm1d_speed:
    title: Real force curves at three walking speeds, from spm1d
    source: spm1d_speed
    labels: {condition: speed, slow: slow walking, normal: normal walking, fast: fast walking}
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
    labels: {condition: speed, SPD1: 80 % speed, SPD2: 90 % speed, SPD3: 100 % speed, SPD4: 110 % speed, SPD5: 120 % speed}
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
  jacobsen2023:
    title: "Jacobsen & Ferris: adaptation to split belts"
    source: jacobsen2023

# ---- What `gaitdrift analyze` runs: a study file's datasets
datasets: {}
