"""Stances as cycles: a series for each foot on each plate."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, stacked
from gaitdrift.cycles.series import Cycles, cycles_dataset, trial_numbers
from gaitdrift.io.artifacts import INHERITED, notes_of, text_variable, variable

Foot = tuple[str, str]  # a plate and a side
_NEXT_CONTACT = 0.01  # of a trial: the order of two contacts within it


def feet_of(segments: Sequence[xr.Dataset]) -> list[Foot]:
    """Those with an accepted stance. A plate with none still has its place."""
    sides: dict[str, set[str]] = {}
    for stances in segments:
        for plate, own, accepted in zip(
            stances.plate.values, stances.side.values, stances.accepted.values, strict=True
        ):
            sides.setdefault(str(plate), set()).update(map(str, own[accepted]))
    return [(plate, side) for plate, own in sides.items() for side in sorted(own) or [""]]


def _labels(feet: list[Foot], components: list[str], stances: xr.Dataset) -> xr.Dataset:
    coords = {
        "plate": text_variable("plate", [plate for plate, _ in feet], "force plate or belt"),
        "side": text_variable("plate", [side for _, side in feet], "foot"),
        "component": text_variable("component", components, "force component"),
    }
    return xr.Dataset(coords=coords | {"node": stances.variables["node"]})


def _by_foot(stances: xr.Dataset, signal: xr.Dataset, feet: list[Foot]) -> Cycles:
    at = [list(stances.plate.values).index(plate) for plate, _ in feet]
    real = stances.first_sample.values >= 0
    owns = [(p, real[p] & (stances.side.values[p] == side)) for p, (_, side) in zip(at, feet, strict=True)]
    return Cycles(
        stacked([stances.force.values[p][:, own] for p, own in owns], axis=1),
        stacked([stances.time.values[p, own] for p, own in owns]),
        stacked([stances.accepted.values[p, own] for p, own in owns], False),
        signal.force.values[at],
    )


def as_cycles(variants: Mapping[str, tuple[xr.Dataset, xr.Dataset]]) -> xr.Dataset:
    """The `cycles` artifact, from each variant's stances and the force that they were found in."""
    feet = feet_of([stances for stances, _ in variants.values()])
    found = {name: _by_foot(stances, signal, feet) for name, (stances, signal) in variants.items()}
    stances, signal = variants["none"]
    labels = _labels(feet, list(stances.component.values), stances)
    cycles = cycles_dataset(found, signal.time.values, labels, name="force", units="N", time_units="s")
    both_feet = stances.both_feet.sel(plate=[plate for plate, _ in feet]).values
    return cycles.assign(both_feet=variable("plate", both_feet, "1", "whether these are steps of the total force"))


def _in_order(trials: Sequence[xr.Dataset], foot: Foot, components: list[str]) -> tuple[Array, Array, Array]:
    """One foot's accepted stances as (component, cycle, node), the time of each in trials, and its length in s."""
    force_n, times, contacts_s = [np.empty((len(components), 0, trials[0].sizes["node"]))], [], []
    for number, stances in zip(trial_numbers([each.attrs["trial"] for each in trials]), trials, strict=True):
        if foot[0] in stances.plate.values:
            own = stances.sel(plate=foot[0]).reindex(component=components)
            kept = own.accepted.values & (own.side.values == foot[1])
            force_n.append(own.force.values[:, kept])
            times += list(number + _NEXT_CONTACT * np.arange(kept.sum()))
            contacts_s += list(np.ptp(own.time.values[kept], axis=1))
    return np.concatenate(force_n, axis=1), np.array(times), np.array(contacts_s)


def pooled_cycles(variants: Mapping[str, Sequence[xr.Dataset]]) -> xr.Dataset:
    """The same for overground trials, in their order. As for curves, the stances' means stand for the whole signal."""
    trials = [stances for of_variant in variants.values() for stances in of_variant]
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
    cycles["contact_time"] = variable(("plate", "variant", "cycle"), contacts_s.swapaxes(0, 1), "s", "contact time")
    return cycles.assign_attrs({name: trials[0].attrs[name] for name in INHERITED if name in trials[0].attrs})


def pooled_notes(trials: Sequence[xr.Dataset]) -> list[str]:
    pooled = f"{len(trials)} overground trials were pooled in their order, so time is counted in trials."
    return [pooled, *(f"Trial {each.attrs['trial']}: {note}" for each in trials for note in notes_of(each))]
