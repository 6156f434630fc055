"""The contacts on each plate of a recording: where they are, whose they are, and which to distrust."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.options.settings import Settings
from gaitdrift.signals import feet
from gaitdrift.signals.floor import plate_floor
from gaitdrift.signals.levels import envelope, smoothed
from gaitdrift.signals.quality import CROSSOVER, GAP, flag_stances, on_two_plates
from gaitdrift.signals.stances import Stances, find_contacts, find_stances, is_ringing, register
from gaitdrift.signals.total_force import foot_strikes

UNKNOWN_FOOT = "its foot cannot be told"
OTHER_WAY = "goes the other way"
_FEWEST_IN_TURN = 4
_CLEAR_LEAN = 0.02  # a walker's foot pushes the body inward with about 0.05 of its load
_CLEAR_BRAKING = 0.04


@dataclass
class Contacts:
    """One plate's. With `both_feet` it is never unloaded, and they are steps of the total force."""

    stances: Stances
    load_n: Array  # the vertical force above the floor
    floor_n: Array | None
    both_feet: bool = False
    sides: list[str] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)


def _raw(raw: xr.Dataset, plate: str, component: str) -> Array:
    components = list(raw.component.values)
    if component not in components:
        return np.full(raw.sizes["time"], np.nan)
    return raw.force.values[list(raw.plate.values).index(plate), components.index(component)]


def _found(vertical_n: Array, floor_n: Array | None, rate_hz: float, settings: Settings) -> Contacts:
    options = {"threshold_n": settings.stance.threshold_n, "extend": settings.stance.extend}
    if settings.stance.above == "zero" or np.isnan(vertical_n).all():
        return Contacts(find_stances(vertical_n, **options), vertical_n, floor_n)  # type: ignore[arg-type]
    if floor_n is None and settings.gait == "walking":
        strikes = foot_strikes(vertical_n, rate_hz)
        return Contacts(Stances(strikes[:-1], strikes[1:]), vertical_n, None, both_feet=strikes.size > 1)
    load_n = vertical_n - (envelope(vertical_n, rate_hz) if floor_n is None else floor_n)
    return Contacts(find_contacts(load_n, rate_hz, **options), load_n, floor_n)  # type: ignore[arg-type]


def _sideways(raw: xr.Dataset, plate: str, found: Contacts) -> tuple[Array, Array]:
    """Each contact's centre of pressure in m, and its sideways force over its load. NaN where not recorded."""
    load_n = register(np.maximum(found.load_n, 0), found.stances)
    lean = register(_raw(raw, plate, "mediolateral"), found.stances).sum(axis=1) / load_n.sum(axis=1)
    if "cop_right" not in raw:
        return lean * np.nan, lean
    cop_m = register(np.nan_to_num(raw.cop_right.sel(plate=plate).values.astype(float)), found.stances)
    # Under a light load the centre of pressure is noise.
    weights = np.where(load_n > 0.3 * load_n.max(axis=1, keepdims=True), load_n, 0)
    return np.where(cop_m.any(axis=1), np.sum(cop_m * weights, axis=1) / weights.sum(axis=1), np.nan), lean


