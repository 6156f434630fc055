# ---- Your own files (docs/formats.md)
kind: null                      # force, strides, accelerometer or waveforms
files: null                     # such as data/{subject}_{condition}.csv; {trial} and * may be used too
sheet: null                     # or a table with a row a file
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
stride_outliers:                # always named in the report
  remove: false
  robust_sds: 5                 # an outlier is this far from the median...
  fraction: 0.1                 # ...and this fraction of the median
