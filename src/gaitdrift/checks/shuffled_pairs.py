"""How often a drift correction changes a comparison of shuffled cycles. This makes the `shuffle_compare` artifacts."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Mask
from gaitdrift.checks.changes import regions_changed, significant_regions
from gaitdrift.checks.noise import batches
from gaitdrift.checks.shuffled_cycles import Shuffles, each_shuffled
from gaitdrift.checks.variants import Runs, compare_runs
from gaitdrift.cycles.detrending import with_detrended
from gaitdrift.cycles.labels import DIMS, SeriesKey, feet_of
from gaitdrift.cycles.pairing import pair_frame, shared_variants, with_feet_matched
from gaitdrift.cycles.series import RecordingSeries
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.trends import TrendModel

_FLAT_IN_A_SHUFFLE = 1e-3  # beside the node's SD over all cycles


def _runs(shuffles: Shuffles, batch: slice, wanted: int | None) -> Runs:
    """Of a variant that a recording came with, only the compared cycles are needed."""
    values, orders = shuffles.series.values, shuffles.orders[batch]
    count = len(values[:wanted])
    if shuffles.series.key.variant == "none":
        return Runs(values.take(orders, axis=0), shuffles.middles, shuffles.trial_trend[batch], count)
    return Runs(values[orders[:, :count]], shuffles.middles[:count], np.zeros((len(orders), count)), count)


def _varying(shuffles: Shuffles, runs: Runs) -> Mask:
    """Nodes that vary over all cycles, and among those that any shuffle compares."""
    whole, least = shuffles.series.values, np.ptp(runs.cycles[:, : runs.compared], axis=1).min(axis=0)
    return varying_nodes(whole) & (least > _FLAT_IN_A_SHUFFLE * whole.std(axis=0))


def _changes(pairs: Mapping[str, list[Shuffles]], settings: Settings) -> Iterator[tuple[str, slice, Mask, Mask]]:
    """For each variant and batch of shuffles: whether the decision, and whether the regions, differ from `none`'s."""
    first, options, compare = pairs["none"][0], settings.detrend, settings.compare
    model = TrendModel(options.method, options.intercept_n, exact=False)
    for batch in batches(len(first.orders), first.series.values.size):
        regions = {}
        for source, pair in pairs.items():
            a, b = (_runs(each, batch, compare.cycles) for each in pair)
            if (kept := _varying(pair[0], a) & _varying(pair[1], b)).sum() < 2:
                continue
            detrended = ["trial", "cycle"] if np.isfinite(a.trial_trend[0, 0] + b.trial_trend[0, 0]) else []
            for variant in ["none", *detrended, "adjusted"] if source == "none" else [source]:
                regions[variant] = significant_regions(compare_runs(a, b, variant, model, kept), settings.alpha)
        if baseline := regions.pop("none", None):
            for variant, found in regions.items():
                moved = regions_changed(found, baseline, compare.region_tolerance_percent)
                yield variant, batch, found.rejected != baseline.rejected, moved


def changes_dataset(
    a: RecordingSeries, b: RecordingSeries, settings: Settings, rngs: Sequence[np.random.Generator]
) -> xr.Dataset:
    """From two recordings' cycles, and the random numbers that shuffle each."""
    a, b, _ = with_feet_matched(a, b)
    sides = [
        {each.series.key: each for each in each_shuffled(cycles, settings, rng)}
        for cycles, rng in zip((a, b), rngs, strict=True)
    ]
    sources = shared_variants(a, b)
    variants = [*with_detrended(sources)[1:], "adjusted"]
    frame = pair_frame(a, b, variants)
    changed = np.full((2, *(frame.sizes[name] for name in DIMS), settings.force_checks.shuffles), np.nan, np.float32)
    for (f, foot), (c, component) in itertools.product(enumerate(feet_of(frame)), enumerate(frame.component.values)):
        keys = {source: SeriesKey(foot.plate, component, source, foot.side) for source in sources}
        pairs = {name: [side[key] for side in sides] for name, key in keys.items() if all(key in s for s in sides)}
        if "none" in pairs:
            for variant, batch, decision, regions in _changes(pairs, settings):
                changed[:, f, c, variants.index(variant), batch] = decision, regions
    dims = (*DIMS, "shuffle")
    variables = {
        "decision_changed": variable(dims, changed[0], "1", "1 if H0's fate differs from variant none"),
        "regions_changed": variable(dims, changed[1], "1", "1 if the regions differ from variant none"),
    }
    return frame.assign(variables)
