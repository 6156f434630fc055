"""Find when the blocks of a recording begin and end, from its markers."""

from collections.abc import Collection, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.readers.events import marks_in, open_events
from gaitdrift.io.readers.markers import Marks
from gaitdrift.options.events import Edge
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

Span = tuple[float | None, float | None]  # in s; None is the recording's own beginning or end


def markers_of(kind: str, path: Path, options: ReadOptions, wanted: Collection[str], dataset: str = "") -> Marks:
    """What a recording marks, on the clock that its cycles will have."""
    return marks_in(open_events(path, options, dataset), options, wanted)


class UnclearBlock(ValueError):
    """A recording's markers do not say when a block begins or ends. The message completes "..., because"."""


def _only(marks: Marks, label: str) -> Array:
    spans_s = marks.spans_of(label)
    if not len(spans_s):
        raise UnclearBlock(f'the marker "{label}" is missing')
    if len(spans_s) > 1:
        times = listed([f"{time_s:.6g} s" for time_s in spans_s[:, 0]], 4)
        raise UnclearBlock(f'the marker "{label}" occurs {len(spans_s)} times (at {times})')
    return spans_s[0]


def span_of(start: Edge, end: Edge, marks: Marks) -> Span:
    """One marker may be both edges, if it occurs exactly twice, or once and lasts for some time."""
    if isinstance(start, str) and start == end:
        both_s = marks.spans_of(start)[:, 0]
        start_s, end_s = both_s if both_s.size == 2 else _only(marks, start)
        if end_s <= start_s:
            raise UnclearBlock(f'the marker "{start}" occurs only once, so nothing ends the block')
        return float(start_s), float(end_s)
    first, last = (float(_only(marks, edge)[0]) if isinstance(edge, str) else edge for edge in (start, end))
    if first is not None and last is not None and last <= first:
        raise UnclearBlock(f"its end, at {last:.6g} s, does not come after its start, at {first:.6g} s")
    return first, last


def in_order_of_time(spans: Mapping[str, Span], place: object) -> list[str]:
    """The names of one recording's blocks, from the earliest. Blocks that overlap are refused."""
    names = sorted(spans, key=lambda name: -np.inf if (start_s := spans[name][0]) is None else start_s)
    for earlier, later in pairwise(names):
        end_s, start_s = spans[earlier][1], spans[later][0]
        if end_s is None or start_s is None or start_s < end_s:
            ends = "runs to the recording's end" if end_s is None else f"ends at {end_s:.6g} s"
            raise InputError(
                f'{place}: the block "{later}" starts at {start_s or 0:.6g} s, but "{earlier}" {ends}. '
                "The same strides would count twice. Change the blocks so that they do not overlap, or exclude one."
            )
    return names
