"""Find foot contacts in a vertical force, and register them to a common number of nodes."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask, percentiles, true_runs

_SHORTEST_S = 0.06
_BRIEF_S, _LIGHT = 0.12, 0.25  # of the step height: a swing of the plate is both, and no foot is
_AT_THE_FLOOR = 1 / 3  # of the threshold
_FLIGHT = 0.08  # of the step height: the force of one contact does not fall this low and rise again


@dataclass(frozen=True)
class Stances:
    """The first and the last sample of each contact."""

    first: Indices
    last: Indices

    def __len__(self) -> int:
        return self.first.size

    def __getitem__(self, which: Mask | Indices) -> "Stances":
        return Stances(self.first[which], self.last[which])


def _walk(vertical_n: Array, edge: int, step: int) -> int:
    while 0 <= edge + step < vertical_n.size and vertical_n[edge] > 0 and vertical_n[edge + step] < vertical_n[edge]:
        edge += step
    return edge


def _extended(vertical_n: Array, stances: Stances) -> Stances:
    first = np.array([_walk(vertical_n, edge, -1) for edge in stances.first], dtype=np.intp)
    return Stances(first, np.array([_walk(vertical_n, edge, 1) for edge in stances.last], dtype=np.intp))


def find_stances(vertical_n: Array, *, threshold_n: float = 30.0, extend: bool = True) -> Stances:
    """Find whole foot contacts in a filtered vertical force.

    Contacts cut by either end of the recording are dropped. With `extend`, each edge moves outward until the force
    reaches zero or stops falling (Pataky & Rao 2023); their own code leaves that step out. A gap counts as contact,
    so a stance that touches one holds NaN and can be told from a short one.
    """
    starts, stops = true_runs(~(vertical_n <= threshold_n))
    whole = (starts > 0) & (stops < vertical_n.size)
    stances = Stances(starts[whole], stops[whole] - 1)
    return _extended(vertical_n, stances) if extend else stances


def is_ringing(load_n: Array, stances: Stances, rate_hz: float) -> Mask:
    """Which contacts are the plate swinging after a step, or a brush of the shoe."""
    parts = [load_n[first : last + 1] for first, last in zip(stances.first, stances.last, strict=True)]
    peaks_n = np.array([part.max() for part in parts])  # NaN beside a gap, which is left to be flagged
    width_s = np.array([np.count_nonzero(part > peak / 2) for part, peak in zip(parts, peaks_n, strict=True)]) / rate_hz
    light = peaks_n < _LIGHT * np.nanmax(peaks_n, initial=0)
    short = (stances.last - stances.first < _SHORTEST_S * rate_hz) & np.isfinite(peaks_n)
    return short | (light & (width_s < _BRIEF_S))


def find_contacts(load_n: Array, rate_hz: float, *, threshold_n: float = 30.0, extend: bool = True) -> Stances:
    """`find_stances` in the force above a plate's floor, less its ringing, which may also bridge a flight."""
    load_n, height_n = load_n.copy(), np.nan_to_num(percentiles(load_n, 99.5))
    starts, stops = true_runs(load_n > 0.5 * height_n)
    for start, stop in zip(stops[:-1], starts[1:], strict=True):
        lowest = start + int(np.argmin(load_n[start:stop]))
        if threshold_n < load_n[lowest] < _FLIGHT * height_n and stop - start < 0.3 * rate_hz:
            load_n[lowest] = 0
    above = find_stances(load_n, threshold_n=threshold_n, extend=False)
    steps = above[~is_ringing(load_n, above, rate_hz)]
    # The force nears the floor ever more slowly, so its last newtons would leave the edge to noise and to the filter.
    return _extended(load_n - _AT_THE_FLOOR * threshold_n, steps) if extend else steps


def register(values: Array, stances: Stances, nodes: int = 101) -> Array:
    """Interpolate each stance linearly to `nodes` points: (..., sample) becomes (..., cycle, node).

    A stance with a NaN anywhere in it, even between two nodes, is all NaN.
    """
    positions = np.linspace(stances.first, stances.last, nodes, axis=-1)
    below = positions.astype(np.intp)
    above = np.minimum(below + 1, stances.last[:, None])
    before, after = values.take(below, axis=-1), values.take(above, axis=-1)
    cycles = before + (positions - below) * (after - before)
    if (missing := np.isnan(values)).any():
        so_far = np.cumsum(missing, axis=-1, dtype=np.int32)
        cycles[so_far[..., stances.last] - so_far[..., stances.first] + missing[..., stances.first] > 0] = np.nan
    return cycles
