title: Your own files
options:
  kind: {enum: [force, strides, accelerometer, waveforms, null], description: What the files hold.}
  files:
    type: [string, "null"]
    description: "A path from the study file's folder, with any of `{subject}`, `{condition}`, `{trial}`, a `{factor}`, `{plate}` and `*`."
  sheet:
    type: [string, "null"]
    description: "In place of `files`: a table with a row a file. Its columns are `file` and any of `subject`, `condition`, `trial`, `plate`, `group`, `speed_m_s`, `mass_kg`, `sampling_rate_hz` and `table`."
  subjects: {type: [string, "null"], description: "A table with a row a subject: `subject` and any of `mass_kg`, `group` and others."}
  window_s:
    type: [array, "null"]
    minItems: 2
    maxItems: 2
    items: {type: [number, "null"], minimum: 0}
    description: "The part of each recording to analyse, from its beginning, as in `[60, null]`."
  simulated: {type: boolean, description: The files are simulated. Every table and figure then says so.}
  sampling_rate_hz:
    type: [number, "null"]
    exclusiveMinimum: 0
    description: Needed where a file has neither times nor a rate. It is an error if the file's own differs by more than 1 %.
  plates:
    type: object
    additionalProperties:
      type: object
      required: [vertical]
      properties:
        vertical: {type: [string, integer, array], items: {type: [string, integer]}, minItems: 1}
        anteroposterior: {type: [string, integer, array], items: {type: [string, integer]}, minItems: 1}
        mediolateral: {type: [string, integer, array], items: {type: [string, integer]}, minItems: 1}
        cop_right: {type: [string, integer]}
    description: "For each plate, the column of `vertical` and of any of `anteroposterior` and `mediolateral`, by name or number. A list is summed, and `-Fx1` changes the sign. `cop_right` is the centre of pressure that grows to the subject's right. Found from the names and the forces if empty."
  columns:
    type: object
    propertyNames: {pattern: "^[A-Za-z][A-Za-z0-9_]{0,39}$", not: {const: stride}}
    properties:
      curve: {type: [string, integer, array], items: {type: [string, integer]}, minItems: 1}
    additionalProperties: {type: [string, integer]}
    description: "Columns by name or number (from 1), or `none`. Force: `time`. Accelerometer: `time`, `vertical`, `mediolateral`, `anteroposterior`, `speed`. Strides: `ST`, `SL`, `SS`, `bout`, `side`, further series by any name, and the labels. Waveforms: `curve` (a list gives several measures), `time` and the labels `subject`, `condition`, `trial`."
  units:
    type: object
    properties:
      time: {type: [string, "null"], description: "Of the time column or of stride time: `s`, `ms`, `us`, `ns`, `min` or `frames`."}
      force: {type: [string, "null"], description: "`N`, `kN`, `lbf`, `kgf`; or, with `mass_kg`, `BW`, `%BW` or `N/kg`."}
      acceleration: {type: [string, "null"], description: "`g`, `m/s2`, `mg` or `mm/s2`."}
      length: {type: [string, "null"], description: "Of stride length: `m`, `cm`, `mm`, `ft` or `in`."}
      speed: {type: [string, "null"], description: "Of a speed column: `m/s`, `km/h`, `mph`, `cm/s` or `mm/s`."}
  mass_kg:
    type: [number, object, "null"]
    exclusiveMinimum: 0
    additionalProperties: {type: number, exclusiveMinimum: 0}
    description: "Body mass, as a number or by subject, as in `{s01: 71.5}`. Forces in body weights need it."
  speed_m_s:
    type: [number, object, "null"]
    exclusiveMinimum: 0
    additionalProperties: {type: number, exclusiveMinimum: 0}
    description: "A constant speed, as a number or by condition, as in `{slow: 0.8, fast: 1.6}`. It orders the conditions, and gives lengths."
  table: {type: [string, "null"], description: "The worksheet, or the MATLAB or netCDF variable or struct, where a file has several."}
  encoding: {type: [string, "null"], description: "The code page of text that is not Unicode, such as `cp1250`."}
  decimal_mark: {enum: [".", ",", null], description: "Settles numbers such as `1,234` where the file does not."}
  missing_values: {type: array, items: {type: number}, description: "Numbers that stand for no value, such as `-9999`."}
  max_gap_s: {type: number, minimum: 0, maximum: 1, description: Gaps in force or acceleration up to this long are bridged. Longer ones drop the cycles that they touch.}
  curves_in: {enum: [rows, columns, null], description: Whether each row or each column of a table is a curve. Found if empty.}
  scale: {type: [number, "null"], exclusiveMinimum: 0, description: "For an accelerometer's raw counts: how many make 1 g, such as 256."}
  rows_are: {enum: [steps, strides, null], description: Whether a row of a table of strides or contacts is a step or a stride. Found if empty.}
  stride_side: {enum: [left, right], description: The foot to follow in a table that holds both.}
  stride_outliers:
    type: object
    properties:
      remove: {type: boolean, description: Remove outlying strides from a table of strides. The report names them either way.}
      robust_sds: {type: number, exclusiveMinimum: 0, description: An outlier is further than this many robust SDs from the median.}
      fraction: {type: number, minimum: 0, description: It is also further than this fraction of the median.}
