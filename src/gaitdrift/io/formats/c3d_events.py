"""The foot contacts and other events that a C3D file marks, in its EVENT group and in its header."""

from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from string import digits

import numpy as np

from gaitdrift.arrays import Array, Mask
from gaitdrift.io.formats.c3d_file import C3d, open_c3d
from gaitdrift.io.formats.events import Contacts, Event, contacts_among, event_table
from gaitdrift.io.formats.table import Hints, Table

_SAME_CONTACT_S = 0.1  # two marks of one foot that are closer than this are one contact


def _group_events(c3d: C3d) -> list[Event]:
    """The context, the label and the time of each event in the EVENT group."""
    stamps = c3d.numbers("EVENT", "TIMES")
    times_s = 60 * stamps[:-1:2] + stamps[1::2]
    labels = c3d.texts("EVENT", "LABELS")
    used = int(c3d.numbers("EVENT", "USED").sum()) if c3d.parameter("EVENT", "USED").size else times_s.size
    if used == c3d.parameter("EVENT", "TIMES").size // 2:  # it may count only those before TIMES2
        used = times_s.size
    if used > (held := min(times_s.size, len(labels))):
        c3d.notes.append(f"EVENT:USED counts {used} events, but the file holds only {held}. The others are lost.")
    names = zip_longest(c3d.texts("EVENT", "CONTEXTS"), labels, fillvalue="")
    return list(zip(names, times_s[:used].tolist(), strict=False))


def _in_group(c3d: C3d) -> Contacts:
    return contacts_among(((context, label.rstrip(digits)), at_s) for (context, label), at_s in _group_events(c3d))


def read_c3d_events(path: Path, hints: Hints) -> Table:
    """All events of a C3D file, a row each, in s since frame 1. The header's count only if the group has none."""
    c3d = open_c3d(path)
    events = _group_events(c3d) or [(("", label), at_s + c3d.start_s) for label, at_s in c3d.header_events]
    return replace(event_table(path, hints, events), notes=c3d.notes, start_s=c3d.start_s)


def _is_among(times_s: Array, known_s: Array | None) -> Mask:
    distances_s = np.abs(np.subtract.outer(times_s, [] if known_s is None else known_s))
    return np.asarray((distances_s < _SAME_CONTACT_S).any(axis=1))


def _in_header(c3d: C3d, known: Contacts, end_s: float) -> Contacts:
    """The header's contacts, such as `RHS1` and `RHS2`, on the EVENT group's clock.

    The specification counts their times from the first frame in the file. Some programs count from frame 1, as the
    EVENT group does. In a cropped trial that shows where they then repeat the group's, or fall inside the recording.
    """
    found = contacts_among((("", label.rstrip(digits)), time_s) for label, time_s in c3d.header_events)
    if not found or not c3d.start_s:
        return found

    def fit(shift_s: float) -> tuple[int, int]:
        times_s = np.concatenate(list(found.values())) + shift_s
        inside = (times_s > c3d.start_s - _SAME_CONTACT_S) & (times_s < end_s + _SAME_CONTACT_S)
        repeated = [
            np.isclose(at + shift_s, known.get(side, []), 0, 1e-3).any() for side in found for at in found[side]
        ]
        return int(inside.sum()), int(np.sum(repeated))

    shift_s = max(c3d.start_s, 0.0, key=fit)
    origin = "that start, as C3D specifies" if shift_s else "frame 1, which fits them better"
    c3d.notes.append(f"The trial starts at {c3d.start_s:g} s. The events in its header were timed from {origin}.")
    return {side: times_s + shift_s for side, times_s in found.items()}


def foot_contacts(c3d: C3d) -> Contacts:
    """Each foot's contacts, in s since frame 1. The header may repeat the EVENT group's, or add to them."""
    contacts = _in_group(c3d)
    end_s = c3d.start_s + c3d.frame_count / (c3d.point_rate_hz or np.inf)
    for side, times_s in _in_header(c3d, contacts, end_s).items():
        if side or not contacts.keys() - {""}:  # a contact of no foot adds nothing to those that name one
            contacts[side] = np.union1d(contacts.get(side, []), times_s[~_is_among(times_s, contacts.get(side))])
    return contacts
