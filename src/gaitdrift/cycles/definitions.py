"""The measures that have a fixed name: each one's label, unit, definition and source. docs/measures.md lists them."""

from collections.abc import Collection
from typing import NamedTuple

from gaitdrift.errors import did_you_mean


class Defined(NamedTuple):
    label: str
    units: str  # N becomes BW (body weights) where the masses are known
    definition: str = ""  # completes "The <label> is ..."
    source: str = ""  # a key of `SOURCES`
    often_absent: bool = False  # whether sound steps may lack it


# Those that follow from gait events alone.
OF_EVENTS = {
    "contact_time_s": Defined("contact time", "s", "the time from a foot's contact to its lift-off", "Whittle 2007"),
    "step_time_s": Defined("step time", "s", "the time from a foot's contact to the other foot's next contact"),
    "cycle_time_s": Defined("cycle time", "s"),
    "stride_time_s": Defined("stride time", "s", "the time from a foot's contact to its next", "Whittle 2007"),
    "swing_time_s": Defined("swing time", "s", "stride time less contact time", "Whittle 2007"),
    "double_support_s": Defined(
        "double support time", "s", "the time from a foot's contact to the other foot's lift-off", "Whittle 2007"
    ),
    "flight_time_s": Defined(
        "flight time", "s", "the time from a foot's lift-off to the other foot's contact", "Morin et al. 2005"
    ),
    "duty_factor": Defined("duty factor", "1", "contact time divided by stride time", "Alexander & Jayes 1980"),
    "cadence_steps_min": Defined("cadence", "steps/min", "120 divided by stride time in seconds", "Whittle 2007"),
    "step_length_m": Defined("step length", "m", "step time multiplied by speed", "Cavanagh & Kram 1989"),
    "stride_length_m": Defined("stride length", "m", "stride time multiplied by speed", "Cavanagh & Kram 1989"),
    "stride_speed_m_s": Defined("stride speed", "m/s"),
}
OF_FORCE = {
    "impact_peak": Defined(
        "impact peak",
        "N",
        "the first peak of vertical force within the first 30 % of stance, for steps with such a peak before the "
        "active peak",
        "Cavanagh & Lafortune 1980",
        often_absent=True,
    ),
    "loading_rate": Defined(
        "loading rate",
        "N/s",
        "the mean slope of vertical force between 20 and 80 % of its first peak",
        "Milner et al. 2006",
    ),
    "peak_loading_rate": Defined(
        "peak loading rate", "N/s", "the steepest slope between 20 and 80 % of the first peak", "Milner et al. 2006"
    ),
    "vertical_stiffness_kn_m": Defined(
        "vertical stiffness",
        "kN/m",
        "peak vertical force divided by the fall of the centre of mass during stance, found by integrating "
        "the force twice",
        "McMahon & Cheng 1990",
    ),
    "first_peak": Defined(
        "first peak of vertical force", "N", "its maximum in the first half of stance", "Chao et al. 1983", True
    ),
    "valley": Defined("valley of vertical force", "N", "its minimum between the two peaks", "Chao et al. 1983", True),
    "second_peak": Defined(
        "second peak of vertical force", "N", "its maximum in the second half of stance", "Chao et al. 1983", True
    ),
    "braking_impulse": Defined(
        "braking impulse", "N s", "the time integral of the backward force, as a positive number", "Munro et al. 1987"
    ),
    "propulsive_impulse": Defined(
        "propulsive impulse", "N s", "the time integral of the forward force", "Munro et al. 1987"
    ),
}
DEFINED = OF_EVENTS | OF_FORCE
# The field's names for measures that have another one here. The nearest spelling would suggest a different measure.
_KNOWN_AS = {
    "active_peak": 'The active peak is called "vertical_peak".',
    "braking_peak": 'The braking peak is called "anteroposterior_trough" if your plates count braking as negative.',
    "propulsive_peak": 'The propulsive peak is called "anteroposterior_peak" if your plates count braking as negative.',
}

SOURCES = {
    "Alexander & Jayes 1980": "Alexander RM, Jayes AS (1980). Fourier analysis of forces exerted in walking and "
    "running. Journal of Biomechanics 13, 383-390.",
    "Cavanagh & Kram 1989": "Cavanagh PR, Kram R (1989). Stride length in distance running: velocity, body dimensions, "
    "and added mass effects. Medicine and Science in Sports and Exercise 21, 467-479.",
    "Cavanagh & Lafortune 1980": "Cavanagh PR, Lafortune MA (1980). Ground reaction forces in distance running. "
    "Journal of Biomechanics 13, 397-406.",
    "Chao et al. 1983": "Chao EY, Laughman RK, Schneider E, Stauffer RN (1983). Normative data of knee joint motion "
    "and ground reaction forces in adult level walking. Journal of Biomechanics 16, 219-233.",
    "McMahon & Cheng 1990": "McMahon TA, Cheng GC (1990). The mechanics of running: how does stiffness couple with "
    "speed? Journal of Biomechanics 23 (Suppl. 1), 65-78.",
    "Milner et al. 2006": "Milner CE, Ferber R, Pollard CD, Hamill J, Davis IS (2006). Biomechanical factors "
    "associated with tibial stress fracture in female runners. Medicine and Science in Sports and Exercise 38, "
    "323-328.",
    "Morin et al. 2005": "Morin JB, Dalleau G, Kyröläinen H, Jeannin T, Belli A (2005). A simple method for measuring "
    "stiffness during running. Journal of Applied Biomechanics 21, 167-180.",
    "Munro et al. 1987": "Munro CF, Miller DI, Fuglevand AJ (1987). Ground reaction forces in running: a "
    "reexamination. Journal of Biomechanics 20, 147-155.",
    "Whittle 2007": "Whittle MW (2007). Gait Analysis: An Introduction, 4th edition. Butterworth-Heinemann.",
    "Willy et al. 2008": "Willy RW, Pohl MB, Davis IS (2008). Calculation of vertical load rates in the absence of "
    "vertical impact peaks. North American Congress on Biomechanics, Ann Arbor.",
}


def which_measure(name: str, measures: Collection[str]) -> str:
    """What to tell a user who names a measure that the dataset lacks."""
    if name in _KNOWN_AS and "vertical_peak" in measures:
        return _KNOWN_AS[name]
    if name in DEFINED and not DEFINED.keys().isdisjoint(measures):
        return f"docs/measures.md says what it needs. This dataset has: {', '.join(measures)}."
    return did_you_mean(name, measures)
