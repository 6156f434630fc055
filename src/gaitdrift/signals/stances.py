"""Find foot contacts in a vertical force, and register them to a common number of nodes."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Indices, true_runs


@dataclass(frozen=True)
class Stances:
    """The first and the last sample of each contact."""

    first: Indices
    last: Indices


def _walk(vertical_n: Array, edge: int, step: int) -> int:
    while 0 <= edge + step < vertical_n.size and vertical_n[edge] > 0 and vertical_n[edge + step] < vertical_n[edge]:
        edge += step
    return edge


def find_stances(vertical_n: Array, *, threshold_n: float = 30.0, extend: bool = True) -> Stances:
    """Find whole foot contacts in a filtered vertical force.

    Contacts cut by either end of the recording are dropped. With `extend`, each edge moves outward until the force
    reaches zero or stops falling (Pataky & Rao 2023); their own code leaves that step out. A gap counts as contact,
    so a stance that touches one holds NaN and can be told from a short one.
    """
    starts, stops = true_runs(~(vertical_n <= threshold_n))
    whole = (starts > 0) & (stops < vertical_n.size)
    first, last = starts[whole], stops[whole] - 1
    if extend:
        first = np.array([_walk(vertical_n, edge, -1) for edge in first], dtype=np.intp)
        last = np.array([_walk(vertical_n, edge, 1) for edge in last], dtype=np.intp)
    return Stances(first, last)


def register(values: Array, stances: Stances, nodes: int = 101) -> Array:
    """Interpolate each stance linearly to `nodes` points: (..., sample) becomes (..., cycle, node).

    A stance with a NaN anywhere in it, even between two nodes, is all NaN.
    """
    positions = np.linspace(stances.first, stances.last, nodes, axis=-1)
    below = positions.astype(np.intp)
    above = np.minimum(below + 1, stances.last[:, None])
    cycles = values[..., below] + (positions - below) * (values[..., above] - values[..., below])
    missing = np.isnan(values)
    missing_so_far = np.cumsum(missing, axis=-1, dtype=np.int32)
    in_stance = missing_so_far[..., stances.last] - missing_so_far[..., stances.first] + missing[..., stances.first]
    cycles[in_stance > 0] = np.nan
    return cycles
