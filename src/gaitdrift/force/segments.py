"""Registered stances as a labelled array: the form of the `segment` artifacts."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, stacked
from gaitdrift.cycles.series import Cycles, cycles_dataset
from gaitdrift.force.settings import ForceSettings
from gaitdrift.io.artifacts import variable
from gaitdrift.signals.quality import GAP, flag_stances
from gaitdrift.signals.stances import Stances, find_stances, register


def node_coordinate(nodes: int) -> xr.Variable:
    return variable("node", np.linspace(0, 100, nodes), "%", "position in stance")


def stances_dataset(
    signal: xr.Dataset,
    stances: Sequence[Stances],
    reasons: Sequence[Sequence[str]],
    *,
    nodes: int,
    keep_flagged: bool = False,
) -> xr.Dataset:
    """Register each plate's stances. A plate with fewer of them is padded: NaN, sample -1, not accepted."""
    force_n = [register(plate, found, nodes) for plate, found in zip(signal.force.values, stances, strict=True)]
    times_s = [register(signal.time.values, found, nodes) for found in stances]
    accepted = [[why != GAP if keep_flagged else not why for why in plate] for plate in reasons]
    each = ("plate", "cycle")
    return xr.Dataset(
        {
            "force": variable(("plate", "component", "cycle", "node"), stacked(force_n, axis=1), "N", "force"),
            "time": variable((*each, "node"), stacked(times_s), "s", "time since the first sample"),
            "first_sample": variable(each, stacked([s.first for s in stances], -1), "1", "first sample, from 0"),
            "last_sample": variable(each, stacked([s.last for s in stances], -1), "1", "last sample, from 0"),
            "accepted": variable(each, stacked(accepted, False), "1", "whether the stance is analysed"),
            "reason": variable(each, stacked(reasons, "").astype(str), "1", "why the stance was flagged"),
        },
        coords={
            "plate": signal.plate.variable,
            "component": signal.component.variable,
            "cycle": variable("cycle", np.arange(max(map(len, reasons))) + 1, "1", "stance number"),
            "node": node_coordinate(nodes),
        },
    )


def _flags(plate_n: Array, vertical: int, stances: Stances, rate_hz: float, settings: ForceSettings) -> list[str]:
    cycles_n = register(plate_n, stances)
    reasons = flag_stances(
        cycles_n[vertical],
        (stances.last - stances.first) / rate_hz,
        gait=settings.gait,
        crossover_fraction=settings.quality.crossover_fraction,
        stumble_fraction=settings.quality.stumble_fraction,
    )
    recorded = np.isfinite(plate_n).any(axis=1)
    in_gap = np.isnan(cycles_n[recorded].sum(axis=(0, 2)))
    return [GAP if gap else reason for gap, reason in zip(in_gap, reasons, strict=True)]


def segment(signal: xr.Dataset, settings: ForceSettings) -> tuple[xr.Dataset, list[str]]:
    """Find, check and register a recording's stances, by the `stance`, `quality` and `gait` options.

    Also returns what the report should say about them.
    """
    options, keep_flagged = settings.stance, settings.quality.keep_flagged
    vertical = list(signal.component.values).index("vertical")
    stances, reasons, notes = [], [], []
    for plate, plate_n in zip(signal.plate.values, signal.force.values, strict=True):
        found = find_stances(plate_n[vertical], threshold_n=options.threshold_n, extend=options.extend)
        stances.append(found)
        reasons.append(_flags(plate_n, vertical, found, signal.attrs["sampling_rate_hz"], settings))
        # The stage that left a plate without any samples has said why.
        if not found.first.size and np.isfinite(plate_n[vertical]).any():
            notes.append(
                f"Plate {plate}: no whole contact above {options.threshold_n:g} N. Check the vertical column, its "
                "units and the plate's zero."
            )
        for reason, count in Counter(filter(None, reasons[-1])).items():
            fate = "flagged but kept" if keep_flagged and reason != GAP else "left out"
            notes.append(f"Plate {plate}: {count} of {found.first.size} stances {fate} ({reason}).")
    return stances_dataset(signal, stances, reasons, nodes=options.nodes, keep_flagged=keep_flagged), notes


def as_cycles(variants: Mapping[str, tuple[xr.Dataset, xr.Dataset]]) -> xr.Dataset:
    """The `cycles` artifact, from each variant's stances and the force that they were found in."""
    found = {
        name: Cycles(stances.force.values, stances.time.values, stances.accepted.values, signal.force.values)
        for name, (stances, signal) in variants.items()
    }
    stances, signal = variants["none"]
    return cycles_dataset(found, signal.time.values, stances, name="force", units="N", time_units="s")
