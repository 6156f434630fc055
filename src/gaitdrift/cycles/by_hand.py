"""Find the cycles that the entries of `exclude_cycles` name. Every kind of recording goes through `match`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices, Mask, groups_of
from gaitdrift.io.left_out import BY_HAND, Entry
from gaitdrift.phrases import in_a_list

_ATTRIBUTE = "left_out_by_hand"
_ROUNDING_S = 1e-3  # so that a stretch which ends where a stride starts does not take that stride too
_PLAINLY_MIDDLE = 0.05  # of a cycle's length: a time so near its middle was copied from measures.csv


@dataclass(frozen=True)
class Outcome:
    """What came of one entry. `remark` says why it matches nothing, or which of several cycles was taken."""

    entry: Entry
    cycles: int
    remark: str = ""


@dataclass(frozen=True)
class Matched:
    """For each cycle, the reason that an entry gives it, or "". For each entry, its cycles and its outcome."""

    reasons: np.ndarray
    rows: list[Indices]
    outcomes: list[Outcome]

    @property
    def is_out(self) -> Mask:
        return self.reasons != ""

    @property
    def attributes(self) -> dict[str, str]:
        """For the artifact whose cycles these are. `outcomes_in` reads them again."""
        stored = [[each.entry._asdict(), each.cycles, each.remark] for each in self.outcomes]
        return {_ATTRIBUTE: json.dumps(stored)} if stored else {}


def outcomes_in(artifact: xr.Dataset) -> list[Outcome]:
    stored = json.loads(artifact.attrs.get(_ATTRIBUTE, "[]"))
    return [Outcome(Entry(**entry), cycles, remark) for entry, cycles, remark in stored]


def is_by_hand(reasons: Iterable[str]) -> Mask:
    return np.char.startswith(np.asarray(reasons, dtype=str), BY_HAND)


@dataclass(frozen=True)
class _Cycles:
    labels: dict[str, np.ndarray]  # side, plate and trial
    numbers: np.ndarray
    starts_s: Array
    middles_s: Array
    ends_s: Array

    def in_words(self, row: int) -> str:
        side, plate = self.labels["side"][row], self.labels["plate"][row]
        whose = f" (side {side})" if side else f" (plate {plate})" if plate else ""
        return f"{self.starts_s[row]:.3f} to {self.ends_s[row]:.3f} s{whose}"


def _described(given: Mapping[str, Any], count: int) -> _Cycles:
    """A cycle that is known by one time only is taken to last as long as is usual for its foot."""
    labels = {name: np.asarray(given.get(name, [""] * count), dtype=str) for name in ("side", "plate", "trial")}
    starts_s, middles_s, ends_s = (
        np.array(given.get(name, np.full(count, np.nan)), dtype=float) for name in ("start_s", "time_s", "end_s")
    )
    middles_s = np.where(np.isnan(middles_s), np.where(np.isnan(ends_s), starts_s, (starts_s + ends_s) / 2), middles_s)
    for rows in groups_of(list(labels.values())) if count else ():
        gaps_s = np.diff(np.unique(middles_s[rows][np.isfinite(middles_s[rows])]))
        usual_s = float(np.median(gaps_s)) if gaps_s.size else 2 * _ROUNDING_S
        starts_s[rows] = np.where(np.isnan(starts_s[rows]), middles_s[rows] - usual_s / 2, starts_s[rows])
        ends_s[rows] = np.where(np.isnan(ends_s[rows]), starts_s[rows] + usual_s, ends_s[rows])
    return _Cycles(labels, np.asarray(given.get("cycle_number", np.arange(count) + 1)), starts_s, middles_s, ends_s)


def _at_a_time(cycles: _Cycles, rows: Indices, time_s: float, end_s: float | None) -> tuple[Indices, str]:
    rows = rows[np.isfinite(cycles.middles_s[rows])]
    if not rows.size:
        return rows, "These cycles have no times. Leave time_s empty, and fill in the column trial or cycle."
    starts_s, ends_s = cycles.starts_s[rows], cycles.ends_s[rows]
    if end_s is not None and end_s - time_s > 2 * _ROUNDING_S:
        inside = rows[(starts_s < end_s - _ROUNDING_S) & (ends_s > time_s + _ROUNDING_S)]
        if inside.size:
            return inside, ""
    else:
        inside = rows[(starts_s - _ROUNDING_S <= time_s) & (time_s <= ends_s + _ROUNDING_S)]
    if not inside.size:
        nearest = rows[np.argmin(np.maximum(starts_s - time_s, time_s - ends_s))]
        return inside, f"No cycle lies there. The nearest one lasts from {cycles.in_words(nearest)}."
    # The cycles of the two feet overlap. The curves that were cut from one stride share its times, and go together.
    taken = inside[np.argmin(np.abs(cycles.middles_s[inside] - time_s))]
    together = (cycles.starts_s[inside] == cycles.starts_s[taken]) & (cycles.ends_s[inside] == cycles.ends_s[taken])
    for own in cycles.labels.values():
        together &= own[inside] == own[taken]
    length_s = cycles.ends_s[taken] - cycles.starts_s[taken]
    is_plain = abs(cycles.middles_s[taken] - time_s) <= _PLAINLY_MIDDLE * length_s
    if together.all() or (is_plain and len(set(cycles.labels["trial"][inside])) == 1):
        return inside[together], ""
    cure = "If you meant another, give a time nearer its middle, or fill in the column side, plate or trial."
    return inside[together], f"Several cycles hold this time. The one from {cycles.in_words(taken)} was taken. {cure}"


def _named_by(entry: Entry, cycles: _Cycles) -> tuple[Indices, str]:
    rows = np.arange(cycles.numbers.size)
    if not rows.size:
        return rows, "The recording has no cycle."
    for name, own in cycles.labels.items():
        wanted, present = getattr(entry, name), sorted(set(own[rows].tolist()) - {""})
        if wanted and wanted not in present:
            cure = f"They have {in_a_list(present)}." if present else f"Leave the column {name} empty."
            return rows[:0], f'No cycle has the {name} "{wanted}". {cure}'
        rows = rows[own[rows] == wanted] if wanted else rows
    if entry.time_s is not None:
        return _at_a_time(cycles, rows, entry.time_s, entry.end_s)
    if entry.cycle is None:
        return rows, ""
    numbered = rows[cycles.numbers[rows] == entry.cycle]
    return numbered, "" if numbered.size else f"No cycle has this number. The last is {cycles.numbers[rows].max()}."


def match(entries: Sequence[Entry], given: Mapping[str, Any]) -> Matched:
    """Find each entry's cycles in one recording.

    `given` holds an array for those that are known of `start_s`, `time_s`, `end_s`, `side`, `plate`, `trial` and
    `cycle_number`. Rows that have the same number and trial, such as two angles of one stride, count as one cycle.
    """
    count = len(next(iter(given.values())))
    reasons, found, outcomes = np.full(count, "", dtype=object), [], []
    if entries:
        cycles = _described(given, count)
    for entry in entries:
        rows, remark = _named_by(entry, cycles)
        reasons[rows[reasons[rows] == ""]] = entry.full_reason
        distinct = set(zip(cycles.numbers[rows], *(own[rows] for own in cycles.labels.values()), strict=True))
        found.append(rows)
        outcomes.append(Outcome(entry, len(distinct), remark))
    return Matched(reasons.astype(str), found, outcomes)


def match_cycles(entries: Sequence[Entry], cycles: xr.Dataset, trial: str = "") -> Matched:
    """`match`, for a Dataset of cycles. `trial` is that of the recording, if it has one."""
    given = {name: cycles.variables[name].values for name in ("start_s", "time_s", "end_s", "side", "plate", "trial")}
    given |= {"trial": np.full(cycles.sizes["cycle"], trial)} if trial else {}
    return match(entries, given | {"cycle_number": cycles.variables["cycle_number"].values})


def with_reasons(cycles: xr.Dataset, matched: Matched) -> xr.Dataset:
    """The cycles, of which those that were matched are no longer accepted."""
    if not matched.outcomes:
        return cycles
    accepted, reason = cycles.variables["accepted"], cycles.variables["reason"]
    return cycles.assign_coords(
        accepted=accepted.copy(data=accepted.values & ~matched.is_out),
        reason=xr.Variable(reason.dims, np.where(matched.is_out, matched.reasons, reason.values), reason.attrs),
    ).assign_attrs(matched.attributes)
