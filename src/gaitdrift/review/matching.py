"""Match entries to a recording's cycles outside a run, just as the run's own jobs do for each kind of recording."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cycles.by_hand import Matched, match
from gaitdrift.io.left_out import Entry
from gaitdrift.strides.by_hand import match_strides
from gaitdrift.waveforms.by_hand import cycle_of_each_curve, match_curves


def match_rows(entries: Sequence[Entry], kind: str, cycles: pd.DataFrame, stages: Mapping[str, xr.Dataset]) -> Matched:
    """`cycles` are one recording's rows of measures.csv, and `stages` its artifacts."""
    if kind == "strides":
        units = "s" if cycles.time_s.notna().any() else "strides"
        clock = xr.Variable("stride", cycles.time_s.to_numpy(float), {"units": units})
        return match_strides(entries, clock, next(iter(cycles.trial), ""))
    if kind != "waveforms":
        known = {name: cycles[name].to_numpy() for name in ("start_s", "time_s", "end_s", "side", "plate", "trial")}
        return match(entries, known | {"cycle_number": cycles.cycle.to_numpy()})
    curves = stages["cut" if "cut" in stages else "read"]
    matched, rows = match_curves(entries, curves), cycle_of_each_curve(curves)
    reasons = np.zeros(len(cycles), dtype=matched.reasons.dtype)
    reasons[rows[matched.is_out]] = matched.reasons[matched.is_out]
    return replace(matched, reasons=reasons, rows=[np.unique(rows[each]) for each in matched.rows])
