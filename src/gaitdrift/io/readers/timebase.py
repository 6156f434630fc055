"""From time stamps as files hold them (rounded, repeated, jittery, with rows missing) to evenly spaced samples."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter

from gaitdrift.arrays import Array, Indices

_WINDOW = 11  # stamps over which a shift must last to be a gap and not jitter
_FREQUENT = 0.02  # more gaps a stamp than this may be rounding, or packets that arrive in bursts
_STALL_STEPS = 2.5  # a shorter delay is jitter
_CATCHING_UP = 4  # rows within which stamps must catch up, for each row that they were late


@dataclass(frozen=True)
class Timebase:
    """Where each row belongs. `step`, `scatter` and `wander` are in the stamps' unit."""

    sample: Indices
    step: float
    scatter: float  # the stamps' SD about their even spacing
    wander: float  # the largest lasting departure from it
    stalls: int = 0  # how often the stamps stalled and caught up


def _fitted(sample: Indices, rows: Indices, stamps: Array) -> Timebase:
    """A line through the stamps, which belong to `rows`."""
    x, y = sample[rows] - sample[rows].mean(), stamps - stamps.mean()
    step = float(x @ y / (x @ x))
    residual = y - step * x
    return Timebase(sample, step, float(residual.std()), float(np.abs(median_filter(residual, _WINDOW)).max()))


def _missing_rows(rows: Indices, stamps: Array, repeated: bool) -> Indices:
    """How many rows are missing after each stamp but the last."""
    spans, counts = np.diff(stamps), np.diff(rows)
    steps = spans / counts
    step = float(np.median(steps))
    if step <= 0:
        return np.zeros(counts.size, dtype=np.intp)
    missing = np.zeros(counts.size)
    usual = steps < (2.5 if repeated else 1.6) * step
    for _ in range(3):
        step = spans[usual].sum() / counts[usual].sum()
        excess = spans / step - counts
        noise = 1.4826 * np.median(np.abs(excess - np.median(excess)))
        # A running median keeps a staircase as it is, and flattens jitter.
        shifts = np.diff(median_filter((stamps - stamps[0]) / step - rows, _WINDOW, mode="nearest"))
        gap = (shifts > max(1.5 if repeated else 0.5, 2 * noise)) & (excess > 0.5)
        missing = np.where(gap, np.rint(np.minimum(excess, 1e15)), 0)
        usual = ~gap
        if not usual.any() or spans[usual].sum() <= 0:
            break
    return missing.astype(np.intp)


def _without_stalls(times: Array) -> tuple[Array, int]:
    """Blank the stamps that a busy computer wrote at the wrong time, and count its stalls.

    After a gap, all later stamps stay shifted. At a stall, the stamps crowd together just after or just before the
    long step, and so return to their line.
    """
    rows = np.flatnonzero(np.isfinite(times))
    steps, lag = np.diff(times[rows]) / np.diff(rows), min(50, rows.size - 1)
    is_long = steps > _STALL_STEPS * np.median(steps)
    if not 0 < is_long.mean() < 0.05 or np.median(steps) <= 0:
        return times, 0
    over_many = (times[rows[lag:]] - times[rows[:-lag]]) / (rows[lag:] - rows[:-lag])
    step = min(np.median(over_many), steps[~is_long & (steps >= np.median(steps) / 2)].mean())
    late, stalls = (times[rows] - times[rows[0]]) / step - rows, 0
    for at in np.flatnonzero(is_long):
        if not (jump := late[at + 1] - late[at]) > 0:
            continue
        reach = int(min(_CATCHING_UP * jump, rows.size)) + 1
        after, before = late[at + 1 : at + 1 + reach], late[max(at - reach, 0) : at + 1][::-1]
        for crowded, regained in ((after, after[0] - after), (before, before - before[0])):
            if (most := min(np.nanmax(regained), jump)) > max(1, jump / _CATCHING_UP):
                crowded[: np.argmax(regained >= most - 0.5)] = np.nan
                stalls += 1
                break
    kept = times.copy()
    kept[rows[np.isnan(late)]] = np.nan
    return kept, stalls


def find_timebase(times: Array) -> Timebase:
    """Place rows that were sampled evenly. `times` has NaN where a row has no stamp, and at least two values."""
    times, stalls = _without_stalls(times)
    return replace(_timebase(times), stalls=stalls)


def _timebase(times: Array) -> Timebase:
    stamped = np.flatnonzero(np.isfinite(times))
    rows = stamped[np.concatenate([[True], np.diff(times[stamped]) != 0])]
    repeated = rows.size < 0.98 * stamped.size
    if repeated and rows.size > 3:
        rows = rows[1:]  # the file may start part-way through its first stamp
    stamps = times[rows] - times[rows[0]]
    unbroken = np.arange(times.size)
    missing = _missing_rows(rows, stamps, repeated)
    if np.count_nonzero(missing) > max(_FREQUENT * rows.size, 5):
        even = _fitted(unbroken, rows, stamps)
        if np.ptp(stamps - even.step * rows) <= 1.5 * np.percentile(np.diff(stamps), 99):
            return Timebase(unbroken, even.step, even.scatter, 0.0)
    skipped = np.zeros(times.size, dtype=np.intp)
    skipped[rows[1:]] = missing
    return _fitted(unbroken + np.cumsum(skipped), rows, stamps)


def round_rate(rate_hz: float, tolerance: float) -> float:
    """The roundest rate within a relative tolerance: 300, not 299.99997."""
    for decimals in range(-1, 7):
        if abs(round(rate_hz, decimals) / rate_hz - 1) <= tolerance:
            return round(rate_hz, decimals)
    return rate_hz
