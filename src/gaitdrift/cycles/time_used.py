"""How much of a continuous recording lies in accepted cycles, and which stretches do not."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.arrays import Array, true_runs
from gaitdrift.io.rows import IDENTITY
from gaitdrift.phrases import listed

MUCH_LOST = 0.2  # of the time that should have given cycles
_LONG_S, _LONG_CYCLES = 3.0, 3
_ATTRIBUTE = "time_used"
_COLUMNS = ("duration_s", "used_s", "used_percent", "least_used", "lost_s", "much_lost", "stretches")


@dataclass(frozen=True)
class TimeUsed:
    """Of one recording. Where it has several curves or feet, `least_used` names the one that is described."""

    duration_s: float
    used_s: float
    lost_s: float  # unused, though it should have given cycles
    much_lost: bool
    stretches: str  # the long ones of the lost time, in words
    least_used: str = ""

    @property
    def used_percent(self) -> float:
        return 100 * self.used_s / self.duration_s if self.duration_s else 0.0

    def in_words(self) -> str:
        return in_words(self.used_percent, self.duration_s, self.least_used, self.stretches)

    def notes(self) -> list[str]:
        """For the recording's notes, if there is something to look at."""
        return [f"Only {self.in_words()}."] if self.much_lost or self.stretches else []


def in_words(used_percent: float, duration_s: float, name: str, stretches: str) -> str:
    """As in "47 % of 40 s is in accepted cycles of knee, with none in 19.2 to 40.0 s"."""
    whose, where = f" of {name}" if name else "", f", with none in {stretches}" if stretches else ""
    return f"{used_percent:.0f} % of {duration_s:.0f} s is in accepted cycles{whose}{where}"


def _outside(spans_s: Array, whole_s: Array) -> Array:
    """The parts of the stretches `whole_s` that lie in none of `spans_s`. Each has a row of start and end a stretch."""
    edges_s = np.unique(np.concatenate([spans_s, whole_s]))
    middles_s = (edges_s[:-1] + edges_s[1:]) / 2

    def within(some_s: Array) -> np.ndarray:
        starts_s, ends_s = np.sort(some_s, axis=0).T
        return np.searchsorted(starts_s, middles_s) > np.searchsorted(ends_s, middles_s)

    return edges_s[np.column_stack(true_runs(within(whole_s) & ~within(spans_s)))]


def _total_s(spans_s: Array) -> float:
    return float(np.diff(spans_s).sum())


def time_used(cycles_s: Array, trials_s: Array, name: str = "", expected_s: Array | None = None) -> TimeUsed:
    """From the accepted cycles and the recording's trials, each as rows of start and end.

    Unused time is lost, except for a short stretch at either end of a trial, where no whole cycle fits or none was
    marked. For a sensor that is worn through other activities, only long stretches within `expected_s` are lost.
    """
    long_s = max(_LONG_S, _LONG_CYCLES * float(np.median(np.diff(cycles_s))) if len(cycles_s) else 0)
    unused_s = np.concatenate([_outside(cycles_s, trial_s[None]) for trial_s in trials_s])
    used_s = _total_s(trials_s) - _total_s(unused_s)
    if expected_s is not None:
        unused_s = _outside(cycles_s, expected_s)
    is_excused = np.isin(unused_s, trials_s).any(axis=1) | (expected_s is not None)
    lost_s = _total_s(unused_s[~is_excused | (unused_s[:, 1] - unused_s[:, 0] > long_s)])
    much_lost = not len(cycles_s) or lost_s > max(MUCH_LOST * (used_s + _total_s(unused_s)), long_s)
    stretches = [f"{start_s:.1f} to {end_s:.1f} s" for start_s, end_s in unused_s if end_s - start_s > long_s]
    return TimeUsed(_total_s(trials_s), used_s, lost_s, much_lost, listed(stretches, 3), name)


def as_attribute(parts: Iterable[TimeUsed]) -> dict[str, str]:
    """For an artifact's attributes: the one of a recording's curves or feet that was used least."""
    least = min(parts, key=lambda each: (not each.much_lost, each.used_s), default=None)
    return {_ATTRIBUTE: json.dumps(asdict(least))} if least else {}


def time_used_in(artifact: xr.Dataset) -> TimeUsed | None:
    """None for a recording that is not continuous, such as an overground trial on a force plate."""
    return TimeUsed(**json.loads(artifact.attrs[_ATTRIBUTE])) if _ATTRIBUTE in artifact.attrs else None


def time_used_table(artifacts: Iterable[xr.Dataset]) -> pd.DataFrame:
    """A row for each continuous recording."""
    rows = [
        [*(each.attrs[name] for name in IDENTITY), *(getattr(used, name) for name in _COLUMNS)]
        for each in artifacts
        if (used := time_used_in(each))
    ]
    return pd.DataFrame(rows, columns=[*IDENTITY, *_COLUMNS])
