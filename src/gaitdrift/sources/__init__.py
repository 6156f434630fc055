"""Where a dataset comes from. Each module has `plan(graph)`; `source:` in the settings names one."""
