"""When a recording's blocks begin and end, given its markers."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from gaitdrift.errors import InputError
from gaitdrift.options.events import Edge
from gaitdrift.phrases import listed

Markers = Mapping[str, Sequence[Sequence[float]]]  # by label: when each occurrence starts and ends, in s
Span = tuple[float | None, float | None]  # in s; None is the recording's own beginning or end
NOT_GIVEN = ""  # the edge of a block for which the sheet's cell is empty


class UnclearBlockError(InputError):
    """A recording does not say when a block begins or ends. The message completes "It was left out, because"."""


def _only(markers: Markers, label: str) -> Sequence[float]:
    if label == NOT_GIVEN:
        raise UnclearBlockError("its start or end is missing from the sheet")
    if not (spans_s := markers[label]):
        raise UnclearBlockError(f'the marker "{label}" is missing')
    if len(spans_s) > 1:
        times = listed([f"{start_s:.6g} s" for start_s, _ in spans_s], 4)
        raise UnclearBlockError(f'the marker "{label}" occurs {len(spans_s)} times (at {times})')
    return spans_s[0]


def span_of(start: Edge, end: Edge, markers: Markers) -> Span:
    """One marker may be both edges, if it lasts for some time, or if it marks exactly two moments."""
    if isinstance(start, str) and start == end:
        moments_s = [first_s for first_s, last_s in markers.get(start, ()) if first_s == last_s]
        start_s, end_s = moments_s if len(moments_s) == len(markers.get(start, ())) == 2 else _only(markers, start)
        if end_s <= start_s:
            raise UnclearBlockError(f'the marker "{start}" occurs only once, so nothing ends the block')
        return start_s, end_s
    first, last = (_only(markers, edge)[0] if isinstance(edge, str) else edge for edge in (start, end))
    if first is not None and last is not None and last <= first:
        raise UnclearBlockError(f"its end, at {last:.6g} s, does not come after its start, at {first:.6g} s")
    return first, last


def in_order_of_time(spans: Mapping[str, Span], place: object) -> list[str]:
    """The names of one recording's blocks, from the earliest. Blocks that overlap are refused."""
    names = sorted(spans, key=lambda name: -math.inf if (start_s := spans[name][0]) is None else start_s)
    for earlier, later in pairwise(names):
        end_s, start_s = spans[earlier][1], spans[later][0]
        if end_s is None or start_s is None or start_s < end_s:
            ends = "runs to the recording's end" if end_s is None else f"ends at {end_s:.6g} s"
            raise InputError(
                f'{place}: the block "{later}" starts at {start_s or 0:.6g} s, but "{earlier}" {ends}. '
                "The same strides would count twice. Change the blocks so that they do not overlap, or exclude one."
            )
    return names
