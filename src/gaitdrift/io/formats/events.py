"""The events that a file marks, and the gait events among them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from string import digits

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.table import ArrayTable, Hints, Table
from gaitdrift.io.readers.names import key_of

Event = tuple[tuple[str, str], float]  # a context, such as Left or General, with a label; and a time in s
Contacts = dict[str, Array]  # times in s, for "left", "right", or "" where the file names no foot

_CONTACT = "footstrike|heelstrike|initialcontact|footcontact|heelcontact|touchdown|footon|strike|hs|fs|ic|td|on"
_LABEL = re.compile(rf"(?:general)?(left|right|l|r)?({_CONTACT})(left|right|l|r)?")
_OFF = "footoff|toeoff|liftoff|takeoff|finalcontact|terminalcontact|to|fo|tc|off"
_OTHER_LABEL = re.compile(rf"(?:general)?(left|right|l|r)?({_OFF}|contact)(left|right|l|r)?")


def contact_label(label: str) -> tuple[str, str] | None:
    """The foot and the kind of contact in `Left Foot Strike`, `RHS` or `heel_strike_r`."""
    found = _LABEL.fullmatch(key_of(label))
    if not found or len(found[0]) < 3:  # a bare `fs` is a rate
        return None
    return {"l": "left", "r": "right", "": ""}[(found[1] or found[3] or "")[:1]], found[2]


def gait_event(label: str) -> tuple[str, str, str] | None:
    """The foot, the event (`contact` or `off`) and the word for it, in a label such as `RHS` or `Left Foot Off`."""
    if contact := contact_label(label):
        return contact[0], "contact", contact[1]
    if found := _OTHER_LABEL.fullmatch(key_of(label)):
        side = {"l": "left", "r": "right", "": ""}[(found[1] or found[3] or "")[:1]]
        return side, "contact" if found[2] == "contact" else "off", found[2]
    return None


def contacts_among(events: Iterable[Event]) -> Contacts:
    """Of times with their context and label. Of two kinds, such as `RHS` and `RON`, the commoner counts."""
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    for (context, label), time_s in events:
        if (kind := contact_label(context + label) or contact_label(label)) and np.isfinite(time_s):
            times[kind].append(time_s)
    # The same kind for both feet, since kinds differ by some milliseconds.
    counts = {kind: sum(len(each) for key, each in times.items() if key[1] == kind) for _, kind in sorted(times)}
    commonest = max(counts, key=counts.__getitem__, default="")
    return {side: np.unique(each) for (side, kind), each in times.items() if kind == commonest}


def event_table(path: Path, hints: Hints, events: list[Event]) -> Table:
    """The events that a file lists beside its signals, a row each. `RHS1` and `RHS2` are both `RHS`."""
    contexts = [context for (context, _), _ in events]
    labels = [label.rstrip(digits) if gait_event(label.rstrip(digits)) else label for (_, label), _ in events]
    columns = [np.array([at_s for _, at_s in events]), np.array(contexts, dtype=str), np.array(labels, dtype=str)]
    return ArrayTable(path, hints, ["time", "context", "label"], ["s"], beside_signals=True, columns=columns)
