"""Give curves one length, and bring their features to the same place in the cycle."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.signals.padding import by_length

FEWEST_NODES = 10


def default_nodes(lengths: Indices) -> int:
    """The mean length, rounded to tens. Curves that all have one length are normalised already, and keep it."""
    lengths = lengths[lengths > 0]
    if np.unique(lengths).size == 1:
        return int(lengths[0])
    return max(FEWEST_NODES, 10 * int(lengths.sum() / max(lengths.size, 1) / 10 + 0.5))


def _sampled(curves: Array, positions: Array) -> Array:
    """Interpolate each row linearly at its own fractional samples."""
    before = np.minimum(positions.astype(int), curves.shape[1] - 2)
    low, high = (np.take_along_axis(curves, before + step, axis=1) for step in (0, 1))
    return low + (positions - before) * (high - low)


def time_normalize(curves: Array, nodes: int) -> Array:
    """Resample each row of (curve, sample) linearly to `nodes` points from its first sample to its last."""
    return by_length(curves, lambda rows: _sampled(rows, np.linspace(0, rows.shape[1] - 1, nodes)[None]), nodes)


def has_shape(curves: Array) -> Mask:
    """False for a curve that is empty or flat, and so has no timing."""
    return np.ptp(curves, axis=1) > 1e-9 * np.abs(curves).max(axis=1)


@dataclass(frozen=True)
class Reference:
    """What a group of curves is aligned to: a curve for cross-correlation, and the node of the peak."""

    curve: Array
    peak: int


def _correlation_shifts(curves: Array, reference: Array) -> Indices:
    nodes = curves.shape[1]
    centred = curves - curves.mean(axis=1, keepdims=True)
    correlation = np.fft.irfft(np.fft.rfft(reference) * np.fft.rfft(centred).conj(), nodes)
    return (np.argmax(correlation, axis=1) + nodes // 2) % nodes - nodes // 2


def _middle(values: Indices) -> int:
    """A median that is one of the values, even if they fall in two far groups."""
    return int(np.sort(values)[(values.size - 1) // 2])


def reference_of(curves: Array, method: str) -> Reference:
    """The group's median timing.

    The Giessen app moves all curves to the timing of one, the highest or the first. They lie the same way against
    each other here, but the group as a whole stays where it was.
    """
    shaped = curves[has_shape(curves)]
    if not len(shaped):
        return Reference(np.zeros(curves.shape[1]), 0)
    if method == "maximum":
        return Reference(shaped[0], _middle(shaped.argmax(axis=1)))
    curve = np.roll(shaped[0], -_middle(_correlation_shifts(shaped, shaped[0])))
    return Reference(curve, int(curve.argmax()))


def find_shifts(curves: Array, reference: Reference, method: str) -> Indices:
    """How many nodes later each curve must come, by its `maximum` or by circular `cross_correlation`."""
    shaped, shifts = has_shape(curves), np.zeros(len(curves), dtype=np.intp)
    if method == "maximum":
        shifts[shaped] = reference.peak - curves[shaped].argmax(axis=1)
    else:
        shifts[shaped] = _correlation_shifts(curves[shaped], reference.curve)
    return shifts


def can_stretch(shifts: Indices, anchor: int, nodes: int) -> Mask:
    """Whether there is a stretch of curve on both sides of the anchor, before the shift and after it."""
    return (shifts == 0) | (
        (np.minimum(anchor, anchor - shifts) > 0) & (np.maximum(anchor, anchor - shifts) < nodes - 1)
    )


def normalize_sidewise(curves: Array, shifts: Indices, anchor: int) -> Array:
    """Bring each curve's node `anchor - shift` to `anchor` by stretching its two sides. The ends stay."""
    last = curves.shape[1] - 1
    positions = [np.interp(np.arange(last + 1), [0, anchor, last], [0, anchor - shift, last]) for shift in shifts]
    return _sampled(curves, np.reshape(positions, curves.shape))


def close_seam(curves: Array, percent: float) -> Array:
    """Spread the step from a curve's end to its start over `percent` of the cycle on each side. Keeps the mean."""
    reach = round(percent / 100 * curves.shape[1])
    if not reach:
        return curves
    slope = (curves[:, 1] - curves[:, 0] + curves[:, -1] - curves[:, -2]) / 2
    step = curves[:, 0] - curves[:, -1] - slope
    taper = np.zeros(curves.shape[1])
    taper[:reach] = np.cos(np.pi / 2 * np.arange(reach) / reach) ** 2
    return curves + step[:, None] / 2 * (taper[::-1] - taper)


def normalize_cyclic(curves: Array, shifts: Indices) -> Array:
    """Shift each curve around the cycle: what leaves at one end comes back at the other."""
    nodes = curves.shape[1]
    return np.take_along_axis(curves, (np.arange(nodes) - shifts[:, None]) % nodes, axis=1)
