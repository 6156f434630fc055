"""Turn aligned curves into cycles, and add the extra columns and variables that the outputs of waveforms have."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cycles import model
from gaitdrift.cycles.by_foot import curve_labels
from gaitdrift.cycles.events import lengths_at
from gaitdrift.cycles.labels import DIMS
from gaitdrift.cycles.measures import TIMING, of_curve, timing
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.phrases import regions_text
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.parameters import PARAMETERS

_PAIR = ["subject", "condition_a", "condition_b"]
_TESTS = ("n_cycles", "trial_slope", "trial_p", "trial_significant", "cycle_threshold", "cycle_significant")
_OWN_NAMES = {"serial_significant": "cycle_serial_significant", "trend_note": "note"}
_RESERVED = {*model.COORDINATES, *TIMING, model.TRIAL_ORDER, model.CONDITION_LEVEL}
_RESERVED |= {"cycle", "node", "group", "period", "mass_kg"}


def refuse_reserved(names: Collection[str]) -> None:
    """A curve shares its dataset with the cycles' labels and times, so it cannot take one of their names."""
    for name in names:
        stem = name.removesuffix(model.AERIAL)
        if stem in _RESERVED or (stem != name and stem in names):
            raise InputError(
                f'columns.curve: a curve cannot be called "{name}", since that name has a meaning of its own in '
                "gaitdrift's tables. Rename the column in the files, or give its number in place of its name."
            )


def _beside(curves: Collection[str], numbers: dict[str, xr.Variable]) -> dict[str, xr.Variable]:
    """If there are curves `knee` and `knee_max`, the maximum of the first becomes `knee_max_value`."""
    found = {}
    for name, values in numbers.items():
        while name in curves or name + model.AERIAL in curves:
            name += "_value"
        found[name] = values
    return found


def curve_cycles(aligned: Curves, speed_m_s: float = np.nan) -> xr.Dataset:
    """One recording's curves as cycles. The angles of one leg share a cycle, and are NaN in the other leg's."""
    facts, nodes = aligned.facts, aligned.values.shape[1]
    identity = ["start_s", "end_s"] if aligned.were_cut else ["trial"]
    rows = facts.groupby(identity, sort=aligned.were_cut).ngroup().to_numpy()
    first = facts.iloc[np.unique(rows, return_index=True)[1]]
    durations_s = (first.end_s - first.start_s).to_numpy() if aligned.were_cut else np.full(len(first), np.nan)

    curves: dict[str, xr.Variable] = {}
    numbers: dict[str, xr.Variable] = {}
    refuse_reserved(names := dict.fromkeys(aligned.measure.tolist()))
    for name in names:
        values, own = np.full((len(first), nodes), np.nan), aligned.measure == name
        values[rows[own]] = aligned.values[own]
        label = "the curve" if name == ONLY_MEASURE else name
        curves[name] = variable(("cycle", "node"), values, aligned.units, label)
        numbers |= of_curve(PARAMETERS, name, label, aligned.units, values, durations_s)
    accepted = np.any([np.isfinite(each.values[:, 0]) for each in curves.values()], axis=0)
    labels = {"accepted": accepted, "reason": np.where(accepted, "", first.reason.to_numpy(str))}
    if aligned.were_cut:
        labels |= {"start_s": first.start_s.to_numpy(), "end_s": first.end_s.to_numpy()}
        times_s = {"cycle_time_s": durations_s, "stride_time_s": durations_s}
        numbers |= timing(times_s | lengths_at(durations_s, speed_m_s))
    else:
        labels |= {"trial": first.trial.to_numpy(str), model.TRIAL_ORDER: model.trial_numbers(first.trial.tolist())}
    cycles = model.new_cycles(len(first), curves | _beside(curves, numbers), **labels)
    return cycles.assign_coords(node=model.node_coordinate(nodes)).assign_attrs(stored_as="value")


def by_trial(cycles: xr.Dataset, detrended: xr.Dataset, trends: xr.Dataset) -> xr.Dataset:
    """Add to a lone curve's `detrend` artifact: each trial less the cycle-level trend, that trend and its tests."""
    if model.curve_names(cycles) != [ONLY_MEASURE]:
        return detrended
    curves, units, tests = np.full(cycles[ONLY_MEASURE].shape, np.nan), detrended["value"].units, trends.squeeze(DIMS)
    curves[cycles.accepted.values] = detrended["value"].sel(variant="cycle").values[0, 0]
    per = "second" if detrended["time"].units == "s" else "trial"
    return detrended.assign(
        trial=text_variable("trial", curve_labels(cycles), "trial"),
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
