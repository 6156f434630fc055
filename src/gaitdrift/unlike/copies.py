"""Whether two series hold the same numbers, apart from rounding."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gaitdrift.arrays import Array

Spots = Mapping[str, tuple[Array, float]]  # by each series' name: its spot samples, and its rounding step

# Every sample at first and ever fewer later, so that a short trial and a long one can both be told.
_PLACES = np.unique(np.geomspace(1, 1e8, 1200).astype(np.intp)) - 1
_FOUR_DIGITS, _SIX_DIGITS = 6e-4, 6e-6  # the relative error of so many significant digits
_LEAST_SHARE = 0.97  # of the samples agree; a reader may have mended a few
_LEAST_BITS = 30.0


def spot_samples(values: Array) -> Array:
    """The values at the same few hundred places of any series."""
    return values[_PLACES[values.size > _PLACES]]


def rounding_step(values: Array) -> float:
    """The step to which the values were rounded, also if their unit was changed since. 0 if none shows."""
    distinct = np.unique(values[np.isfinite(values)][:20_000])

    def fits(numbers: Array, step: float) -> bool:
        return bool(np.mean(np.abs(numbers / step - np.round(numbers / step)) < 1e-3) > 0.9)

    if not distinct.size:
        return 0.0
    gaps = np.diff(distinct)
    steps = [10.0**-decimals for decimals in range(7) if np.ptp(distinct) >= 10.0**-decimals or distinct.size == 1]
    decimal = next((step for step in steps if fits(distinct, step)), 0.0)
    least = float(np.sort(gaps)[gaps.size // 10]) if gaps.size >= 6 else 0.0
    return max(decimal, least) if least and fits(gaps, least) else decimal


def _digit_steps(values: Array) -> Array:
    """Each value's rounding step, if all were written with four or five significant digits. Otherwise 0."""
    decades = 10 ** np.floor(np.log10(np.abs(values, dtype=float) + 1e-30))
    for steps in (decades / 1e3, decades / 1e4):
        if np.all(np.abs(values / steps - np.round(values / steps)) < 0.02):
            return steps
    return np.zeros(values.size)


def _leeway(step: float, other_step: float | Array) -> Array:
    """Values that were rounded alike must be equal. Otherwise each may be off by half of its own step."""
    alike = np.abs(step - other_step) <= 0.01 * step
    return np.where(alike, 0.5 * step, 0.505 * (step + other_step))


def is_copy(one: Spots, other: Spots) -> bool:
    """True if all the series that both have agree, and vary enough for that to be no chance.

    The evidence is counted in bits: how many other values each sample could have taken, given the one before.
    """
    bits = 0.0
    for name in one.keys() & other.keys():
        (ours, step), (theirs, other_step) = one[name], other[name]
        ours, theirs = ours[: theirs.size], theirs[: ours.size]
        known = np.isfinite(ours) & np.isfinite(theirs)
        ours, theirs = ours[known], theirs[known]
        if not ours.size:
            continue
        of_digits = 0.505 * np.maximum(_digit_steps(ours), _digit_steps(theirs))
        leeway = np.maximum(_leeway(step, other_step), of_digits) + _SIX_DIGITS * np.abs(ours) + np.finfo("f4").tiny
        if np.mean(np.abs(ours - theirs) <= leeway) < _LEAST_SHARE:
            return False
        changes = np.minimum(np.abs(np.diff(ours)), np.abs(np.diff(theirs)))
        bits += np.log2(1 + changes / (leeway[1:] + leeway[:-1])).sum()
    return bits >= _LEAST_BITS


def copied_pairs(spots: Sequence[Spots]) -> Iterator[tuple[int, int]]:
    """Each entry that repeats an earlier one, with the first such. A few samples rule most pairs out at once."""
    names = {name for each in spots for name in each}
    if not names:
        return
    variety = {name: sum(np.unique(each[name][0]).size for each in spots if name in each) for name in sorted(names)}
    probe = max(variety, key=variety.__getitem__)
    table = np.full((max(each[probe][0].size for each in spots if probe in each), len(spots)), np.nan, "f4")
    steps = np.array([each[probe][1] if probe in each else 0.0 for each in spots])
    for later, each in enumerate(spots):
        own = each[probe][0] if probe in each else np.zeros(0)
        table[: own.size, later] = own
        leeway = _leeway(steps[later], steps[:later])
        misses, known = np.zeros(later, dtype=np.intp), np.flatnonzero(np.isfinite(own))
        for at in known[np.argsort(own[known])[np.linspace(0, known.size - 1, 6).astype(int)]] if known.size else ():
            misses += np.abs(table[at, :later] - own[at]) > leeway + _FOUR_DIGITS * abs(own[at])
        for earlier in np.flatnonzero(misses < 2).tolist():
            if is_copy(spots[earlier], each):
                yield later, earlier
                break
