"""The stage that takes curves in groups: time normalisation and synchronisation."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Indices
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.signals.padding import lengths_of
from gaitdrift.waveforms import alignment
from gaitdrift.waveforms.alignment import Reference
from gaitdrift.waveforms.curves import RECORDING, Curves, node_coordinate, percent_of_cycle
from gaitdrift.waveforms.settings import Synchronize, WaveformSettings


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


def references_of(curves: Curves, options: Synchronize) -> dict[Any, Reference]:
    """What each group of time-normalised curves is aligned to."""
    groups = _groups(curves, options.within)
    return {key: alignment.reference_of(curves.values[rows], options.method) for key, rows in groups}


def synchronize_curves(
    curves: Curves, options: Synchronize, references: Mapping[Any, Reference] | None = None
) -> Curves:
    """Align time-normalised curves by the `synchronize` options: among themselves, or to a cohort's `references`."""
    method, nodes = options.method, curves.values.shape[1]
    values, moved = curves.values.copy(), np.zeros(len(curves.values))
    if method != "none":
        references = references or references_of(curves, options)
        sidewise = method == "maximum" if options.normalize == "auto" else options.normalize == "sidewise"
        for key, rows in _groups(curves, options.within):
            group, reference = curves.values[rows], references[key]
            shifts, possible = alignment.find_shifts(group, reference, method), alignment.has_shape(group)
            if sidewise:
                possible &= alignment.can_stretch(shifts, reference.peak, nodes)
                values[rows] = alignment.normalize_sidewise(group, shifts * possible, reference.peak)
            else:
                values[rows] = alignment.normalize_cyclic(alignment.close_seam(group, options.seam_percent), shifts)
            moved[rows] = np.where(possible, shifts, np.nan)
    return curves.changed(values, shift_percent=np.where(np.isnan(values[:, 0]), np.nan, moved * 100 / (nodes - 1)))


def reference_dataset(cleaned: Curves, settings: WaveformSettings) -> xr.Dataset:
    """What aligning needs from the whole cohort: the number of nodes, and each group's reference."""
    curves, options = normalize_curves(cleaned, settings.curve_nodes), settings.synchronize
    artifact = xr.Dataset(coords={"node": node_coordinate(curves.values.shape[1])})
    if options.method == "none" or options.within == "subject":
        return artifact
    references = references_of(curves, options)
    templates = np.array([each.curve for each in references.values()])
    return artifact.assign(
        group=text_variable("group", references, 'a condition, or "all"'),
        curve=variable(("group", "node"), templates, curves.units, "reference for cross-correlation"),
        peak=variable("group", [each.peak for each in references.values()], "1", "node of the peak, from 0"),
    )


def aligned_curves(cleaned: Curves, settings: WaveformSettings, cohort: xr.Dataset | None) -> Curves:
    """Time-normalise and synchronise one recording's curves, to the cohort's `reference_dataset` if it has one."""
    nodes, references = settings.curve_nodes if cohort is None else cohort.sizes["node"], None
    if cohort is not None and "group" in cohort:
        groups = zip(cohort.group.values, cohort.curve.values, cohort.peak.values, strict=True)
        references = {str(group): Reference(curve, int(peak)) for group, curve, peak in groups}
    return synchronize_curves(normalize_curves(cleaned, nodes), settings.synchronize, references)
