"""The stage that takes curves in groups: time normalisation and synchronisation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Indices
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.options.settings import Settings
from gaitdrift.options.waveforms import Synchronize
from gaitdrift.signals.padding import lengths_of
from gaitdrift.signals.turns import TURNS, lowest_of_turn
from gaitdrift.waveforms import alignment
from gaitdrift.waveforms.alignment import Reference
from gaitdrift.waveforms.by_hand import emptied
from gaitdrift.waveforms.curves import RECORDING, Curves, node_coordinate, percent_of_cycle


def normalize_curves(curves: Curves, nodes: int | None) -> Curves:
    """Resample to `nodes` points, or to the default for these curves."""
    nodes = nodes or alignment.default_nodes(lengths_of(curves.values))
    values = alignment.time_normalize(curves.values, nodes)
    peaks = np.where(alignment.has_shape(values), percent_of_cycle(nodes)[values.argmax(axis=1)], np.nan)
    return curves.changed(values, unaligned_max_percent=peaks)


def _groups(curves: Curves, within: str) -> Iterator[tuple[Any, Indices]]:
    """Each measure is aligned by itself."""
    labels = {"subject": RECORDING, "condition": ["condition"], "all": []}[within]
    columns = [curves.facts[name].to_numpy(dtype=str) for name in labels] or [np.full(len(curves.facts), "all")]
    columns += [curves.measure] if np.any(curves.measure != ONLY_MEASURE) else []
    for key, rows in curves.facts.groupby(columns, sort=False).indices.items():
        yield key if within == "subject" or isinstance(key, str) else ", ".join(key), rows


def _method(curves: Curves, options: Synchronize) -> str:
    """Cycles that were cut here start at one event, and their timing from there on is a result."""
    if options.method != "auto":
        return options.method
    return "none" if curves.were_cut else "maximum"


def lowest_angles(curves: Curves) -> dict[str, float]:
    """For each angle whose curves lie on both sides of ±180°, where a turn starts that holds them all."""
    turn = TURNS.get(curves.units)
    found = {name: lowest_of_turn(own.values.mean(axis=1), turn) for name, own in curves.measures.items() if turn}
    return {name: lowest for name, lowest in found.items() if np.isfinite(lowest)}


def turn_notes(aligned: Curves) -> list[tuple[str, str]]:
    """A cohort without a reference was aligned a recording at a time, and may still lie a turn apart."""
    note = "Some recordings lie a whole turn from the others, which spoils every mean. Remove `curve_nodes`."
    return [(name, note) for name in lowest_angles(aligned)]


def on_one_turn(curves: Curves, lowest: Mapping[str, float]) -> Curves:
    """Move time-normalised curves by whole turns, so that -179° is averaged with 179° as 181°."""
    values = curves.values.copy()
    for name, start in lowest.items():
        rows, turn = curves.measure == name, TURNS[curves.units]
        values[rows] -= turn * np.floor((values[rows].mean(axis=1, keepdims=True) - start) / turn)
    return curves.changed(values)


def references_of(curves: Curves, options: Synchronize) -> dict[Any, Reference]:
    """What each group of time-normalised curves is aligned to."""
    groups = _groups(curves, options.within)
    return {key: alignment.reference_of(curves.values[rows], _method(curves, options)) for key, rows in groups}


def synchronize_curves(
    curves: Curves, options: Synchronize, references: Mapping[Any, Reference] | None = None
) -> Curves:
    """Align time-normalised curves by the `synchronize` options: among themselves, or to a cohort's `references`."""
    method, nodes = _method(curves, options), curves.values.shape[1]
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


def reference_dataset(cleaned: Curves, settings: Settings, by_hand: np.ndarray) -> xr.Dataset:
    """What aligning needs from the whole cohort: the number of nodes, the angles' turn, and each group's reference.

    The curves that have a reason in `by_hand` do not shape a reference.
    """
    curves, options = normalize_curves(cleaned, settings.curve_nodes), settings.synchronize
    artifact = xr.Dataset(coords={"node": node_coordinate(curves.values.shape[1])})
    if lowest := lowest_angles(curves):
        artifact = artifact.assign(
            measure=text_variable("measure", lowest, "an angle that lies on both sides of its wrap"),
            lowest=variable("measure", list(lowest.values()), curves.units, "start of the turn that holds its curves"),
        )
    if _method(curves, options) == "none" or options.within == "subject":
        return artifact
    references = references_of(emptied(curves, by_hand), options)
    templates = np.array([each.curve for each in references.values()])
    return artifact.assign(
        group=text_variable("group", references, 'a condition, or "all"'),
        curve=variable(("group", "node"), templates, curves.units, "reference for cross-correlation"),
        peak=variable("group", [each.peak for each in references.values()], "1", "node of the peak, from 0"),
    )


def aligned_curves(cleaned: Curves, settings: Settings, cohort: xr.Dataset | None) -> Curves:
    """Time-normalise and synchronise one recording's curves, to the cohort's `reference_dataset` if it has one."""
    nodes, references = settings.curve_nodes if cohort is None else cohort.sizes["node"], None
    if cohort is not None and "group" in cohort:
        groups = zip(cohort.group.values, cohort.curve.values, cohort.peak.values, strict=True)
        references = {str(group): Reference(curve, int(peak)) for group, curve, peak in groups}
    curves = normalize_curves(cleaned, nodes)
    lowest = lowest_angles(curves)
    if cohort is not None and "lowest" in cohort:
        curves, lowest = replace(curves, units=cohort.lowest.units), cohort.lowest.to_series().to_dict()
    return synchronize_curves(on_one_turn(curves, lowest), settings.synchronize, references)