def _give_sides(plates: dict[str, Contacts], raw: xr.Dataset, settings: Settings) -> None:
    rate_hz, named = raw.sampling_rate_hz, dict(zip(raw.plate.values, raw.get("side", raw.plate).values, strict=True))
    belts = {}
    for plate, found in plates.items():
        stances, (cop_m, lean) = found.stances, _sideways(raw, plate, found)
        steps = ~is_ringing(found.load_n, stances, rate_hz)
        starts_s, contact_s = stances.first[steps] / rate_hz, (stances.last - stances.first)[steps] / rate_hz
        sides = np.full(len(stances), named[plate] if named[plate] in ("left", "right") else "", dtype=object)
        if (found.both_feet and len(stances) >= _FEWEST_IN_TURN) or feet.alternate(starts_s, contact_s):
            sides[:] = ""
            sides[steps] = feet.tell_feet(starts_s, register(found.load_n, stances[steps]), cop_m[steps], lean[steps])
        elif len(stances) >= _FEWEST_IN_TURN and not sides[0]:
            belts[plate] = starts_s, cop_m[steps], lean[steps]
        elif settings.gait == "walking" and not sides.any():  # a walkway, where any foot may land
            sides[lean > _CLEAR_LEAN], sides[lean < -_CLEAR_LEAN] = "a", "b"
        found.sides = list(sides)
    if len(belts) == 2:
        for plate, side in zip(belts, feet.tell_belts(*belts.values()), strict=True):
            plates[plate].sides = [side] * len(plates[plate].stances)


def _other_way(shear_n: Array, load_n: Array) -> Mask:
    """The fewer of the stances, if some brake with one sign and some with the other, as on a walkway."""
    half = shear_n.shape[1] // 2
    braking = (shear_n[:, -half:].sum(axis=1) - shear_n[:, :half].sum(axis=1)) / load_n.sum(axis=1)
    signs = np.sign(np.nan_to_num(braking)) * (np.abs(braking) > _CLEAR_BRAKING)
    return signs == (-1 if signs.sum() >= 0 else 1)


def _reasons(found: Contacts, plate_n: xr.DataArray, others_n: Array, rate_hz: float, settings: Settings) -> list[str]:
    stances, sides, force_n = found.stances, np.array(found.sides, dtype=str), register(plate_n.values, found.stances)
    load_n, contact_s = register(found.load_n, stances), (stances.last - stances.first) / rate_hz
    reasons = np.full(len(stances), "", dtype=object)
    if "anteroposterior" in (components := list(plate_n.component.values)) and not found.both_feet:
        reasons[_other_way(force_n[components.index("anteroposterior")], load_n)] = OTHER_WAY
    reasons[on_two_plates(load_n, register(others_n, stances))] = CROSSOVER
    for side in np.unique(sides):
        own = sides == side
        reasons[own] = flag_stances(
            load_n[own],
            contact_s[own],
            list(reasons[own]),
            gait=settings.gait,
            crossover_fraction=settings.quality.crossover_fraction,
            stumble_fraction=settings.quality.stumble_fraction,
        )
    if len(stances) >= _FEWEST_IN_TURN and np.any(sides != ""):
        reasons[(sides == "") & (reasons == "")] = UNKNOWN_FOOT
    reasons[np.isnan(force_n[np.isfinite(plate_n.values).any(axis=1)].sum(axis=(0, 2)))] = GAP
    return list(reasons)


def contacts_of(signal: xr.Dataset, raw: xr.Dataset, settings: Settings) -> dict[str, Contacts]:
    """For each plate of the filtered force. `raw` shows the floor, and has the plates and axes that it lacks."""
    rate_hz = signal.sampling_rate_hz
    floors_n = {plate: plate_floor(_raw(raw, plate, "vertical"), rate_hz) for plate in raw.plate.values}
    plates = {
        plate: _found(vertical_n, floors_n[plate], rate_hz, settings)
        for plate, vertical_n in zip(signal.plate.values, signal.force.sel(component="vertical").values, strict=True)
    }
    with np.errstate(divide="ignore", invalid="ignore"):
        _give_sides(plates, raw, settings)
        for plate, found in plates.items():
            others_n = np.zeros(raw.sizes["time"])
            for other, floor_n in floors_n.items():
                if other != plate and np.isfinite(other_n := _raw(raw, other, "vertical")).any():
                    others_n += smoothed(other_n, rate_hz, 0.05) - (
                        envelope(other_n, rate_hz) if floor_n is None else floor_n
                    )
            found.reasons = _reasons(found, signal.force.sel(plate=plate), others_n, rate_hz, settings)
    return plates
