"""Which recordings and cycles a person should look at first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdrift.arrays import Mask, groups_of
from gaitdrift.cycles.by_hand import is_by_hand
from gaitdrift.io.readers.strides import find_outliers
from gaitdrift.io.recording import Recording
from gaitdrift.io.rows import IDENTITY

# A misplaced contact or a stumble shows in these.
_TELLING = ("contact_time_s", "stride_time_s", "step_time_s", "vertical_peak")
_ROBUST_SDS, _FRACTION = 5.0, 0.1
_FEWEST = 8


@dataclass(frozen=True)
class Doubt:
    """Of one recording. Cycles that were left out by hand have been looked at, and do not count."""

    recording: Recording
    cycles: int
    rejected: int
    unusual: int
    lost_share: float  # of its time, which should have given cycles and did not

    @property
    def score(self) -> float:
        if not self.cycles:
            return np.inf
        return max(self.rejected / self.cycles, self.lost_share) + self.unusual / self.cycles

    def in_words(self) -> str:
        if not self.cycles:
            return "no cycle was found"
        parts = [f"{self.rejected} of {self.cycles} rejected"] if self.rejected else []
        parts += [f"{self.unusual} unusual"] if self.unusual else []
        parts += [f"{100 * self.lost_share:.0f} % of the time unused"] if self.lost_share >= 0.05 else []
        return ", ".join(parts) or f"all {self.cycles} accepted"


def rows_of_each(measures: pd.DataFrame, recordings: Iterable[Recording]) -> dict[Recording, pd.DataFrame]:
    """Each recording's rows of measures.csv. One without a trial of its own has those of all its trials."""
    found = measures[measures.cycle > 0].fillna({"reason": ""})
    groups, by_recording = found.groupby(["subject", "condition"]).indices, {}
    for each in recordings:
        own = found.iloc[groups.get((each.subject, each.condition), [])]
        by_recording[each] = (own[own.trial == each.trial] if each.trial else own).reset_index(drop=True)
    return by_recording


def is_unusual(cycles: pd.DataFrame) -> Mask:
    """The accepted cycles whose timing or peak force is over 5 robust SDs and 10 % from the median of their foot."""
    unusual, accepted = np.zeros(len(cycles), dtype=bool), cycles.accepted.to_numpy(bool)
    for foot in groups_of([cycles.plate.to_numpy(), cycles.side.to_numpy()]):
        rows = foot[accepted[foot]]
        for name in cycles.columns.intersection(list(_TELLING)) if rows.size >= _FEWEST else ():
            unusual[rows] |= find_outliers(cycles[name].to_numpy(float)[rows], _ROBUST_SDS, _FRACTION)
    return unusual


def doubt_of(recording: Recording, cycles: pd.DataFrame, lost_share: float = 0.0) -> Doubt:
    rejected = ~cycles.accepted.to_numpy(bool) & ~is_by_hand(cycles.reason)
    return Doubt(recording, len(cycles), int(rejected.sum()), int(is_unusual(cycles).sum()), lost_share)


def most_doubtful_first(cycles: Mapping[Recording, pd.DataFrame], time_used: pd.DataFrame | None) -> list[Doubt]:
    """From each recording's cycles and, for continuous ones, time_used.csv."""
    lost = {}
    for row in [] if time_used is None else time_used.to_dict("records"):
        lost[Recording(*(row[name] for name in IDENTITY))] = row["lost_s"] / (row["duration_s"] or 1)
    doubts = [doubt_of(recording, own, lost.get(recording, 0.0)) for recording, own in cycles.items()]
    return sorted(doubts, key=lambda each: -each.score)


def worst_time_s(cycles: pd.DataFrame, span_s: float) -> float | None:
    """The middle of the stretch that holds the most doubtful cycles, or else of the longest pause between cycles."""
    times_s = cycles.time_s.to_numpy(float)
    doubtful = (~cycles.accepted.to_numpy(bool) & ~is_by_hand(cycles.reason)) | is_unusual(cycles)
    if (own_s := np.sort(times_s[doubtful & np.isfinite(times_s)])).size:
        near = np.searchsorted(own_s, own_s + span_s / 2) - np.searchsorted(own_s, own_s - span_s / 2)
        return float(own_s[near.argmax()])
    times_s = np.sort(times_s[np.isfinite(times_s)])
    return float(times_s[np.diff(times_s, append=times_s[-1]).argmax()]) if times_s.size else None
