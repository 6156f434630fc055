"""Column names and units as people write them."""

import re
import unicodedata

STANDARD_GRAVITY = 9.80665

# For each quantity, a unit's size in the unit that artifacts use. Force per body mass is in N/kg.
TIME_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
FORCE_N = {"N": 1.0, "kN": 1e3, "lbf": 4.4482216152605, "kgf": STANDARD_GRAVITY}
FORCE_N_PER_KG = {"BW": STANDARD_GRAVITY, "%BW": STANDARD_GRAVITY / 100, "N/kg": 1.0}
ACCELERATION_G = {"g": 1.0, "m/s2": 1 / STANDARD_GRAVITY, "mg": 1e-3, "mm/s2": 1e-3 / STANDARD_GRAVITY}
LENGTH_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SPEED_M_S = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "cm/s": 0.01, "mm/s": 0.001}
MASS_KG = {"kg": 1.0, "lbf": 0.45359237, "N": 1 / STANDARD_GRAVITY}

# The keys of the names that label columns go by.
SUBJECT = {"subject", "subjectid", "subj", "sub", "participant", "participantid", "patient", "proband"}
CONDITION = {"condition", "cond", "conditionid", "bedingung"}
TRIAL = {"trial", "trialid", "trialno", "trialnumber", "repetition", "rep", "versuch"}
FEET = {"left": "l|lt|left|links|gauche", "right": "r|rt|right|rechts|droite?"}

_OTHER_SPELLINGS = {
    "s": "sec secs second seconds sek",
    "ms": "msec millis millisecond milliseconds",
    "us": "μs usec microseconds",
    "ns": "nanoseconds",
    "min": "minutes",
    "frames": "frame sample samples #",
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "lbf": "lb lbs pound pounds",
    "kg": "kgs kilo kilos kilogram kilograms",
    "BW": "xbw bodyweight bodyweights n/bw",
    "%BW": "%bodyweight",
    "g": "gs g's",
    "m/s2": "m/s/s ms-2 m.s-2 ms2 mps2 m_s2 m/sec2",
    "mm/s2": "mm/s/s",
    "m": "meter meters metre metres",
    "m/s": "m_s mps ms-1 m.s-1 m/sec",
    "km/h": "kmh kph km_h km/hr",
    "cm/s": "cm/sec cm_s",
    "deg": "° degree degrees",
    "rad": "radians",
    "V": "volt volts",
    "uV": "μv",
    "Nm": "n.m n-m n*m",
    "Nmm": "n.mm n-mm mm.n",
    "deg/s": "d/s °/s dps",
    "%": "percent pct",
}
_KNOWN = [*TIME_S, *FORCE_N, *FORCE_N_PER_KG, *ACCELERATION_G, *LENGTH_M, *SPEED_M_S, *MASS_KG, "mV", "rad/s", "Hz"]
_SPELLINGS = {unit.casefold(): unit for unit in _KNOWN} | {
    spelling: unit for unit, others in _OTHER_SPELLINGS.items() for spelling in (unit.casefold(), *others.split())
}
_BRACKETED = re.compile(r"(.*\S)\s*[(\[\uff08\uff3b]([^()\[\]]*)[)\]\uff09\uff3d]")


def key_of(name: str) -> str:
    """What is left of a name without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def numbered(*names: str) -> set[str]:
    """The keys of columns that number something: `Bout`, `bout_no`, `BoutID` and so on."""
    return {name + ending for name in names for ending in ("", "number", "no", "nr", "n", "num", "id", "index")}


# The keys of columns that change when a new walk starts.
RECORDS = numbered("record", "testrecord", "walk", "test", "session", "recording", "file") | {"filename"}


def words_of(name: str) -> list[str]:
    """`LeftFz1` gives left, fz, 1."""
    spaced = re.sub(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def unit_of(text: str) -> str:
    """The usual spelling of a unit, or "" if it is not one."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("·", ".").replace("m s", "m/s")
    return _SPELLINGS.get(re.sub(r"^\W*in\s+|[\s^()\[\]]|\*\*", "", plain), "")


def split_unit(name: str) -> tuple[str, str]:
    """The name proper and the unit of `Fz (kN)`, `Fz [kN]`, `Fz_kN`, `Fz/kN` or `Fz in kN`."""
    if bracketed := _BRACKETED.fullmatch(name):
        return (bracketed[1], unit) if (unit := unit_of(bracketed[2])) else (name, "")
    for separator in re.finditer(r"(?<=\w)[\s_/,.]+", name[:200]):
        # `_min` is more often a minimum, `_in` no inch, `_V` vertical, and `Sub Frame` a name.
        if (unit := unit_of(name[separator.end() :])) and unit not in ("min", "in", "ft", "V", "frames"):
            return name[: separator.start()], unit
    return name, ""


def side_of(label: str) -> str:
    """`left` or `right` for their usual spellings, and otherwise ""."""
    return next((side for side, words in FEET.items() if re.fullmatch(rf"({words})(foot|leg)?", key_of(label))), "")


FASTEST_M_S = 12.5  # nobody runs faster
