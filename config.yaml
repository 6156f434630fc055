# Every option, with its default. A study file overrides any of them, at its top for all datasets or under one dataset.
# `python docs/generate.py` writes the options from src/gaitdrift/options/, and keeps the datasets that follow them.

# ---- Any dataset
# The dataset's heading in the report. Its name if empty.
title: null
# Seeds all random numbers together with each recording's identity.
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
# What lists the recordings, which for a built-in dataset is its name. Your own data needs only the default.
source: "files"
# Another published dataset whose files this one shares, and with which it is run and scored.
part_of: null
# Another `url` or `checksum` for a published file, by its name, in case it has moved.
downloads: {}

# ---- Your own files
# What the files hold. Choices: `force`, `strides`, `accelerometer`, `waveforms`, `measures`, `events`.
kind: null
# A path from the study file's folder, with any of `{subject}`, `{condition}`, `{trial}`, a `{factor}`, `{period}`,
# `{plate}` and `*`.
files: null
# In place of `files`: a table with a row a file. Its columns are `file` and any of `subject`, `condition`, `trial`,
# `plate`, `group`, `speed_m_s`, `mass_kg`, `sampling_rate_hz`, `table`, `period` and `start_s`.
sheet: null
# A table that describes the subjects, with the columns `subject` and any of `mass_kg`, `group` and others. A subject
# may have several rows if they agree, and a subject `001` in the files may be `1` in the table.
subjects: null
# The part of each recording to analyse, from its beginning, as in `[60, null]`.
window_s: null
# Factors for recordings that are mirrored or in another unit, each named as `subject`, `subject/condition` or
# `subject/condition/trial`: `{s2/bare: -1}`, or for one measure `{s2/bare: {knee: -1}}`.
multiply: {}
# Recordings, named likewise, to analyse as they are though they look mirrored, rescaled or copied.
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
  # Of the time column or of stride time: `s`, `ms`, `us`, `ns`, `min` or `frames`.
  time: null
  # `N`, `kN`, `lbf`, `kgf`; or, with `mass_kg`, `BW`, `%BW` or `N/kg`.
  force: null
  # `g`, `m/s2`, `mg` or `mm/s2`.
  acceleration: null
  # Of stride length: `m`, `cm`, `mm`, `ft` or `in`.
  length: null
  # Of a speed column: `m/s`, `km/h`, `mph`, `cm/s` or `mm/s`.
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
# Settles numbers such as `1,234` where the file does not. Choices: `.`, `,`.
decimal_mark: null
# Numbers that stand for no value, such as `-9999`.
missing_values: []
# Gaps in force or acceleration up to this long are bridged. Longer ones drop the cycles that they touch.
max_gap_s: 0.04
# Whether each row or each column of a table is a curve. Found if empty. Choices: `rows`, `columns`.
curves_in: null
# For an accelerometer's raw counts: how many make 1 g, such as 256.
scale: null
# Whether a row of a table of strides or contacts is a step or a stride. Found if empty. Choices: `steps`, `strides`.
rows_are: null
# The foot to follow in a table that holds both. It can also be `right`.
stride_side: "left"
stride_outliers:
  # Remove outlying strides from a table of strides. The report names them either way.
  remove: false
  # An outlier is further than this many robust SDs from the median.
  robust_sds: 5
  # It is also further than this fraction of the median.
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
# Pool a subject's trials of a condition, in order. If empty, they are pooled where they hold 3 contacts a plate at
# most.
overground: null
# The components to analyse where they are recorded. Vertical is always among them. Choices: `anteroposterior`,
# `vertical`, `mediolateral`.
components: ["anteroposterior", "vertical"]
filter:
  # Cutoff of the Butterworth low-pass, which runs forward and backward.
  cutoff_hz: 20
  # Order of each pass.
  order: 5
  # Mirror the ends before filtering. Pataky & Rao did not.
  padding: true
stance:
  # What the threshold counts from: the plate's own floor, or zero as in the papers. It can also be `zero`.
  above: "floor"
  # Stance is filtered vertical force above this.
  threshold_n: 30
  # Walk each edge outward until the force nears the floor or stops falling.
  extend: true
  # Points that each stance is interpolated to.
  nodes: 101
