"""When a variant changes a comparison by chance: the form of the `shuffle_compare` artifacts."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.checks.changes import regions_changed, significant_regions
from gaitdrift.checks.noise import batches, single
from gaitdrift.checks.settings import CheckSettings
from gaitdrift.checks.variants import Runs, TrendModel, compare_runs
from gaitdrift.cycles.labels import DIMS, Key, pair_frame, series_keys, shared_labels
from gaitdrift.cycles.pairing import with_feet_matched
from gaitdrift.cycles.series import values_of
from gaitdrift.io.artifacts import variable
from gaitdrift.stats.flat_nodes import varying_nodes

_FLAT_IN_A_SHUFFLE = 1e-3  # beside the node's SD over all cycles


@dataclass(frozen=True)
class Shuffles:
    values: Array
    times_s: Array
    order: Indices
    trial_trend: Array

    def runs(self, batch: slice, level: Array, wanted: int | None) -> Runs:
        cycles = single(self.values - level)[self.order[batch]]
        return Runs(cycles, self.times_s, self.trial_trend[batch], len(self.values[:wanted]))


def _shuffles_of(artifact: xr.Dataset) -> dict[Key, Shuffles]:
    found = {}
    values, (times_s, order, trend) = (
        values_of(artifact),
        (artifact[n].values for n in ("time", "order", "trial_trend")),
    )
    for index, key in series_keys(artifact):
        if count := int(np.isfinite(times_s[index]).sum()):
            places = order[index][:, :count].astype(np.intp)
            found[key] = Shuffles(values[index][:count], times_s[index][:count], places, trend[index][:, :count])
    return found


def _varying(pair: list[Runs]) -> Mask:
    """Nodes that vary over all cycles, and among those that any shuffle compares."""
    masks = []
    for runs in pair:
        whole = runs.cycles[0].astype(float)
        least = np.ptp(runs.cycles[:, : runs.compared], axis=1).min(axis=0)
        masks.append(varying_nodes(whole) & (least > _FLAT_IN_A_SHUFFLE * whole.std(axis=0)))
    return masks[0] & masks[1]


def _changes(pairs: Mapping[str, list[Shuffles]], settings: CheckSettings) -> Iterator[tuple[str, slice, Mask, Mask]]:
    """For each variant and batch of shuffles: whether the decision, and whether the regions, differ from `none`'s."""
    first, options, compare = pairs["none"][0], settings.detrend, settings.compare
    level = first.values.mean(axis=0)
    model = TrendModel(options.method, options.intercept_n - level)
    for batch in batches(len(first.order), first.values.size):
        regions = {}
        for source, pair in pairs.items():
            a, b = (each.runs(batch, level, compare.cycles) for each in pair)
            if (kept := _varying([a, b])).sum() < 2:
                continue
            detrended = ["trial", "cycle"] * bool(np.isfinite(a.trial_trend[0, 0] + b.trial_trend[0, 0]))
            for variant in ["none", *detrended, "adjusted"] if source == "none" else [source]:
                regions[variant] = significant_regions(compare_runs(a, b, variant, model, kept), settings.alpha)
        if baseline := regions.pop("none", None):
            for variant, found in regions.items():
                moved = regions_changed(found, baseline, compare.region_tolerance_percent)
                yield variant, batch, found.rejected != baseline.rejected, moved


def changes_dataset(a: xr.Dataset, b: xr.Dataset, settings: CheckSettings) -> xr.Dataset:
    """From two recordings' `shuffle` artifacts."""
    a, b, _ = with_feet_matched(a, b)
    labels, sides = shared_labels(a, b), [_shuffles_of(a), _shuffles_of(b)]
    sources = labels["variant"]
    labels["variant"] = ["trial", "cycle", *sources[1:], "adjusted"]
    changed = np.full((2, *(len(labels[name]) for name in DIMS), a.sizes["shuffle"]), np.nan, np.float32)
    for (p, plate), (c, component) in itertools.product(enumerate(labels["plate"]), enumerate(labels["component"])):
        keys = {source: (plate, component, source, labels["side"][p]) for source in sources}
        pairs = {name: [side[key] for side in sides] for name, key in keys.items() if all(key in s for s in sides)}
        if "none" in pairs:
            for variant, batch, decision, regions in _changes(pairs, settings):
                changed[:, p, c, labels["variant"].index(variant), batch] = decision, regions
    dims = (*DIMS, "shuffle")
    variables = {
        "decision_changed": variable(dims, changed[0], "1", "1 if H0's fate differs from variant none"),
        "regions_changed": variable(dims, changed[1], "1", "1 if the regions differ from variant none"),
    }
    return pair_frame(a, b, labels).assign(variables)
