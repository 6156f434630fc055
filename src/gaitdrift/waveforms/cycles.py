"""Aligned curves as cycles, and their results under the further names that they have always had."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, stacked
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.series import Cycles, cycles_dataset, trial_numbers
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.phrases import regions_text
from gaitdrift.waveforms.curves import Curves, node_coordinate

_PAIR = ["subject", "condition_a", "condition_b"]
_TESTS = ("n_cycles", "trial_slope", "trial_p", "trial_significant", "cycle_threshold", "cycle_significant")
_OWN_NAMES = {"serial_significant": "cycle_serial_significant", "trend_note": "note"}


def _times(curves: Curves, numbers: Mapping[str, float]) -> Array:
    """Of each node, as (cycle, node): in s for cycles that were cut, and else in trials."""
    facts, nodes = curves.facts, curves.values.shape[1]
    if curves.were_cut:
        return np.linspace(facts.start_s, facts.end_s, nodes, axis=1)
    return np.repeat(facts.trial.map(numbers).to_numpy(float)[:, None], nodes, axis=1)


def as_cycles(aligned: Curves) -> xr.Dataset:
    """One recording, with a component a measure. The cycles' means stand for the whole signal."""
    measures, trials = aligned.measures, list(dict.fromkeys(aligned.facts.trial))
    numbers = dict(zip(trials, trial_numbers(trials), strict=True))
    values = stacked([curves.values for curves in measures.values()])
    times = stacked([_times(curves, numbers) for curves in measures.values()])
    middles = (times[..., 0] + times[..., -1]) / 2
    trace_times = np.unique(middles[np.isfinite(middles)])
    trace = np.full((len(measures), trace_times.size), np.nan)
    for own, at, means in zip(trace, middles, values.mean(axis=2), strict=True):
        own[np.searchsorted(trace_times, at[np.isfinite(at)])] = means[np.isfinite(at)]
    recorded = Cycles(values[None], times[:1], np.isfinite(values[None, ..., 0]).any(axis=1), trace[None])
    labels = xr.Dataset(
        coords={
            "plate": text_variable("plate", [""], "none, for curves"),
            "component": text_variable("component", measures, "what was measured"),
            "node": node_coordinate(values.shape[2]),
        }
    )
    units = {"units": aligned.units, "time_units": "s" if aligned.were_cut else "trial"}
    cycles = cycles_dataset({"none": recorded}, trace_times, labels, name="curves", **units)
    if list(measures) == [ONLY_MEASURE]:
        return cycles.assign_coords(trial=text_variable("cycle", aligned.facts.trial, "trial"))
    # The two legs have cycles of their own.
    return cycles.assign(time=xr.Variable(cycles["value"].dims, times[None, :, None], cycles["time"].attrs))


def by_trial(cycles: xr.Dataset, detrended: xr.Dataset, trends: xr.Dataset) -> xr.Dataset:
    """The `detrend` artifact, with each trial less the cycle-level trend, and with that trend and its tests."""
    if "trial" not in cycles.coords:  # several measures have never had these names
        return detrended
    curves, units, tests = np.full(cycles["value"].shape[-2:], np.nan), cycles["value"].units, trends.squeeze(DIMS)
    curves[cycles.accepted.values[0, 0]] = detrended["value"].sel(variant="cycle").values[0, 0]
    per = "second" if cycles["time"].units == "s" else "trial"
    return detrended.assign(
        trial=text_variable("trial", cycles["trial"].values, "trial"),
        curves=variable(("trial", "node"), curves, units, "detrended curves"),
        cycle_slope=variable("node", tests.cycle_slope.values, units, f"change in a {per}"),
        cycle_slope_t=tests.variables["cycle_slope_t"],
    ).assign_attrs({name: tests[_OWN_NAMES.get(name, name)].item() for name in (*_TESTS, *_OWN_NAMES)})


def with_serial_rows(prevalence: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """For curves, `cycle_serial` is also called `serial`, and a lone group has rows of its own."""
    rows = pd.concat([prevalence, prevalence[prevalence.level == "cycle_serial"].assign(level="serial")])
    lone = groups.nunique() == 1 and groups.iloc[0]
    return pd.concat([rows, rows.assign(group=lone)]) if lone else rows


def trial_comparisons(comparisons: pd.DataFrame, clusters: pd.DataFrame) -> pd.DataFrame:
    """Each comparison without and with cycle-level detrending, its regions in words."""
    groups = clusters.groupby([*_PAIR, "component", "variant"])[["start_percent", "end_percent"]]
    regions = {key: regions_text(spans.to_numpy()) for key, spans in groups}
    table = comparisons[comparisons.variant == "cycle"]
    words = {
        column: [regions.get((*pair, variant), "") for pair in table[[*_PAIR, "component"]].to_numpy()]
        for column, variant in (("regions_percent", "none"), ("regions_detrended_percent", "cycle"))
    }
    columns = [*_PAIR, *words, "decision_changed", "regions_changed", "note", "measure"]
    return table.assign(**words, measure=table.component)[columns]