quality:
  # Flag a contact time or impulse this far from the trial's median.
  crossover_fraction: 0.25
  # Flag an outlying curve whose RMS distance from the median curve is over this fraction of the peak.
  stumble_fraction: 0.12
  # Analyse flagged stances all the same. Those that touch a gap are never kept.
  keep_flagged: false
walking_cohort:
  # Subjects in the demo's simulated walking cohort.
  subjects: 4
  # Its speeds. Choices: `T01`, `T02`, `T03`, `T04`, `T05`, `T06`, `T07`, `T08`.
  conditions: ["T04", "T05", "T06"]

# ---- Aerial-phase drift
drift:
  # How drift is drawn through the unloaded phases: a cubic spline, or one value a step. `none` leaves out the variant
  # `aerial`. It can also be `stepwise`.
  method: "spline"
  # Force further than this from any unloaded phase is left out of the variant `aerial`, since its drift is unknown.
  reach_s: 3

# ---- Cycles
detrend:
  # The trend that is removed. Trend tests always use a line. It can also be `quadratic`, `cubic`, `exponential`,
  # `fixed_intercept`.
  method: "linear"
  # For `fixed_intercept`: the trend's value at time zero, at every node.
  intercept_n: 0
  # The samples that the trial-level trend goes through. It can also be `stance`.
  trial_samples: "all"
# The fewest usable cycles that one foot needs in a trial, for each measure. With fewer, its trend is not tested and its
# mean stays out of the tests across subjects. Where a condition's recordings are short, a quarter of their usual number
# of cycles is enough for the mean.
min_cycles: 5
compare:
  # How many of each trial's first stances are compared. All if empty, as curves always are.
  cycles: 10
  # Clusters of one sign this close (in % of the cycle) count as the same region.
  region_tolerance_percent: 5
# Count only this group of subjects, such as `Older`, in the prevalence and in Table 1 of force.
group: "all"

# ---- Cohort
design:
  # Labels to test, or `side`. If empty: the pattern's own, `condition` and `group`.
  factors: []
  # Columns of numbers in `subjects`, to adjust for and to test.
  covariates: []
  # The measures that the study was made to test. They lead every answer, and p values are corrected among them.
  primary: []
  # For any measure, the smallest difference that matters, in the unit of the tables, as in `{contact_time_s: 0.005}`.
  # Effects are then also tested for being smaller than that.
  margins: {}
  # Pool the groups' variances, as the textbook's ANOVA does.
  equal_spread: false
cohort:
  # The most that a test tries; 0 for none.
  permutations: 10000
  # Random halvings of the cohort, to check the error rate.
  splits: 2000

# ---- Checks
force_checks:
  # How many times each trial's cycles are shuffled, for the chance rates of the prevalence and of Table 1.
  shuffles: 100
  # Simulated comparisons without a trend, and with equal trends. The other simulations get a fifth as many, but 2,000
  # if this is at least that.
  runs: 10000
  # A lag-1 correlation between cycles, at which error rates are simulated beside the dataset's own.
  serial_correlation: 0.3
power:
  # True differences between two conditions, at their largest, in SDs between cycles.
  effect_sizes: [0.5, 1.0, 2.0]
  # Cycles in each condition at which power is simulated. `compare.cycles` is always among them.
  cycles: [5, 10, 15, 20, 30, 50]
  # Smoothness of the noise, as its FWHM in % of the cycle. The dataset's median if empty.
  fwhm_percent: null

# ---- Strides
scaling:
  # DFA's smallest box, in strides. It is never below 2(order + 1), which is also the default.
  min_box: null
  # DFA's largest box, in strides. A quarter of the series if empty.
  max_box: null
  # A shorter series is flagged and left out of all means and tests.
  min_strides: 64
  # Simulated series at each true exponent, for the confidence intervals. Series of over 1,000 strides get fewer.
  bootstrap_runs: 1000
mars:
  # Terms of the forward pass: the intercept, and two for each knot.
  max_terms: 49
  # The forward pass stops when a knot explains less than this share of the sum of squares.
  threshold: 0.001
  # What a knot costs in the cross-validation error. More gives fewer knots.
  penalty: 2
