"""Aligned curves as cycles, and their results under the further names that they have always had."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.series import Cycles, cycles_dataset, trial_numbers
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.report.words import regions_text
from gaitdrift.waveforms.curves import Curves, node_coordinate

_PAIR = ["subject", "condition_a", "condition_b"]
_TESTS = ("n_cycles", "trial_slope", "trial_p", "trial_significant", "cycle_threshold", "cycle_significant")
_OWN_NAMES = {"serial_significant": "cycle_serial_significant", "trend_note": "note"}


def as_cycles(aligned: Curves) -> xr.Dataset:
    """One recording. Nothing is known of the time between its curves, so their means stand for the whole signal."""
    values, numbers = aligned.values, trial_numbers(list(aligned.facts.trial))
    times = np.broadcast_to(numbers[:, None], values.shape)
    recorded = Cycles(values[None, None], times[None], np.isfinite(values[None, :, 0]), values.mean(axis=1)[None, None])
    labels = xr.Dataset(
        coords={
            "plate": text_variable("plate", [""], "none, for curves"),
            "component": text_variable("component", ["curve"], "what was measured"),
            "node": node_coordinate(values.shape[1]),
        }
    )
    cycles = cycles_dataset({"none": recorded}, numbers, labels, name="curves", units=aligned.units, time_units="trial")
    return cycles.assign_coords(trial=text_variable("cycle", aligned.facts.trial, "trial"))


def by_trial(cycles: xr.Dataset, detrended: xr.Dataset, trends: xr.Dataset) -> xr.Dataset:
    """The `detrend` artifact, with each trial less the cycle-level trend, and with that trend and its tests."""
    curves, units, tests = np.full(cycles["value"].shape[-2:], np.nan), cycles["value"].units, trends.squeeze(DIMS)
    curves[cycles.accepted.values[0, 0]] = detrended["value"].sel(variant="cycle").values[0, 0]
    return detrended.assign(
        trial=text_variable("trial", cycles["trial"].values, "trial"),
        curves=variable(("trial", "node"), curves, units, "detrended curves"),
        cycle_slope=variable("node", tests.cycle_slope.values, units, "change from one trial to the next"),
        cycle_slope_t=tests.variables["cycle_slope_t"],
    ).assign_attrs({name: tests[_OWN_NAMES.get(name, name)].item() for name in (*_TESTS, *_OWN_NAMES)})


def with_serial_rows(prevalence: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """For curves, `cycle_serial` is also called `serial`, and a lone group has rows of its own."""
    rows = pd.concat([prevalence, prevalence[prevalence.level == "cycle_serial"].assign(level="serial")])
    lone = groups.nunique() == 1 and groups.iloc[0]
    return pd.concat([rows, rows.assign(group=lone)]) if lone else rows


def trial_comparisons(comparisons: pd.DataFrame, clusters: pd.DataFrame) -> pd.DataFrame:
    """Each comparison without and with cycle-level detrending, its regions in words."""
    groups = clusters.groupby([*_PAIR, "variant"])[["start_percent", "end_percent"]]
    regions = {key: regions_text(spans.to_numpy()) for key, spans in groups}
    table = comparisons[comparisons.variant == "cycle"]
    words = {
        column: [regions.get((*pair, variant), "") for pair in table[_PAIR].to_numpy()]
        for column, variant in (("regions_percent", "none"), ("regions_detrended_percent", "cycle"))
    }
    return table.assign(**words)[[*_PAIR, *words, "decision_changed", "regions_changed", "note"]]
