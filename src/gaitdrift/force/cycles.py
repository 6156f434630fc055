"""From a recording's stances to its cycles and their measures."""

import json
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.cycles import model
from gaitdrift.cycles.events import lengths_at, stance_timing, stride_times_s
from gaitdrift.cycles.measures import of_curve, of_force, timing
from gaitdrift.cycles.model import AERIAL, TRIAL_ORDER
from gaitdrift.cycles.scales import mirrored
from gaitdrift.cycles.stored import cut_out
from gaitdrift.force.measures import (
    BY_COMPONENT,
    FORE_AFT_LABELS,
    active_peak_notes,
    fore_aft_impulses,
    forward_signs,
    of_impacts,
    of_walking,
    vertical_of,
)
from gaitdrift.io.artifacts import INHERITED, notes_of, variable
from gaitdrift.signals.loading import vertical_stiffness
from gaitdrift.signals.stances import Stances

_NEXT_CONTACT = 0.01  # of a trial: the order of two contacts within it
_ONLY_AFTER_REMOVAL = "found only after drift removal"
_MAY_MOVE = ("side", "time_s", "start_s", "end_s", "accepted", TRIAL_ORDER)  # when the drift is removed
_OF_STRIDES = ["stride_time_s", "swing_time_s", "stride_length_m", "duty_factor", "cadence_steps_min"]


def _each_foot(plates: np.ndarray, sides: np.ndarray) -> list[Mask]:
    return [(plates == plate) & (sides == side) for plate, side in dict.fromkeys(zip(plates, sides, strict=True))]


def _of_force(curves_n: Mapping[str, Array], sides: np.ndarray, durations_s: Array) -> dict[str, xr.Variable]:
    """The curves, and then the numbers that are read off them."""
    found = {name: variable(("cycle", "node"), own, "N", f"{name} force") for name, own in curves_n.items()}
    for component, curve_n in curves_n.items():
        if component == "mediolateral":
            found[component].attrs["sign_follows_foot"] = 1
            curve_n = mirrored(curve_n, sides)
        found |= of_curve(BY_COMPONENT[component], component, component, "N", curve_n, durations_s)
    for each in found.values():
        each.attrs["scales_with_weight"] = 1
    return found


def _timing(
    spans_s: Array, plates: np.ndarray, sides: np.ndarray, accepted: Mask, both_feet: Mask, speed_m_s: float
) -> dict[str, Array]:
    """A cycle of the total force of both feet lasts a step, and does not show when the foot lifts off."""
    durations_s, stride_s = spans_s[:, 1] - spans_s[:, 0], np.full(len(spans_s), np.nan)
    for own in _each_foot(plates, sides):
        stride_s[own] = stride_times_s(spans_s[own, 0], accepted[own])
    contact_s = np.where(both_feet, np.nan, durations_s)
    found = {"contact_time_s": contact_s, "stride_time_s": stride_s, "swing_time_s": stride_s - contact_s}
    if both_feet.size and both_feet.all():
        found = {"stride_time_s": stride_s}
    # Along a walkway the feet may not be known, but the next plate takes the other one.
    feet = sides if (sides != "").any() else plates
    found |= stance_timing(spans_s[:, 0], contact_s, stride_s, feet, accepted)
    if both_feet.any():
        found["step_time_s"] = np.where(both_feet, durations_s, found.get("step_time_s", np.nan))
    return found | lengths_at(stride_s, speed_m_s, found.get("step_time_s"))


def _of_gait(
    curves_n: Mapping[str, Array],
    signal: xr.Dataset,
    impact_n: Array | None,
    on_plate: Indices,
    stances: Stances,
    times_s: Mapping[str, Array],
    gait: str,
) -> dict[str, Array]:
    """The measures of one foot's vertical force that belong to walking, or to running."""
    rate_hz = signal.attrs["sampling_rate_hz"]
    if gait == "walking":
        force_n = vertical_of(signal, signal.variables["plate"].values)
        return of_walking(curves_n["vertical"], force_n, on_plate, stances, rate_hz)
    found = {} if impact_n is None else of_impacts(impact_n, on_plate, stances, rate_hz)
    if "flight_time_s" in times_s:
        stiffness_n_m = vertical_stiffness(curves_n["vertical"], times_s["contact_time_s"], times_s["step_time_s"])
        found["vertical_stiffness_kn_m"] = stiffness_n_m / 1000
    return found


