"""Which of a cohort's values lie on another scale than the rest, and which of its curves are upside down."""

import numpy as np

from gaitdrift.arrays import Array, Indices, Mask

_LEAST_MIRROR = 0.85  # correlation with the cohort's shape
_LEAST_MIRROR_OF_FEW, _FEW_SUBJECTS = 0.95, 5
_LEAST_MIRROR_OF_TWO = 0.975  # with the shape midway between them, which is 0.9 with each other
_MOST_FOR_A_TEMPLATE = 60


def scale_groups(sizes: Array, gap: float) -> list[Indices]:
    """Split positive sizes wherever one is `gap` times the next smaller. The groups rise in size.

    A cohort with everything in between has no gap, however wide it is. A group may be of any size, so a whole subject
    or condition stands out as a single recording does.
    """
    order = np.flatnonzero(np.isfinite(sizes) & (sizes > 0))
    order = order[np.argsort(sizes[order], kind="stable")]
    return np.split(order, np.flatnonzero(np.diff(np.log(sizes[order])) >= np.log(gap)) + 1) if order.size else []


def scale_ratios(sizes: Array, gap: float, expected: float = np.nan) -> tuple[Array, Mask]:
    """How many times the usual size each value's group is, and which values are the usual ones.

    Those are the group nearest to `expected`, or else the largest group; of two as large, that of the earlier value.
    """
    ratios, usual = np.full(sizes.size, np.nan), np.zeros(sizes.size, dtype=bool)
    if groups := scale_groups(sizes, gap):
        if np.isnan(expected):
            main = max(groups, key=lambda group: (group.size, -group.min()))
        else:
            main = min(groups, key=lambda group: abs(np.log(np.median(sizes[group]) / expected)))
        usual[main] = True
        for group in groups:
            ratios[group] = np.median(sizes[group]) / np.median(sizes[main])
    return ratios, usual


def fold(ratios: Array) -> Array:
    """How many times larger or smaller: 4 for both 4 and 1/4."""
    return np.maximum(ratios, 1 / ratios)


def _standardised(shapes: Array) -> Array:
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    return centred / np.linalg.norm(centred, axis=1, keepdims=True)


def _in_phase(shapes: Array) -> Array:
    """Shift each standardised cycle to where it best fits a typical one, upright or upside down.

    A sine fits as well either way, so a cycle is taken as upside down only if it fits far better so.
    """
    some = shapes[:: len(shapes) // _MOST_FOR_A_TEMPLATE + 1]
    template = some[np.median(np.abs(some @ some.T), axis=1).argmax()]
    fits = shapes @ np.array([np.roll(template, shift) for shift in range(template.size)]).T
    turned = 1 + fits.min(axis=1) < (1 - fits.max(axis=1)) / 3
    shifts = np.where(turned, fits.argmin(axis=1), fits.argmax(axis=1))
    return np.array([np.roll(shape, -shift) for shape, shift in zip(shapes, shifts, strict=True)])


def shape_agreement(shapes: Array, *, any_phase: bool = False) -> Array:
    """Each (curve, node) cycle's correlation with the cohort's shape, which most have upright. NaN if it is flat."""
    agreement, varies = np.full(len(shapes), np.nan), np.ptp(shapes, axis=1) > 1e-6 * np.abs(shapes).max(axis=1)
    if varies.any():
        own = _in_phase(_standardised(shapes[varies])) if any_phase else _standardised(shapes[varies])
        # The first principal axis is the same however many of the curves are upside down.
        agreement[varies] = own @ np.linalg.eigh(own.T @ own)[1][:, -1]
        levels = shapes.mean(axis=1)[varies] @ np.sign(agreement[varies])
        agreement *= np.sign(np.sign(agreement[varies]).sum()) or np.sign(levels) or 1
    return agreement


def mirrored_curves(shapes: Array, subjects: int, *, any_phase: bool = False) -> Mask:
    """The cycles that are the cohort's shape upside down.

    A curve such as knee rotation has no one shape, and is inverted in some people. So the cohort must agree on the
    shape, the more closely the fewer its subjects, and a curve that barely moves is not judged.
    """
    agreement, swings = shape_agreement(shapes, any_phase=any_phase), shapes.std(axis=1)
    least = _LEAST_MIRROR if subjects >= _FEW_SUBJECTS else _LEAST_MIRROR_OF_FEW
    least = _LEAST_MIRROR_OF_TWO if len(shapes) == 2 else least
    upright, turned = agreement > least, agreement < -least
    if not upright.any() or np.sum(upright | turned) < 0.75 * np.isfinite(agreement).sum():
        return np.zeros(len(shapes), dtype=bool)
    sizes = np.hypot(shapes.mean(axis=1), swings)
    # Far smaller is no longer a stiff joint, but another unit as well.
    judged = (swings > 0.4 * np.median(swings[upright])) | (sizes < 0.04 * np.median(sizes[upright]))
    return judged & (agreement < -min(least, 0.9 * np.median(agreement[upright])))


def mirrored_levels(levels: Array, spreads: Array) -> tuple[Mask, float]:
    """The levels of the rarer sign, if all are far from zero; and the SD of the logarithms of their sizes.

    The sizes of a measure near zero scatter widely, and those of a measure with a flipped sign do not. `spreads` are
    the SDs within the recordings, or NaN.
    """
    clear = np.isfinite(levels) & (levels != 0) & ~(np.abs(levels) < 4 * spreads)
    signs = np.where(clear, np.sign(levels), 0)
    if clear.sum() < 0.9 * np.isfinite(levels).sum() or np.ptp(signs) < 2:
        return np.zeros(levels.size, dtype=bool), np.inf
    logs = np.log(np.abs(np.where(clear, levels, np.nan)))
    distances = np.abs(logs - np.nanmedian(logs))
    nearest = np.argsort(distances)[: clear.sum() - clear.sum() // 8]  # a patient or two may lie further out
    return (signs == -(np.sign(signs.sum()) or 1)) & (distances < np.log(1.7)), float(logs[nearest].std(ddof=1))
