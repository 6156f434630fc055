"""A table of gait events: when each foot lands and when it leaves the ground."""

import json
from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.formats.events import gait_event
from gaitdrift.io.formats.held import HeldTable
from gaitdrift.io.formats.opening import hints_from, read_table, stamp_of
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.cycle_tables import refuse_several
from gaitdrift.io.readers.labels import label_columns, row_labels
from gaitdrift.io.readers.markers import EVENT_TIME, MARKER, Marks, marks_of_events
from gaitdrift.io.readers.names import split_unit
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

ROLES = ("left_contact", "left_off", "right_contact", "right_off")
_OPTIONS = ("table", "encoding", "decimal_mark", "missing_values")
_STRIDE_S = (0.3, 8.0)  # from a sprinter's to the slowest patient's
_HEADER_WORDS = frozenset({"onset", "time", "times", *EVENT_TIME} | MARKER - {"name", "comment", "description", "type"})


@lru_cache(maxsize=2)
def _whole(path: Path, _stamp: object, options: str, dataset: str) -> HeldTable:
    hints = hints_from(ReadOptions.of_job(json.loads(options)), dataset, header_words=_HEADER_WORDS)
    return HeldTable.of(read_table(path, hints, events=True))


def event_labels(table: Table, options: ReadOptions) -> dict[str, int]:
    """The columns that tell the recordings of one table apart.

    The `trial` or `condition` of a BIDS file describes single events, so they count only beside a subject's column,
    or where the study file names them.
    """
    columns = label_columns(table, options.columns)
    return {role: at for role, at in columns.items() if "subject" in columns or role in options.columns}


def open_events(path: Path, options: ReadOptions, dataset: str = "") -> Table:
    """The rows that have the labels in `options.rows`. A file may hold a whole study, so it is parsed once."""
    table = _whole(path, stamp_of(path), json.dumps({key: options.lookup(key) for key in _OPTIONS}), dataset)
    labels = row_labels(table, {k: at for k, at in event_labels(table, options).items() if k in options.rows})
    wanted = [np.array(labels[role]) == label for role, label in options.rows.items() if role in labels]
    return table.part(np.flatnonzero(np.all(wanted, axis=0)) if wanted else None)


def marks_in(table: Table, options: ReadOptions, markers: Collection[str] = ()) -> Marks:
    """All that a table of events marks. `markers` are looked for among the names of its columns too."""
    refuse_several(table, event_labels(table, options))
    if len(trials := sorted(set(table.trials) - {""})) > 1:
        raise table.fault(f"it holds the trials {listed(trials, 4)} side by side. Export each to a file of its own.")
    return marks_of_events(table, options, [*filter(None, vars(options.events).values()), *markers])


def usual_events(marks: Marks) -> dict[str, str]:
    """The label of each of the four events that has a usual name.

    Of two kinds of one event, such as `RHS` and `RON`, the commoner counts for both feet, since kinds differ by some
    milliseconds.
    """
    found: dict[str, str] = {}
    for event in ("contact", "off"):
        kinds: dict[str, dict[str, str]] = {}
        for label in sorted(marks.spans_s, key=lambda label: (len(marks.spans_s[label]), label)):
            if (named := gait_event(label)) and named[0] and named[1] == event:
                kinds.setdefault(named[2], {})[f"{named[0]}_{event}"] = label
        counts = {kind: sum(len(marks.spans_s[label]) for label in own.values()) for kind, own in kinds.items()}
        found |= kinds[max(counts, key=counts.__getitem__)] if kinds else {}
    return {role: found[role] for role in ROLES if role in found}


def _labels_held(marks: Marks) -> str:
    commonest = sorted(marks.spans_s, key=lambda label: -len(marks.spans_s[label]))
    return f"Its commonest labels are {listed(commonest, 8)}." if commonest else "It marks no event at all."


def _stated_events(table: Table, marks: Marks, stated: dict[str, str]) -> dict[str, str]:
    """Where a column gives the side, both feet's events may have one name."""
    found: dict[str, str] = {}
    for role, label in stated.items():
        spellings = (label, f"{role.partition('_')[0]} {label}", split_unit(label)[0])
        if not (own := next(filter(None, map(marks.spelling, spellings)), None)):
            cure = f"Correct {table.option(f'events.{role}')}, or exclude this file."
            raise table.fault(f'there is no event "{label}". {_labels_held(marks)} {cure}')
        if twin := next((other for other in found if found[other] == own), None):
            raise table.fault(f'"{label}" is both {twin} and {role}. Change one under {table.option("events")}.')
        found[role] = own
    return found


def _refuse_other_unit(table: Table, label: str, contacts_s: np.ndarray) -> None:
    if contacts_s.size > 2 and not _STRIDE_S[0] < (stride_s := np.percentile(np.diff(contacts_s), 60)) < _STRIDE_S[1]:
        raise table.fault(
            f'one "{label}" follows another after about {stride_s:.3g} s, which cannot be a stride. If the times are '
            f"not in seconds, set {table.option('units.time')} to ms, or to frames with sampling_rate_hz."
        )


def events_dataset(by_role: Mapping[str, np.ndarray]) -> xr.Dataset:
    """The `read` artifact, from the times of each of `ROLES` that a recording has."""
    times_s = np.concatenate(list(by_role.values()))
    order = np.argsort(times_s, kind="stable")
    counts = [own.size for own in by_role.values()]
    sides, events = np.repeat([role.split("_") for role in by_role], counts, axis=0)[order].T
    described = {
        "side": text_variable("mark", sides, "foot"),
        "event": text_variable("mark", events, "contact, or off where the foot leaves the ground"),
    }
    clock = variable("mark", times_s[order], "s", "time of the event, on the file's clock")
    return xr.Dataset(described, {"time_s": clock})


def read_events(table: Table, options: ReadOptions) -> tuple[xr.Dataset, dict[str, str]]:
    """One recording's gait events in order of time, and the file's label of each kind."""
    marks = marks_in(table, options)
    stated = {role: label for role, label in vars(options.events).items() if label}
    labels = _stated_events(table, marks, stated) if stated else usual_events(marks)
    if not (contacts := [role for role in labels if role.endswith("contact")]):
        cure = f"Name them as in `{table.option('events')}: {{left_contact: LHS, right_contact: RHS}}`."
        raise table.fault(f"no event is named as the contact of a left or a right foot. {_labels_held(marks)} {cure}")
    by_role = {role: np.unique(marks.spans_s[label][:, 0]) for role, label in labels.items()}
    for role in contacts:
        _refuse_other_unit(table, labels[role], by_role[role])
    return events_dataset(by_role), labels
