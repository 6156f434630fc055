"""Stances as cycles: a series for each foot on each plate."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, stacked
from gaitdrift.cycles.series import BY_CYCLE, Cycles, cycle_labels, cycles_dataset, trial_numbers
from gaitdrift.io.artifacts import INHERITED, notes_of, text_variable, variable
from gaitdrift.signals.stances import Stances, register

Foot = tuple[str, str]  # a plate and a side
Trial = tuple[xr.Dataset, xr.Dataset]  # its stances, and the force that they were found in
_NEXT_CONTACT = 0.01  # of a trial: the order of two contacts within it


def feet_of(segments: Sequence[xr.Dataset]) -> list[Foot]:
    """Those with an accepted stance. A plate with none still has its place."""
    sides: dict[str, set[str]] = {}
    for stances in segments:
        columns = (stances.variables[name].values for name in ("plate", "side", "accepted"))
        for plate, own, accepted in zip(*columns, strict=True):
            sides.setdefault(str(plate), set()).update(own[accepted].tolist())
    return [(plate, side) for plate, own in sides.items() for side in sorted(own) or [""]]


def _labels(feet: list[Foot], components: list[str], stances: xr.Dataset) -> xr.Dataset:
    coords = {
        "plate": text_variable("plate", [plate for plate, _ in feet], "force plate or belt"),
        "side": text_variable("plate", [side for _, side in feet], "foot"),
        "component": text_variable("component", components, "force component"),
    }
    return xr.Dataset(coords=coords | {"node": stances.variables["node"]})


def marked_cycles(variants: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Each foot's part of each variant's stances, which `cycles.stored.cut_out` turns into its cycles."""
    recorded, feet = variants["none"], feet_of(list(variants.values()))
    sources = [recorded.variables["plate"].values.tolist().index(plate) for plate, _ in feet]

    def by_foot(stances: xr.Dataset, name: str, fill: object) -> Array:
        values, first, sides = (stances.variables[each].values[sources] for each in (name, "first_sample", "side"))
        return stacked([values[at, (first[at] >= 0) & (sides[at] == side)] for at, (_, side) in enumerate(feet)], fill)

    def joined(name: str, fill: object) -> Any:
        return stacked([by_foot(stances, name, fill) for stances in variants.values()], fill, axis=1).swapaxes(0, 1)

    labels = _labels(feet, recorded.variables["component"].values.tolist(), recorded)
    both_feet = recorded.variables["both_feet"].values[sources]
    return cycle_labels(labels, variants, joined("accepted", False), sources).assign(
        first_sample=variable(BY_CYCLE, joined("first_sample", -1), "1", "first sample, from 0"),
        last_sample=variable(BY_CYCLE, joined("last_sample", -1), "1", "last sample, from 0"),
        both_feet=variable("plate", both_feet, "1", "whether these are steps of the total force"),
    )


def _in_order(trials: Sequence[Trial], foot: Foot, components: list[str]) -> tuple[Array, Array, Array]:
    """One foot's accepted stances as (component, cycle, node), the time of each in trials, and its length in s."""
    nodes, numbers = trials[0][0].sizes["node"], trial_numbers([stances.attrs["trial"] for stances, _ in trials])
    force_n, times, contacts_s = [np.empty((len(components), 0, nodes))], [], []
    for number, (stances, signal) in zip(numbers, trials, strict=True):
        if foot[0] in stances.plate.values:
            own = stances.sel(plate=foot[0])
            kept = own.accepted.values & (own.side.values == foot[1])
            found = Stances(own.first_sample.values[kept], own.last_sample.values[kept])
            force_n.append(register(signal.force.sel(plate=foot[0]).reindex(component=components).values, found, nodes))
            times += list(number + _NEXT_CONTACT * np.arange(kept.sum()))
            contacts_s += list(signal.time.values[found.last] - signal.time.values[found.first])
    return np.concatenate(force_n, axis=1), np.array(times), np.array(contacts_s)


def pooled_cycles(variants: Mapping[str, Sequence[Trial]]) -> xr.Dataset:
    """The cycles of overground trials, in their order. As for curves, their means stand for the whole signal."""
    trials = [stances for of_variant in variants.values() for stances, _ in of_variant]
    feet, components = feet_of(trials), list(dict.fromkeys(name for each in trials for name in each.component.values))
    pooled = {name: [_in_order(each, foot, components) for foot in feet] for name, each in variants.items()}
    all_times = np.unique(np.concatenate([times for each in pooled.values() for _, times, _ in each]))
    found = {}
    for name, of_feet in pooled.items():
        trace_n = np.full((len(feet), len(components), all_times.size), np.nan)
        for own_n, (force_n, times, _) in zip(trace_n, of_feet, strict=True):
            own_n[:, np.searchsorted(all_times, times)] = force_n.mean(axis=-1)
        values, times = stacked([each[0] for each in of_feet], axis=1), stacked([each[1] for each in of_feet])
        found[name] = Cycles(values, np.repeat(times[..., None], values.shape[-1], -1), np.isfinite(times), trace_n)
    labels = _labels(feet, components, trials[0])
    cycles = cycles_dataset(found, all_times, labels, name="force", units="N", time_units="trial")
    contacts_s = stacked([stacked([foot[2] for foot in each]) for each in pooled.values()], axis=1)
    cycles["contact_time"] = variable(BY_CYCLE, contacts_s.swapaxes(0, 1), "s", "contact time")
    return cycles.assign_attrs({name: trials[0].attrs[name] for name in INHERITED if name in trials[0].attrs})


def pooled_notes(trials: Sequence[xr.Dataset]) -> list[str]:
    pooled = f"{len(trials)} overground trials were pooled in their order, so time is counted in trials."
    return [pooled, *(f"Trial {each.attrs['trial']}: {note}" for each in trials for note in notes_of(each))]