def stance_cycles(stances: xr.Dataset, signal: xr.Dataset, gait: str = "", impact_n: Array | None = None) -> xr.Dataset:
    """A cycle for each stance of a `segment` artifact, plate by plate, with its curves and numbers.

    With `gait`, they include that gait's own measures. A runner's impacts are measured in `impact_n`, if it is given.
    """
    listed = {name: each.values for name, each in stances.variables.items()}
    real = listed["first_sample"] >= 0
    on_plate, numbers = np.nonzero(real)
    plates, sides, accepted = listed["plate"][on_plate], listed["side"][real], listed["accepted"][real]
    samples = np.column_stack([listed["first_sample"][real], listed["last_sample"][real]])
    spans_s, nodes = signal.variables["time"].values[samples], stances.sizes["node"]

    curves_n, durations_s = cut_out(signal, plates, spans_s, nodes), spans_s[:, 1] - spans_s[:, 0]
    both_feet, speed_m_s = listed["both_feet"][on_plate], stances.attrs.get("speed_m_s", np.nan)
    measures = _of_force(curves_n, sides, durations_s)
    times_s = _timing(spans_s, plates, sides, accepted, both_feet, speed_m_s)
    of_one_foot = {}
    if gait and not both_feet.all():
        of_one_foot = _of_gait(curves_n, signal, impact_n, on_plate, Stances(*samples.T), times_s, gait)
    if "anteroposterior" in curves_n and not both_feet.all():
        usual, signs = forward_signs(curves_n["anteroposterior"], curves_n["vertical"])
        if usual:
            of_one_foot |= fore_aft_impulses(signs[:, None] * curves_n["anteroposterior"], durations_s)
            for name, label in FORE_AFT_LABELS[usual].items():
                measures[name].attrs["long_name"] = label
    unusable = both_feet | np.isnan(curves_n["vertical"][:, 0])
    measures |= of_force({name: np.where(unusable, np.nan, each) for name, each in of_one_foot.items()})
    measures |= timing(times_s)
    cycles = model.new_cycles(
        len(plates),
        measures,
        trial=stances.attrs.get("trial", ""),
        plate=plates,
        side=sides,
        cycle_number=numbers + 1,
        start_s=spans_s[:, 0],
        end_s=spans_s[:, 1],
        accepted=accepted,
        reason=listed["reason"][real],
    )
    about = {name: stances.attrs[name] for name in (*INHERITED, "trial") if name in stances.attrs} | {
        "plates": json.dumps(listed["plate"].tolist()),
        "both_feet": listed["both_feet"].astype(np.int8),
        "stored_as": "force",
        "stored_rounded": 1,
        "notes": json.dumps([*active_peak_notes(curves_n["vertical"][accepted])] if gait == "running" else []),
    }
    return cycles.assign_coords(node=model.node_coordinate(nodes, "stance")).assign_attrs(about)


def pooled_cycles(trials: Sequence[xr.Dataset]) -> xr.Dataset:
    """The cycles of overground trials, whose time is counted in trials. They are too short to hold strides."""
    parts, numbers = [], model.trial_numbers([each.attrs["trial"] for each in trials])
    for number, trial in zip(numbers, trials, strict=True):
        cycles = trial.drop_vars(_OF_STRIDES, errors="ignore")
        places, accepted = np.full(cycles.sizes["cycle"], np.nan), cycles["accepted"].values
        for own in _each_foot(cycles["plate"].values, cycles["side"].values):
            places[own & accepted] = number + _NEXT_CONTACT * np.arange(np.sum(own & accepted))
        parts.append(cycles.assign_coords({TRIAL_ORDER: model.trial_order(places)}))
    plates = dict.fromkeys(plate for each in parts for plate in json.loads(each.attrs["plates"]))
    pooled = model.joined(parts).assign_attrs(plates=json.dumps(list(plates)))
    del pooled.attrs["trial"]
    return pooled


def pooled_notes(trials: Sequence[xr.Dataset]) -> list[str]:
    pooled = f"{len(trials)} overground trials were pooled in their order, so time is counted in trials."
    return [pooled, *(f"Trial {each.attrs['trial']}: {note}" for each in trials for note in notes_of(each))]


def _counterparts(recorded: xr.Dataset, corrected: xr.Dataset) -> Indices:
    """For each corrected stance, the recorded one that holds its middle, or -1. None is taken twice."""
    rows, middles_s = np.full(corrected.sizes["cycle"], -1), corrected["time_s"].values
    places = [
        np.char.add(np.char.add(each["trial"].values, "/"), each["plate"].values) for each in (recorded, corrected)
    ]
    for place in np.unique(places[0]):
        ours, theirs = np.flatnonzero(places[0] == place), np.flatnonzero(places[1] == place)
        before = np.searchsorted(recorded["start_s"].values[ours], middles_s[theirs], side="right") - 1
        inside = (before >= 0) & (middles_s[theirs] <= recorded["end_s"].values[ours[before]])
        taken, first = np.unique(before[inside], return_index=True)
        rows[theirs[inside][first]] = ours[taken]
    return rows


def with_drift_removed(recorded: xr.Dataset, corrected: xr.Dataset) -> xr.Dataset:
    """Add each measure as it is after drift removal, under a name that ends in `_aerial`.

    Stances that were found above a fixed threshold move with the drift. They then get coordinates of their own, and
    one that only drift removal reveals becomes a further cycle.
    """
    rows = _counterparts(recorded, corrected)
    if (new := rows < 0).any():
        labels = {name: corrected[name].values[new] for name in ("trial", "plate")}
        added = model.new_cycles(new.sum(), {}, cycle_number=0, accepted=False, reason=_ONLY_AFTER_REMOVAL, **labels)
        rows[new] = recorded.sizes["cycle"] + np.arange(new.sum())
        recorded = model.joined([recorded, added])

    def placed(name: str) -> xr.Variable:
        own = corrected.variables.get(name, recorded.variables[name])
        values = model.missing_like(own, recorded.sizes["cycle"])
        if name in corrected.variables:
            values[rows] = own.values
        return xr.Variable(own.dims, values, own.attrs)

    moving = [name for name in _MAY_MOVE if name in corrected.coords]
    measures = {str(name) + AERIAL: placed(str(name)) for name in recorded.data_vars}
    kept, accepted = placed("accepted").values, recorded["accepted"].values
    in_place = all(np.array_equal(recorded[name].values[rows], corrected[name].values) for name in _MAY_MOVE[:4])
    if not in_place or (kept & ~accepted).any():
        return recorded.assign(measures).assign_coords({name + AERIAL: placed(name) for name in moving})
    for each in measures.values():
        each.values[accepted & ~kept] = np.nan
    return recorded.assign(measures)
