"""The stage that takes curves in groups: time normalisation and synchronisation."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gaitdrift.arrays import Indices
from gaitdrift.waveforms import alignment
from gaitdrift.waveforms.alignment import Reference
from gaitdrift.waveforms.curves import RECORDING, Curves, percent_of_cycle
from gaitdrift.waveforms.padding import lengths_of


def normalize_curves(curves: Curves, nodes: int | None) -> Curves:
    """Resample to `nodes` points, or to the default for these curves."""
    nodes = nodes or alignment.default_nodes(lengths_of(curves.values))
    values = alignment.time_normalize(curves.values, nodes)
    peaks = np.where(alignment.has_shape(values), percent_of_cycle(nodes)[values.argmax(axis=1)], np.nan)
    return curves.changed(values, unaligned_max_percent=peaks)


def _groups(curves: Curves, within: str) -> Iterator[tuple[Any, Indices]]:
    if within == "all":
        yield "all", np.arange(len(curves.values))
    else:
        yield from curves.facts.groupby(RECORDING if within == "subject" else "condition", sort=False).indices.items()


def references_of(curves: Curves, options: Mapping[str, Any]) -> dict[Any, Reference]:
    """What each group of time-normalised curves is aligned to."""
    groups = _groups(curves, options["within"])
    return {key: alignment.reference_of(curves.values[rows], options["method"]) for key, rows in groups}


def synchronize_curves(
    curves: Curves, options: Mapping[str, Any], references: Mapping[Any, Reference] | None = None
) -> Curves:
    """Align time-normalised curves by the `synchronize` options: among themselves, or to a cohort's `references`."""
    method, nodes = options["method"], curves.values.shape[1]
    values, moved = curves.values.copy(), np.zeros(len(curves.values))
    if method != "none":
        references = references or references_of(curves, options)
        sidewise = method == "maximum" if options["normalize"] == "auto" else options["normalize"] == "sidewise"
        for key, rows in _groups(curves, options["within"]):
            group, reference = curves.values[rows], references[key]
            shifts, possible = alignment.find_shifts(group, reference, method), alignment.has_shape(group)
            if sidewise:
                possible &= alignment.can_stretch(shifts, reference.peak, nodes)
                values[rows] = alignment.normalize_sidewise(group, shifts * possible, reference.peak)
            else:
                values[rows] = alignment.normalize_cyclic(alignment.close_seam(group, options["seam_percent"]), shifts)
            moved[rows] = np.where(possible, shifts, np.nan)
    return curves.changed(values, shift_percent=np.where(np.isnan(values[:, 0]), np.nan, moved * 100 / (nodes - 1)))
