"""The report's look at the raw signal of the most doubtful recordings."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitdrift.report.section import Section
from gaitdrift.review.doubts import Doubt, worst_time_s
from gaitdrift.review.plots import Excerpt
from gaitdrift.review.signals import Signal

MOST_SHOWN = 3
_MOST_LISTED = 20
_SHORTEST_S, _LONGEST_S, _STRIDES = 4.0, 10.0, 5


def stretch_around(middle_s: float | None, span_s: float, signal: Signal) -> tuple[float, float]:
    """A stretch of this length that stays within the recording."""
    start_s, end_s = signal.channels[0].start_s, signal.channels[0].end_s
    from_s = max(start_s, min((start_s if middle_s is None else middle_s) - span_s / 2, end_s - span_s))
    return from_s, min(from_s + span_s, end_s)


def few_strides_s(cycles: pd.DataFrame) -> float:
    strides_s = cycles.get("stride_time_s", pd.Series(dtype=float)).dropna()
    return float(np.clip(_STRIDES * strides_s.median(), _SHORTEST_S, _LONGEST_S)) if len(strides_s) else _SHORTEST_S


def excerpt_of(doubt: Doubt, signals: Sequence[Signal], cycles: pd.DataFrame) -> Excerpt:
    """The recording's most doubtful seconds. Of several angles, that with the most rejected cycles is drawn."""
    rejected = ~cycles.accepted.to_numpy(bool)
    signal = max(signals, key=lambda each: np.sum(rejected & each.has_cycle))
    span_s = few_strides_s(cycles)
    stretch_s = stretch_around(worst_time_s(cycles, span_s), span_s, signal)
    return Excerpt(f"{doubt.recording.label}: {doubt.in_words()}", signal, cycles, *stretch_s)


def doubtful_section(doubts: Sequence[Doubt]) -> Section:
    section = Section("The raw signal of the most doubtful recordings")
    section.text(
        "Check that the contacts are where you would put them. Recordings are ranked by their share of rejected and "
        "unusual cycles, and of unused time. A cycle is called unusual if it was accepted although its timing or peak "
        "force is far from that of the same foot's other cycles. To see every cycle, and to leave one out, run "
        "`gaitdrift explore` on this folder and open the Review tab."
    )
    section.figure(
        "doubtful", "A few seconds of each of the most doubtful recordings. A vertical line marks each contact."
    )
    rows = [[each.recording.label, each.in_words()] for each in doubts[:_MOST_LISTED] if each.score > 0]
    if rows:
        table = pd.DataFrame(rows, columns=["recording", "its cycles"])
        section.table(table, "The recordings to look at first.", folded=True)
    return section