small_slope:
  # A small-slope segment lasts more than this many strides.
  longer_than: 40
  # It changes by less than this fraction of the parameter's mean in a stride.
  flatter_than: 0.001
surrogates:
  # Shuffled, independent Fourier and cross-correlated Fourier surrogates of each recording, of each kind.
  count: 50
  # Surrogates made of the trend and the shuffled residuals.
  trend_shuffles: 100
# Go beyond the exponents: trendless noise, surrogates, tests and a figure for each subject. Trials under a minute are
# too short for these.
stride_details: true

# ---- Accelerometer
accelerometer:
  # What places the contacts. `auto` takes `running` or `walking` by each bout's signal; `published` is Williams et
  # al.'s wavelet method.
  detector: "auto"
  # The wearer's side that the mediolateral axis points to, as worn. Sensors differ, and the wrong value swaps left and
  # right. `unknown` leaves the sides empty. It can also be `left`.
  mediolateral_positive: "right"
  # Lower edge of the band-pass that the published detector reads.
  highpass_hz: 1
  # Its upper edge. Skipped above 0.45 of the sampling rate.
  lowpass_hz: 40
  # The published detector's wavelet scale at 100 Hz. It is scaled with the rate.
  wavelet_scale: 10
  # For the running detector, a foot is down while the upward acceleration, gravity included, is above this.
  contact_level_g: 0.4
  # Low-pass of the mediolateral signal that tells left from right.
  side_cutoff_hz: 3
  # Fewer steps than this, with no others within 3 s, are not gait.
  min_steps: 4
  # A bout enters the DFA of a variable only with this many values of it.
  min_dfa_values: 64
  # Shuffled copies of each series that serve as the DFA's control.
  shuffles: 5
  # Whose strides go on to the MARS and scaling stages and into the figures when a recording has both gaits. It can also
  # be `walking`, `running`.
  series_gait: "commonest"

# ---- Waveforms
cut:
  # How continuous recordings are cut into cycles. `auto` takes `cut.force`, or the files' events, or their own
  # treadmill, or the period. With `none` each curve is one cycle. It can also be `events`, `force`, `period`.
  method: "auto"
  # The force of the same trials, as a pattern with the labels of `files`. The options of force apply to it.
  force: null
  # Its rate, where the files do not say it.
  force_rate_hz: null
outliers:
  # How outlying samples are found in sliding windows. It can also be `iqr`, `zscore`, `mad`, `none`.
  method: "slope"
  # If empty, the method's own: a step of 7.2 (in the curves' units, and more under 200 samples a cycle), 2.3 IQRs, 2.2
  # SDs or 7.7 MADs.
  threshold: null
  # In samples. If empty, the method's own: 3 for slope, 8 for iqr, 11 for zscore, 6 for mad, and more over 200 samples
  # a cycle.
  window: null
  # How outliers and gaps are replaced. It can also be `spline`, `pchip`, `nearest`, `constant`.
  fill: "linear"
  # The value for `constant`.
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
  # What the curves are aligned by. `auto` is `maximum`, but `none` for cycles that gaitdrift has cut. It can also be
  # `cross_correlation`.
  method: "auto"
  # The curves that are aligned with each other: one subject's in one condition, one condition's, or all. It can also be
  # `condition`, `all`.
  within: "subject"
  # Stretch the two sides of the peak, or shift around the cycle. `auto` is sidewise for `maximum`, else cyclic. It can
  # also be `sidewise`, `cyclic`.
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
  # Its trials of each subject in each condition.
  trials: 30

# ---- The paper's table and figures
# What sentences, figures and the paper's table call any measure, factor or level, as in `{loading_rate: vertical
# loading rate, condition: shoe, A: barefoot}`. Where two factors have a level of the same name, write `shoe.A`.
labels: {}
figures:
  # The measures of the figure `cohort_means`, which get a panel each. If empty: the primary measures, or else the three
  # that lead the answers.
  measures: []
  # A colour for any level, as in `{T25: navy, T35: "#E69F00"}`.
  colours: {}
  # The width of the figure `cohort_means`. If empty, it follows from the panels.
  width_cm: null
  # Its height.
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
