# Every option, with its default; docs/options.md has the details. A study file overrides any of them, at its top
# for all datasets or under one dataset. A dataset's own value wins.

# ---- Any dataset
title: null                     # heading in the report
seed: 0
alpha: 0.05                     # significance level of every test
gait: walking                   # or running
exclude: []                     # subject, subject/condition, subject/condition/trial, or a file name
conditions: []                  # their order; by speed, or naturally, if empty
sensitivity: {}                 # values to try, as in filter.cutoff_hz: [10, 20]
source: files                   # the module of gaitdrift.sources that finds the recordings
part_of: null                   # a published dataset whose files this one shares
downloads: {}                   # another url or checksum for a published file

# ---- Force
use_plates: []                  # all if empty
components: [anteroposterior, vertical]
filter:
  cutoff_hz: 20
  order: 5                      # of each pass, forward and backward
  padding: true
stance:
  threshold_n: 30
  extend: true                  # walk each edge out to where the force reaches zero or stops falling
  nodes: 101
quality:
  crossover_fraction: 0.25      # contact time or impulse this far from the trial's median
  stumble_fraction: 0.12        # RMS distance from the median curve, as a fraction of its peak
  keep_flagged: false
detrend:
  method: linear                # quadratic, cubic, exponential or fixed_intercept
  intercept_n: 0                # for fixed_intercept
  trial_samples: all            # or stance
min_cycles: 5                   # fewer are flagged and not tested
compare:
  cycles: 10                    # the first of each trial; null for all
  region_tolerance_percent: 5
group: all                      # or one group of subjects
walking_cohort:                 # the demo's
  subjects: 4
  conditions: [T04, T05, T06]

# ---- What `gaitdrift demo` runs
demo:
  simulated_walking:
    title: Simulated treadmill walking
    source: simulated_walking

# ---- What `gaitdrift reproduce` runs, with the settings that the authors' numbers came from
published:
  fukuchi2018:
    title: "Pataky & Rao: trends in treadmill forces"
    source: fukuchi2018
    use_plates: ["1"]
    filter: {padding: false}
    stance: {extend: false}     # the paper describes the edge walk, but its code discards the result
    quality: {keep_flagged: true}
    sensitivity:                # run by `reproduce --sensitivity`
      filter.cutoff_hz: [10, 20]
      stance.threshold_n: [30, 50]
      stance.extend: [false, true]
      compare.cycles: [10, 15]
      use_plates: ["1", "2"]
      group: [all, Young, Older]
  pataky_figure4:
    title: "Pataky & Rao: the two trials of Figure 4"
    source: pataky_figure4
    detrend: {trial_samples: stance}

# ---- What `gaitdrift analyze` runs: a study file's datasets
datasets: {}
