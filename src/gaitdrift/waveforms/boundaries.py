"""Where the cycles of one leg start and end in a continuous recording. Times are in s from its first sample."""

from dataclasses import dataclass, field

import numpy as np

from gaitdrift.arrays import Array, Mask, moving_median
from gaitdrift.io.readers.continuous import periods_in
from gaitdrift.signals.pace import off_pace
from gaitdrift.signals.periods import cycle_marks

ODD_LENGTH = "much longer or shorter than its neighbours"
UNLIKE = "unlike the other cycles"
_USUAL_LENGTH = (0.7, 1.4)  # beside the neighbours' median
_NEAR = 0.2  # of a cycle: a foot lands this near to where its knee is straightest after the swing
_IN_STEP = 0.85  # length of the mean of the contacts' phases
_NAMED = ("left", "right")


class NoCyclesError(ValueError):
    """Says why a trial cannot be cut."""


@dataclass(frozen=True)
class Boundaries:
    """A cycle runs from each time to the next. It is left out if it has a reason."""

    times_s: Array
    reasons: np.ndarray
    notes: list[str] = field(default_factory=list)


def _odd_lengths(times_s: Array, knee: Boundaries | None = None) -> Mask:
    """Which cycles are not one stride. A sudden change of pace is believed only if the `knee` shows it too."""
    lengths_s = np.diff(times_s)
    if lengths_s.size < 3:  # too few for a median; a missed contact is likelier than one too many
        return lengths_s > _USUAL_LENGTH[1] * lengths_s.min()
    odd = off_pace(lengths_s)
    if knee is not None:
        odd &= np.abs(np.diff(np.interp(times_s, knee.times_s, np.arange(knee.times_s.size))) - 1) > _NEAR
    ratio = lengths_s[~odd] / moving_median(lengths_s[~odd], 9)
    odd[~odd] = (ratio < _USUAL_LENGTH[0]) | (ratio > _USUAL_LENGTH[1])
    return odd


def by_period(guide: Array, rate_hz: float, *, is_knee: bool) -> Boundaries:
    """Find the cycles of a signal that repeats once in each stride, without any events."""
    if (periods := periods_in(guide, rate_hz, is_knee=is_knee)) is None:
        raise NoCyclesError("the curve does not repeat")
    marks = cycle_marks(guide, periods, is_knee=is_knee)
    if marks.at.size < 2:
        raise NoCyclesError("it holds no whole cycle")
    times_s = marks.at / rate_hz
    return Boundaries(times_s, np.select([~marks.alike, _odd_lengths(times_s)], [UNLIKE, ODD_LENGTH], ""))


def _phases(contacts_s: Array, knee: Boundaries) -> Array:
    """Of the contacts that lie in the knee's sound cycles, as angles."""
    phases = np.interp(contacts_s, knee.times_s, np.arange(knee.times_s.size), left=np.nan, right=np.nan)
    phases = phases[np.isfinite(phases)]
    return 2 * np.pi * phases[np.append(knee.reasons, "")[phases.astype(int)] == ""]


def _distance(contacts_s: Array, knee: Boundaries) -> float:
    """The median distance from a contact to the knee's nearest boundary, in cycles."""
    phases = _phases(contacts_s, knee)
    return float(np.median(np.arccos(np.cos(phases))) / (2 * np.pi)) if phases.size else np.nan


def _foot(feet: dict[str, Array], side: str, knee: Boundaries | None, *, marked: bool) -> tuple[str, list[str]]:
    """Choose the foot whose contacts belong to this leg. A knee angle shows that, and whether the clocks agree."""
    distances = {foot: _distance(times_s, knee) for foot, times_s in feet.items()} if knee else {}
    distances = {foot: distance for foot, distance in distances.items() if np.isfinite(distance)}
    nearest = min(distances, key=distances.__getitem__, default=None)
    apart = "The contacts lie {:.0f} % of a cycle from where the knee straightens after its swing. Check their {}."
    if side in feet and distances.get(side, 0) <= _NEAR:
        return side, []
    if side in feet and (marked or nearest is None or distances[nearest] > _NEAR):
        return side, [apart.format(100 * distances[side], "side" if marked else "clock, and their side")]
    if nearest is not None and distances[nearest] <= _NEAR:
        cause = f"The {side} knee fits the contacts of the force's {nearest} foot, so those were taken."
        return nearest, [f"{cause} Check the sides, and the two clocks."] if side and nearest in _NAMED else []
    if nearest is None and not side and "right" in feet:
        return "right", ["The curve's name gives no side, so the right foot's contacts were taken."]
    if marked and list(feet) == [""]:
        return "", []
    if side and set(feet) <= set(_NAMED):
        raise NoCyclesError(f"there are fewer than two contacts of the {side} foot")
    cure = "Call the belts left and right under `plates`"
    raise NoCyclesError(f"the feet are not named, and no knee angle shows which contacts are this leg's. {cure}")


def by_contacts(
    times_s: Array, feet: np.ndarray, doubts: np.ndarray, side: str, knee: Boundaries | None, *, marked: bool
) -> Boundaries:
    """From the contacts of both feet: `marked` in the file, or found in force. `knee` is this leg's, `by_period`."""
    rows = {str(foot): np.flatnonzero(feet == foot) for foot in np.unique(feet)}
    rows = {foot: own[np.argsort(times_s[own])] for foot, own in rows.items() if own.size > 1}
    if not rows:
        raise NoCyclesError("no foot has two contacts within it")
    foot, notes = _foot({foot: times_s[own] for foot, own in rows.items()}, side, knee, marked=marked)
    times_s, is_doubtful = times_s[rows[foot]], doubts[rows[foot]] != ""
    if knee is not None:
        own_s, knee_s = np.median(np.diff(times_s)), np.median(np.diff(knee.times_s))
        if not _USUAL_LENGTH[0] < own_s / knee_s < _USUAL_LENGTH[1]:
            raise NoCyclesError(f"the contacts are {own_s:.2f} s apart, but the knee repeats every {knee_s:.2f} s")
        phases = _phases(times_s, knee)
        if not marked and phases.size and abs(np.exp(1j * phases).mean()) < _IN_STEP:
            raise NoCyclesError(
                "the contacts do not keep step with the knee, so they are of another trial or their rate is wrong"
            )
    faults = {
        "a contact's time is in doubt": is_doubtful[:-1] | is_doubtful[1:],
        ODD_LENGTH: _odd_lengths(times_s, knee),
    }
    return Boundaries(times_s, np.select(list(faults.values()), list(faults), ""), notes)
