"""Registered stances as a labelled array: the form of the `segment` artifacts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask, stacked
from gaitdrift.artifacts import variable
from gaitdrift.quality import GAP, flag_stances
from gaitdrift.stances import Stances, find_stances, register


def node_coordinate(nodes: int) -> xr.Variable:
    return variable("node", np.linspace(0, 100, nodes), "%", "position in stance")


def cycles_dataset(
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


def _flags(plate_n: Array, vertical: int, stances: Stances, rate_hz: float, params: Mapping[str, Any]) -> list[str]:
    cycles_n = register(plate_n, stances)
    reasons = flag_stances(
        cycles_n[vertical],
        (stances.last - stances.first) / rate_hz,
        gait=params["gait"],
        crossover_fraction=params["quality"]["crossover_fraction"],
        stumble_fraction=params["quality"]["stumble_fraction"],
    )
    recorded = np.isfinite(plate_n).any(axis=1)
    in_gap = np.isnan(cycles_n[recorded].sum(axis=(0, 2)))
    return [GAP if gap else reason for gap, reason in zip(in_gap, reasons, strict=True)]


def segment(signal: xr.Dataset, params: Mapping[str, Any]) -> tuple[xr.Dataset, list[str]]:
    """Find, check and register a recording's stances, by the `stance`, `quality` and `gait` options.

    Also returns what the report should say about them.
    """
    options, keep_flagged = params["stance"], params["quality"]["keep_flagged"]
    vertical = list(signal.component.values).index("vertical")
    stances, reasons, notes = [], [], []
    for plate, plate_n in zip(signal.plate.values, signal.force.values, strict=True):
        found = find_stances(plate_n[vertical], threshold_n=options["threshold_n"], extend=options["extend"])
        stances.append(found)
        reasons.append(_flags(plate_n, vertical, found, signal.attrs["sampling_rate_hz"], params))
        # The stage that left a plate without any samples has said why.
        if not found.first.size and np.isfinite(plate_n[vertical]).any():
            notes.append(
                f"Plate {plate}: no whole contact above {options['threshold_n']:g} N. Check the vertical column, its "
                "units and the plate's zero."
            )
        for reason, count in Counter(filter(None, reasons[-1])).items():
            fate = "flagged but kept" if keep_flagged and reason != GAP else "left out"
            notes.append(f"Plate {plate}: {count} of {found.first.size} stances {fate} ({reason}).")
    return cycles_dataset(signal, stances, reasons, nodes=options["nodes"], keep_flagged=keep_flagged), notes


def accepted_cycles(cycles: xr.Dataset) -> Iterator[tuple[int, int, Array, Array]]:
    """The plate's and component's index, and the accepted stances' (cycle, node) times and forces.

    A component that a plate does not record has no cycles.
    """
    force_n, times_s, accepted = cycles.force.values, cycles.time.values, cycles.accepted.values
    for plate, component in np.ndindex(force_n.shape[:2]):
        usable = accepted[plate] & np.isfinite(force_n[plate, component]).all(axis=1)
        yield plate, component, times_s[plate, usable], force_n[plate, component, usable]


def trial_samples(
    signal: xr.Dataset, cycles: xr.Dataset, plate: int, component: int, which: str
) -> tuple[Array, Array]:
    """The times and forces that a trial-level trend goes through: `all` samples, or those in `stance`."""
    series_n = signal.force.values[plate, component]
    used: Mask = np.isfinite(series_n)
    if which == "stance":
        in_stance = np.zeros(series_n.size, dtype=bool)
        accepted = cycles.accepted.values[plate]
        edges = cycles.first_sample.values[plate, accepted], cycles.last_sample.values[plate, accepted]
        for first, last in zip(*edges, strict=True):
            in_stance[first : last + 1] = True
        used &= in_stance
    return signal.time.values[used], series_n[used]
