"""What the report and `check` say about a recording's contacts."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.cycles.time_used import TimeUsed, time_used
from gaitdrift.force.contacts import Contacts
from gaitdrift.io.readers.names import STANDARD_GRAVITY
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import listed
from gaitdrift.signals.pace import off_pace
from gaitdrift.signals.quality import CROSSOVER, GAP

PLAUSIBLE_WEIGHTS = (0.8, 1.2)
_FEWEST_FOR_A_RHYTHM = 5
_LONGEST_WAIT_S, _LONGEST_WAIT_STRIDES = 3.0, 3


def _without_stance(found: Contacts, rate_hz: float, from_s: float) -> list[str]:
    """The stretches in which a plate that is stepped on again and again is not."""
    first, last = found.stances.first / rate_hz, found.stances.last / rate_hz
    if first.size < _FEWEST_FOR_A_RHYTHM:
        return []
    longest_s = max(_LONGEST_WAIT_S, _LONGEST_WAIT_STRIDES * float(np.median(np.diff(first))))
    waits = zip(np.append(0, last), np.append(first, found.load_n.size / rate_hz), strict=True)
    return [f"{from_s + start:.1f} to {from_s + end:.1f} s" for start, end in waits if end - start > longest_s]


def time_used_by_foot(plates: Mapping[str, Contacts], accepted: Mask, times_s: Array) -> Iterator[TimeUsed]:
    """For each foot that lands on a plate stride after stride. An accepted stance stands for the stride that it starts.

    `accepted` is over (plate, stance). A plate in a walkway, which is stepped on now and then, gives nothing.
    """
    whole_s = np.array([[times_s[0], times_s[-1]]])
    for (plate, found), kept in zip(plates.items(), accepted, strict=True):
        sides = np.array(found.sides, dtype=str)
        for side in np.unique(sides[sides != ""] if any(found.sides) else sides):
            own = np.flatnonzero(sides == side)
            starts_s = times_s[found.stances.first[own]]
            strides_s = np.diff(starts_s)
            if own.size < _FEWEST_FOR_A_RHYTHM or np.median(strides_s) > _LONGEST_WAIT_S:
                continue
            off = off_pace(strides_s)
            usual_s = np.median(strides_s[~off])
            ends_s = starts_s + np.append(np.where(off, np.minimum(strides_s, usual_s), strides_s), usual_s)
            name = f"plate {plate}" + (f", foot {side}" if np.unique(sides).size > 1 else "")
            yield time_used(np.column_stack([starts_s, ends_s])[kept[own]], whole_s, name)


def _of_the_floor(found: Contacts, settings: Settings) -> Iterator[str]:
    if found.both_feet:
        yield (
            "it carries both feet, and is never unloaded. Its cycles are steps of the total force of both feet, each "
            "from one foot's landing to the other's; a step's side is the foot that lands."
        )
    elif found.floor_n is None:
        if len(found.stances) and settings.stance.above == "floor":
            yield "it never rests on a flat floor, so contacts were found above its lowest force. Check their edges."
    elif np.abs(found.floor_n).max() > settings.stance.threshold_n:
        low_n, high_n = np.rint([found.floor_n.min(), found.floor_n.max()]) + 0.0
        reads = f"{low_n:g} to {high_n:g} N" if high_n - low_n > 10 else f"{found.floor_n.mean():.0f} N"
        if settings.stance.above == "floor":
            yield f"unloaded, it reads {reads}. Contacts were found above that; only the variant aerial subtracts it."
        else:
            yield f"unloaded, it reads {reads}, which moves or hides stances as recorded. See stance.above."


def plate_remarks(found: Contacts, rate_hz: float, settings: Settings, from_s: float) -> Iterator[str]:
    count = len(found.stances)
    if np.isnan(found.load_n).all():  # the stage that left it so has said why
        return
    yield from _of_the_floor(found, settings)
    if not count:
        cure = "Check the vertical column and its units."
        yield f"no whole contact above {settings.stance.threshold_n:g} N in {found.load_n.size / rate_hz:.3g} s. {cure}"
    if waits := _without_stance(found, rate_hz, from_s):
        yield f"no stance in {listed(waits, 3)}."
    for reason, flagged in Counter(filter(None, found.reasons)).items():
        fate = "flagged but kept" if settings.quality.keep_flagged and reason != GAP else "left out"
        remark = f"{flagged} of {count} stances {fate} ({reason})."
        if reason == CROSSOVER and flagged > 0.8 * count:
            remark += " If one foot stands on both plates, sum them in `plates`, as in vertical: [Fz1, Fz2]."
        yield remark


def body_weights(plates: Mapping[str, Contacts], rate_hz: float, mass_kg: float) -> float:
    """The mean vertical force over a stride, in body weights. It must be 1. NaN without a rhythm to go by."""
    shares_n = []
    for found in plates.values():
        sides, sound = np.array(found.sides, dtype=str), np.array(found.reasons, dtype=str) == ""
        for side in np.unique(sides[sound]):
            stances, kept = found.stances[sides == side], sound[sides == side]
            strides = np.diff(stances.first)
            if kept.sum() >= _FEWEST_FOR_A_RHYTHM and np.median(strides) < _LONGEST_WAIT_S * rate_hz:
                impulses = [
                    found.load_n[a:b].sum() for a, b in zip(stances.first[kept], stances.last[kept], strict=True)
                ]
                shares_n.append(np.median(impulses) / np.median(strides))
    return float(2 * np.mean(shares_n) / (mass_kg * STANDARD_GRAVITY)) if shares_n else np.nan


def weight_remarks(weights: float, mass_kg: float) -> list[str]:
    if not (weights < PLAUSIBLE_WEIGHTS[0] or weights > PLAUSIBLE_WEIGHTS[1]):
        return []
    cure = "Check the plates' calibration, the units and the mass; a handrail or a harness lowers it."
    return [f"The mean vertical force is {weights:.2f} body weights (of {mass_kg:g} kg), where it must be 1. {cure}"]
